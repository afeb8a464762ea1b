"""Reads what `front --json` prints."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ippsbench.errors import InputError, located
from ippsbench.formats.schedules.reading import schedule_from_json
from ippsbench.formats.schedules.stated import FRONT_VERSION, StatedSchedule
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes
from ippsbench.formats.text.json_values import expect, expect_number, parse_json, require_version
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import front_named, objectives_named


def read_front(path: Path, instance: Instance) -> list[StatedSchedule] | None:
    """Each point with the values that it claims, or None if the file is something else."""
    document = None
    # The reader of single schedules words the faults of any other file.
    with suppress(InputError):
        if path.is_file() and b"points" in (data := read_bytes(path)).replace(b"\0", b""):
            document = parse_json(decode(data, None, path))
    if not isinstance(document, dict) or "schedule" in document or "points" not in document:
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
