"""Reads what `front --json` prints."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ippsbench.errors import InputError, located
from ippsbench.formats.schedules.reading import schedule_from_json
from ippsbench.formats.schedules.stated import FRONT_VERSION, StatedSchedule
from ippsbench.formats.text.json_values import expect, expect_number, object_with, require_version
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import front_named, objectives_named


def read_front(path: Path, instance: Instance) -> list[StatedSchedule] | None:
    """Each point with the values that it claims, or None if the file is something else."""
    document = object_with(path, "points")
    if document is None or "schedule" in document:
        return None
    with located(path):
        require_version(document, FRONT_VERSION)
        joined = front_named(expect(document.get("objectives"), list, "'objectives'"))
        names = [objective.name for objective in objectives_named(instance, joined)]
        if not (points := expect(document["points"], list, "'points'")):
            raise InputError("the front has no points")
        return [_point(n, point, names, instance) for n, point in enumerate(points, start=1)]


def _point(number: int, point: Any, names: list[str], instance: Instance) -> StatedSchedule:
    with located(f"point {number}"):
        values = expect(expect(point, dict, "it").get("values"), list, "'values'")
        if len(values) != len(names):
            raise InputError(f"it has {len(values)} values for {len(names)} objectives")
        claims = {name: expect_number(v, "a value") for name, v in zip(names, values, strict=True)}
        return replace(schedule_from_json(point, instance), values=claims)
