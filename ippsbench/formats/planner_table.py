"""The planner's table: a row per option."""

import warnings
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

from ippsbench import limits
from ippsbench.errors import InputError, InputWarning, located, quoted
from ippsbench.formats.draft import DraftJob, DraftOperation, assemble
from ippsbench.formats.numbering import Numbering
from ippsbench.formats.numbers import evident_mark
from ippsbench.formats.sheets import Columns, Table
from ippsbench.problem.graph import TRUNK
from ippsbench.problem.instance import Instance, Job
from ippsbench.problem.units import Time, to_text

_OF_JOB = ("release", "due", "weight")
COLUMNS = Columns(
    ("job", "operation", "machine", "time"),
    ("after", "plan", *_OF_JOB, "family"),
    numeric=("time",),
)
EVERY_PLAN = ""

Key = tuple[str, str]
"""An operation's plan and its name in that plan."""


def parse_table(table: Table, name: str, source: object) -> Instance:
    jobs: dict[str, dict[Key, DraftOperation]] = {}
    after_cells: dict[tuple[str, Key], list[tuple[str, str]]] = {}
    for place, row in table.rows:
        key = row.get("plan", EVERY_PLAN), row["operation"]
        operations = jobs.setdefault(row["job"], {})
        if key not in operations:
            operations[key] = DraftOperation(key[1], place, plan=key[0] or None)
            after_cells[row["job"], key] = []
        with located(place):
            limits.require_within(len(after_cells), limits.OPERATIONS, "operations")
            operations[key].add_option(row["machine"], table.time(row["time"]))
            _set_family(operations[key], row.get("family"))
        if row.get("after"):
            after_cells[row["job"], key].append((place, row["after"]))

    drafts = []
    for job, operations in jobs.items():
        plans = _name_apart(operations)
        if "after" in table.names:
            for key, operation in operations.items():
                operation.after = _predecessors(key, after_cells[job, key], operations, plans)
        elif len(plans) > 1:
            _chain_each_plan(operations)
        choices = [list(plans.values())] if len(plans) > 1 else []
        drafts.append(DraftJob(job, list(operations.values()), choices))
    unread = _read_job_columns(table, {draft.name: draft for draft in drafts}, source)
    instance = assemble(name, drafts)
    instance = replace(instance, unread=unread) if unread else instance
    _warn_of_near_twins(instance.machines, "machines")
    _warn_of_near_twins(jobs, "jobs")
    return instance


def _set_family(operation: DraftOperation, family: str | None) -> None:
    if family and operation.family not in (None, family):
        raise InputError(
            f"operation {quoted(operation.name)} has two families: "
            f"{quoted(operation.family)} and {quoted(family)}"
        )
    operation.family = family or operation.family


def _read_job_columns(table: Table, jobs: dict[str, DraftJob], source: object) -> dict[str, str]:
    """Return why a column could not be read, for those that only some objectives need."""
    unread = {}
    for column in (name for name in _OF_JOB if name in table.names):
        # The times alone decide their decimal mark; another column's may only settle its own.
        own = replace(table, mark=table.mark or evident_mark(row[column] for _, row in table.rows))
        try:
            cells = [
                (place, row["job"], _number(own, place, row, column))
                for place, row in table.rows
                if row[column]
            ]
        except InputError as error:
            if column == "release":
                raise
            unread[column] = f"{source}: {error}"
            message = f"{source}: ignoring the column {column!r}, which holds more than numbers"
            warnings.warn(message, InputWarning, stacklevel=1)
            continue
        first: dict[str, Time] = {}
        for place, job, value in cells:
            if value < 0:
                raise InputError(f"{place}: the {column} {value} is negative")
            if first.setdefault(job, value) != value:
                raise InputError(
                    f"{place}: job {quoted(job)} has two values for {column}: {first[job]} "
                    f"and {value}"
                )
            setattr(jobs[job], column, value)
    return unread


def _number(table: Table, place: str, row: dict[str, str], column: str) -> Time:
    with located(f"{place}, column {column!r}"):
        return table.time(row[column])


