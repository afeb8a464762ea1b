"""Builds each job's operations, their order and its plans from the rows."""

import re
from collections import Counter, defaultdict
from decimal import Decimal
from itertools import pairwise

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.draft import DraftJob, DraftOperation
from ippsbench.formats.tables.planner.eligibility import is_mark
from ippsbench.formats.tables.planner.table import Option, PlannerTable

EVERY_PLAN = ""
_NO_PREDECESSOR = re.compile(
    r"0|nil|start|source|keine?r?|aucune?|ningun[oa]|nessun[oa]|nenhuma?|geen|brak|нет|"
    r"\[\]|\(\)|\{\}|∅|no predecessors?",
    re.IGNORECASE,
)
_ORDERS = {
    "rows": "steps in the order listed",
    "numbers": "steps in the order of their numbers",
    "free": "steps in any order",
    "after": "steps after their predecessors",
}

Key = tuple[str, str]
"""An operation's plan and its name in that plan."""
Steps = dict[Key, list[Option]]


def build_jobs(table: PlannerTable) -> list[DraftJob]:
    jobs: dict[str, Steps] = defaultdict(lambda: defaultdict(list))
    for row in table.rows:
        key = row.cells.get("plan", EVERY_PLAN), row.cells["operation"]
        jobs[row.cells["job"]][key].append(row)
    limits.require_within(sum(map(len, jobs.values())), limits.OPERATIONS, "operations")
    order = _order(table, jobs)
    table.summary.append(_ORDERS[order])
    return [
        _job(name, _sorted(steps) if order == "numbers" else steps, order)
        for name, steps in jobs.items()
    ]


def _order(table: PlannerTable, jobs: dict[str, Steps]) -> str:
    has_after = any(row.cells.get("after") for row in table.rows)
    if table.order:
        if has_after:
            table.drop("after", "since --order sets the order")
        return table.order
    if has_after:
        return "after"
    if table.follows_sequence and "after" not in table.headers:
        _doubt_shared_numbers(table, jobs)
        return "numbers"
    if "after" in table.headers:
        if any(len(steps) > 1 for steps in jobs.values()):
            table.warn(
                f"the column {quoted(table.headers['after'])} names no predecessor, so a job's "
                "steps run in any order; settle it with --order rows, --order numbers or --order "
                "free"
            )
        return "after"
    _doubt_row_order(table, jobs)
    return "rows"


def _number(rows: list[Option]) -> tuple[Decimal, ...] | None:
    """A step's place in its route: the numbers in its sequence cell, or else in its name."""
    cell = rows[0].cells.get("sequence", rows[0].cells["operation"])
    if "sequence" in rows[0].cells and re.fullmatch(r"[0-9]{1,30}[.,][0-9]{1,30}", cell):
        return (Decimal(cell.replace(",", ".")),)
    return tuple(map(Decimal, re.findall(r"[0-9]{1,30}", cell))) or None


def _routes(steps: Steps) -> list[list[list[Option]]]:
    by_plan = defaultdict(list)
    for (plan, _), rows in steps.items():
        by_plan[plan].append(rows)
    return list(by_plan.values())


def _doubt_row_order(table: PlannerTable, jobs: dict[str, Steps]) -> None:
    for route in (route for steps in jobs.values() for route in _routes(steps)):
        numbers = [number for rows in route if (number := _number(rows))]
        if len(set(numbers)) == len(route) and numbers != sorted(numbers):
            late = next(
                rows for rows, (a, b) in zip(route[1:], pairwise(numbers), strict=True) if b < a
            )[0]
            table.warn(
                f"{late.place}: step {quoted(late.cells['operation'])} of job "
                f"{quoted(late.cells['job'])} is listed after a higher number, and runs in the "
                "order of the rows; settle it with --order numbers or --order rows"
            )
            return


def _doubt_shared_numbers(table: PlannerTable, jobs: dict[str, Steps]) -> None:
    for route in (route for steps in jobs.values() for route in _routes(steps)):
        first: dict[object, list[Option]] = {}
        for rows in route:
            if (other := first.setdefault(_number(rows), rows)) is not rows:
                table.warn(
                    f"{rows[0].place} has the step number of {other[0].place}, and runs after it; "
                    "if they are alternatives, pass that column with --column operation=HEADER"
                )
                return


def _sorted(steps: Steps) -> Steps:
    for rows in (rows for rows in steps.values() if _number(rows) is None):
        cell = rows[0].cells.get("sequence", rows[0].cells["operation"])
        raise InputError(f"{rows[0].place}: {quoted(cell)} has no number to order its step by")
    return dict(sorted(steps.items(), key=lambda step: _number(step[1]) or ()))


def _job(name: str, steps: Steps, order: str) -> DraftJob:
    operations = {key: _operation(key, rows) for key, rows in steps.items()}
    plans = _name_apart(operations)
    if order in ("after", "free"):
        bearers: dict[str, dict[str, str]] = defaultdict(dict)
        for (plan, label), operation in operations.items():
            bearers[label][plan] = operation.name
        for key, operation in operations.items():
            operation.after = _predecessors(key, steps[key], bearers)
    elif len(plans) > 1:
        _chain_each_plan(operations)
    return DraftJob(
        name, list(operations.values()), [list(plans.values())] if len(plans) > 1 else []
    )


def _operation(key: Key, rows: list[Option]) -> DraftOperation:
    operation = DraftOperation(key[1], rows[0].place, plan=key[0] or None)
    for row in rows:
        family = row.cells.get("family")
        try:
            operation.add_option(row.cells["machine"], row.time)
        except InputError as error:
            raise InputError(
                f"{row.place}: {error}; for two visits, pass --repeats visits"
            ) from None
        if family and operation.family not in (None, family):
            raise InputError(
                f"{row.place}: operation {quoted(operation.name)} has two families: "
                f"{quoted(operation.family)} and {quoted(family)}"
            )
        operation.family = family or operation.family
    return operation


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


def _predecessors(key: Key, rows: list[Option], bearers: dict[str, dict[str, str]]) -> list[str]:
    """`bearers` gives, for each name in the table, its operation in each plan."""

    def matches(label: str) -> list[str]:
        own = bearers.get(label, {})
        visible = own if key[0] == EVERY_PLAN else (EVERY_PLAN, key[0])
        return [own[plan] for plan in visible if plan in own]

    def labels(text: str, separators: tuple[str, ...]) -> list[str]:
        """Split only as far as it takes, since a name may hold any of the separators."""
        if matches(text) or not separators:
            return [text if matches(text) else re.sub(r"\.0$", "", text.strip("[](){}'\" "))]
        parts = filter(None, map(str.strip, re.split(separators[0], text)))
        return [label for part in parts for label in labels(part, separators[1:])]

    found: list[str] = []
    for row in (row for row in rows if row.cells.get("after")):
        cell = row.cells["after"]
        if not matches(cell) and (is_mark(cell) or _NO_PREDECESSOR.fullmatch(cell)):
            continue
        named = labels(cell, (r"\|", r"[,;\n\uff0c\u3001]", r"\s"))
        if strangers := [label for label in named if not matches(label)]:
            scope = "job" if key[0] == EVERY_PLAN else "plan"
            raise InputError(
                f"{row.place}: 'after' names {quoted(strangers[0])}, not in this {scope}"
            )
        names = [name for label in named for name in matches(label)]
        if found and set(names) != set(found):
            raise InputError(
                f"{row.place}: 'after' differs from an earlier row of {quoted(key[1])}"
            )
        found = names
    return found
