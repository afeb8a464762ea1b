"""Checks every stored schedule again."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ippsbench.checker import check
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, evaluate
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.records.store import Store


def recheck(store: Store) -> Iterator[tuple[str, str | None]]:
    """Each run that states a makespan, with what is wrong with it, if anything."""
    runs = {run.slot.run: run for run in store.runs(everything=True)}.values()
    solved = [run for run in runs if run.fields["makespan"] is not None]
    solved.sort(key=lambda run: run.slot.instance)
    for key, group in groupby(solved, key=lambda run: run.slot.instance):
        instance = store.instance(key)
        for run in group:
            yield run.slot.run, _fault(instance, store.schedule(run.slot.run), run.fields)


def _fault(instance: Instance, schedule: Schedule | None, fields: dict[str, Any]) -> str | None:
    if schedule is None:
        return "its schedule is missing or damaged"
    if violations := check(instance, schedule):
        return str(violations[0])
    actual = {MAKESPAN: to_user(schedule.makespan, instance.decimals)}
    stated = {MAKESPAN: fields["makespan"]}
    if (objective := fields["objective"]) != MAKESPAN:
        actual[objective], stated[objective] = (
            evaluate(instance, schedule)[objective],
            fields["value"],
        )
    for name in (name for name in stated if stated[name] != actual[name]):
        return f"it states the {name} {stated[name]}, but its schedule has {actual[name]}"
    return None
