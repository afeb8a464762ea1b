"""Finds the operation that each row means, where several of a job show the same name."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ippsbench.formats.schedules.matching import Candidates, Matcher
from ippsbench.formats.schedules.stated import Row, StatedSchedule
from ippsbench.problem.instance import Instance, Operation, in_finer_ticks
from ippsbench.problem.schedule import Entry

OperationsByLabel = dict[tuple[str, str], list[Operation]]


def operations_by_label(instance: Instance) -> OperationsByLabel:
    """The operations that a schedule shows under each job's name and label."""
    by_label = defaultdict(list)
    for job in instance.jobs:
        for operation in (op for op in job.in_order if not op.dummy):
            by_label[job.name, operation.shown_name].append(operation)
    return dict(by_label)


def in_plan(operations: Sequence[Operation], plan: str | None) -> list[Operation]:
    """Those that a row with this plan, or with none, may mean."""
    return [operation for operation in operations if not plan or operation.plan in (plan, None)]


def with_unique_names(stated: StatedSchedule, instance: Instance) -> StatedSchedule:
    """If some choice of operations makes the schedule valid, that is what its rows mean."""
    if not any(op.label or op.plan for job in instance.jobs for op in job.operations) and not any(
        row.plan for row in stated.rows
    ):
        return stated
    by_label = operations_by_label(instance)
    named = {(job.name, op.name): op for job in instance.jobs for op in job.operations}
    candidates = [_candidates(row, by_label, named) for row in stated.rows]
    names = [
        own[0].name if own else _stranger(row)
        for row, own in zip(stated.rows, candidates, strict=True)
    ]
    if any(len(own) > 1 for own in candidates):
        instance = in_finer_ticks(instance, stated.decimals())
        rows = zip(stated.in_ticks(instance.decimals), names, strict=True)
        entries = [entry._replace(operation=name) for entry, name in rows]
        names = _settled(instance, entries, candidates)
    rows_named = zip(stated.rows, names, strict=True)
    return replace(stated, rows=[row._replace(operation=name) for row, name in rows_named])


def _candidates(
    row: Row, by_label: OperationsByLabel, named: dict[tuple[str, str], Operation]
) -> list[Operation]:
    shown = by_label.get(row[:2], [])
    # A method's own output gives names, not labels.
    if (own := named.get(row[:2])) and own.shown_name != own.name and not own.dummy:
        shown = [*shown, own]
    fitting = in_plan(shown, row.plan)
    # A row that was edited by hand may have a unique name left over from another operation.
    return [op for op in fitting if op.name == row.unique_name] or fitting


def _stranger(row: Row) -> str:
    return f"{row.plan}/{row.operation}" if row.plan else row.operation


def _settled(instance: Instance, entries: list[Entry], candidates: Candidates) -> list[str]:
    places = defaultdict(list)
    for place, entry in enumerate(entries):
        places[entry.job].append(place)
    matcher, names = Matcher(instance, entries, candidates), [e.operation for e in entries]
    for job in instance.jobs:
        own = places[job.name]
        if any(len(candidates[place]) > 1 for place in own):
            sizes = Counter(op.plan for op in job.operations)
            nearest = _nearest([entries[p] for p in own], [candidates[p] for p in own], sizes)
            for place, name in zip(own, matcher.first_valid(job, own) or nearest, strict=True):
                names[place] = name
    return matcher.with_setups_kept(names)


def _nearest(
    entries: Sequence[Entry], candidates: Candidates, plan_sizes: Counter[str | None]
) -> Iterator[str]:
    """No choice is valid, so the violations are worded for the plan that fits best."""
    fit = {plan: -size for plan, size in plan_sizes.items()}

    def has_time(operation: Operation, entry: Entry) -> bool:
        return operation.time_on(entry.machine, entry.worker) == entry.end - entry.start

    for entry, own in zip(entries, candidates, strict=True):
        for operation in own:
            fit[operation.plan] += 2 + has_time(operation, entry)
    used = set[str]()
    for entry, own in zip(entries, candidates, strict=True):
        ranks = [(fit[op.plan], op.name not in used, has_time(op, entry)) for op in own]
        used.add(name := own[ranks.index(max(ranks))].name if own else entry.operation)
        yield name
