"""Checks every stored schedule again."""

from collections.abc import Iterator
from itertools import groupby

from ippsbench.checker import check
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
            schedule, stated, fault = store.schedule(run.slot.run), run.fields["makespan"], None
            if schedule is None:
                fault = "its schedule is missing or damaged"
            elif violations := check(instance, schedule):
                fault = str(violations[0])
            elif (actual := to_user(schedule.makespan, instance.decimals)) != stated:
                fault = f"it states the makespan {stated}, but its schedule has {actual}"
            yield run.slot.run, fault