def _warn_of_near_twins(names: Collection[str], kind: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault("".join(name.casefold().split()), name)
        if twin != name:
            message = f"{quoted(twin)} and {quoted(name)} are read as two different {kind}"
            warnings.warn(message, InputWarning, stacklevel=1)


def _name_apart(operations: dict[Key, DraftOperation]) -> dict[str, list[str]]:
    """Give operations that share a name across plans one each, and list every plan's."""
    uses = Counter(label for _, label in operations)
    plans: dict[str, list[str]] = {}
    for (plan, label), operation in operations.items():
        if plan == EVERY_PLAN:
            continue
        if (EVERY_PLAN, label) in operations:
            raise InputError(
                f"{operation.place}: operation {quoted(label)} appears both with and without a "
                "plan; fill in the plan on each of its rows"
            )
        if uses[label] > 1:
            operation.name, operation.label = f"{plan}/{label}", label
        plans.setdefault(plan, []).append(operation.name)
    return plans


def _chain_each_plan(operations: dict[Key, DraftOperation]) -> None:
    last: dict[str, str] = {}
    for (plan, _), operation in operations.items():
        if plan == EVERY_PLAN:
            operation.after, last = list(last.values()), {}
        else:
            operation.after = [last[p] for p in (plan, EVERY_PLAN) if p in last][:1]
        last[plan] = operation.name


def _predecessors(
    key: Key,
    cells: list[tuple[str, str]],
    operations: dict[Key, DraftOperation],
    plans: Collection[str],
) -> list[str]:
    visible = [EVERY_PLAN, *plans] if key[0] == EVERY_PLAN else [EVERY_PLAN, key[0]]

    def matches(label: str) -> list[str]:
        return [operations[plan, label].name for plan in visible if (plan, label) in operations]

    found: list[str] = []
    for place, cell in cells:
        parts = [cell] if matches(cell) else [part.strip() for part in cell.split("|")]
        labels = [word for part in parts for word in ([part] if matches(part) else part.split())]
        if strangers := [label for label in labels if not matches(label)]:
            scope = "job" if key[0] == EVERY_PLAN else "plan"
            raise InputError(f"{place}: 'after' names {quoted(strangers[0])}, not in this {scope}")
        names = [name for label in labels for name in matches(label)]
        if found and set(names) != set(found):
            raise InputError(f"{place}: 'after' differs from an earlier row of {quoted(key[1])}")
        found = names
    return found


def table_rows(instance: Instance) -> list[list[object]]:
    graph = instance.graph
    predecessors = Numbering(instance, first_machine=0).real_predecessors()
    operations = {(job.name, op.name): op for job in instance.jobs for op in job.operations}
    columns = [*COLUMNS.required, *["after"] * (not all(graph.is_chain))]
    columns += ["plan"] * bool(graph.choices or any(op.plan for op in operations.values()))
    dates = [_date_cells(job, instance.decimals) for job in instance.jobs]
    columns += [name for name in _OF_JOB if any(name in own for own in dates)]
    columns += ["family"] * any(op.family for op in operations.values())
    rows: list[list[object]] = [list(columns)]
    for node in graph.operations():
        operation, branch = operations[graph.names[node]], graph.branch[node]
        plan = operation.plan or EVERY_PLAN
        if branch != TRUNK and not plan:
            plan = str(graph.choices[graph.branch_choice[branch]].branches.index(branch) + 1)
        after = dict.fromkeys(operations[graph.names[n]].shown_name for n in predecessors[node])
        for machine, time in operation.options.items():
            cells = {
                "job": graph.names[node][0],
                "operation": operation.shown_name,
                "machine": machine,
                "time": Decimal(to_text(time, instance.decimals)),
                "after": "|".join(after),
                "plan": plan,
                "family": operation.family or "",
                **dates[graph.job[node]],
            }
            rows.append([cells.get(name, "") for name in columns])
    return rows


def _date_cells(job: Job, decimals: int) -> dict[str, Decimal]:
    ticks = {"release": job.release or None, "due": job.due}
    cells = {
        name: Decimal(to_text(time, decimals)) for name, time in ticks.items() if time is not None
    }
    return cells | ({} if job.weight == 1 else {"weight": Decimal(job.weight)})
