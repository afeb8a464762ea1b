"""Checks every stored schedule again."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ippsbench.checker import check
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, evaluate, names_in
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.records.store import Store


def recheck(store: Store) -> Iterator[tuple[str, str | None]]:
    """Each run that states a makespan or a front, with what is wrong with it, if anything."""
    runs = {run.slot.run: run for run in store.runs(everything=True)}.values()
    solved = [run for run in runs if run.fields["makespan"] is not None or run.fields.get("front")]
    solved.sort(key=lambda run: run.slot.instance)
    for key, group in groupby(solved, key=lambda run: run.slot.instance):
        instance = store.instance(key)
        for run in group:
            claims = _claims(run.fields).items()
            faults = (_fault(instance, store.schedule(run.slot.run, n), own) for n, own in claims)
            yield run.slot.run, next(filter(None, faults), None)


def _claims(fields: dict[str, Any]) -> dict[int | None, dict[str, float]]:
    """The values stated for each point, or under None for a run's one schedule."""
    names = names_in(fields["objective"])
    points = enumerate(dict(zip(names, own, strict=True)) for own in fields.get("front", ()))
    return dict(points) or {None: {MAKESPAN: fields["makespan"], names[0]: fields["value"]}}


def _fault(instance: Instance, schedule: Schedule | None, stated: dict[str, float]) -> str | None:
    if schedule is None:
        return "its schedule is missing or damaged"
    if violations := check(instance, schedule):
        return str(violations[0])
    actual: dict[str, float] = {MAKESPAN: to_user(schedule.makespan, instance.decimals)}
    if stated.keys() - actual.keys():
        actual = evaluate(instance, schedule)
    for name in (name for name in stated if stated[name] != actual[name]):
        return f"it states the {name} {stated[name]}, but its schedule has {actual[name]}"
    return None
