"""Builds each job's operations, their order and its plans from the rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.draft import DraftJob, DraftOperation
from ippsbench.formats.tables.planner.eligibility import is_mark, is_tick
from ippsbench.formats.tables.planner.table import PlannerTable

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
Steps = dict[Key, Sequence[int]]
"""The rows of each of a job's operations."""
Number = tuple[Decimal, ...]


def build_jobs(table: PlannerTable, blocks: list[range]) -> list[DraftJob]:
    jobs: dict[str, Steps] = defaultdict(dict)
    owners, plans, names = map(table.column, ("job", "plan", "operation"))
    for rows in blocks:
        first = rows.start
        steps, key = jobs[owners[first]], (plans[first], names[first])
        if (earlier := steps.setdefault(key, rows)) is not rows:
            steps[key] = joined = earlier if isinstance(earlier, list) else list(earlier)
            joined.extend(rows)
    limits.require_within(sum(map(len, jobs.values())), limits.OPERATIONS, "operations")
    order = _order(table, jobs)
    table.summary.append(_ORDERS[order])
    if table.settings.understood is not None and order != "after":
        table.settings.understood["order"] = order
    return [
        _job(table, name, _sorted(table, steps) if order == "numbers" else steps, order)
        for name, steps in jobs.items()
    ]


def _order(table: PlannerTable, jobs: dict[str, Steps]) -> str:
    has_after = any(table.columns.get("after", ()))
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


def _number_cells(table: PlannerTable) -> list[str]:
    return table.columns.get("sequence") or table.columns["operation"]


@lru_cache(maxsize=4096)
def _number(cell: str, is_sequence: bool) -> Number:
    """A step's place in its route: the numbers in its sequence cell, or else in its name."""
    if is_sequence and re.fullmatch(r"[0-9]{1,30}[.,][0-9]{1,30}", cell):
        return (Decimal(cell.replace(",", ".")),)
    return tuple(map(Decimal, re.findall(r"[0-9]{1,30}", cell)))


def _numbered_routes(
    table: PlannerTable, jobs: dict[str, Steps]
) -> Iterator[tuple[list[int], list[Number]]]:
    """The first row and the number of each step of a plan, unless an earlier one has the same."""
    cells, is_sequence = _number_cells(table), "sequence" in table.columns
    seen = set()
    for steps in jobs.values():
        by_plan = defaultdict(list)
        for (plan, _), rows in steps.items():
            by_plan[plan].append(rows[0])
        for route in by_plan.values():
            if (own := tuple(map(cells.__getitem__, route))) not in seen:
                seen.add(own)
                yield route, [_number(cell, is_sequence) for cell in own]


def _doubt_row_order(table: PlannerTable, jobs: dict[str, Steps]) -> None:
    for route, numbers in _numbered_routes(table, jobs):
        if all(numbers) and len(set(numbers)) == len(route) and numbers != sorted(numbers):
            late = next(
                row for row, (a, b) in zip(route[1:], pairwise(numbers), strict=True) if b < a
            )
            header = table.headers.get("sequence")
            where = f" in the column {quoted(header)}" if header else ""
            table.warn(
                f"{table.place(late)}: step {quoted(table.columns['operation'][late])} of job "
                f"{quoted(table.columns['job'][late])} is listed after a higher number{where}, "
                "and runs in the order of the rows; settle it with --order numbers or --order rows"
            )
            return


def _doubt_shared_numbers(table: PlannerTable, jobs: dict[str, Steps]) -> None:
    for route, numbers in _numbered_routes(table, jobs):
        first: dict[Number, int] = {}
        for row, number in zip(route, numbers, strict=True):
            if (other := first.setdefault(number, row)) != row:
                table.warn(
                    f"{table.place(row)} has the step number of {table.place(other)}, and runs "
                    "after it; if they are alternatives, pass that column with --column "
                    "operation=HEADER"
                )
                return


def _sorted(table: PlannerTable, steps: Steps) -> Steps:
    cells, is_sequence = _number_cells(table), "sequence" in table.columns
    numbers = {key: _number(cells[rows[0]], is_sequence) for key, rows in steps.items()}
    for row in (steps[key][0] for key, number in numbers.items() if not number):
        raise InputError(
            f"{table.place(row)}: {quoted(cells[row])} has no number to order its step by"
        )
    return {key: steps[key] for key in sorted(steps, key=numbers.__getitem__)}


def _job(table: PlannerTable, name: str, steps: Steps, order: str) -> DraftJob:
    operations = _operations(table, steps)
    plans = _name_apart(operations) if "plan" in table.columns else {}
    if order in ("after", "free"):
        by_label: dict[str, dict[str, str]] = defaultdict(dict)
        for (plan, label), operation in operations.items():
            by_label[label][plan] = operation.name
        for key, operation in operations.items():
            operation.after = _predecessors(table, key, steps[key], by_label)
    elif len(plans) > 1:
        _chain_each_plan(operations)
    return DraftJob(
        name, list(operations.values()), [list(plans.values())] if len(plans) > 1 else []
    )


def _operations(table: PlannerTable, steps: Steps) -> dict[Key, DraftOperation]:
    machines, times, lines = table.columns["machine"], table.times, table.lines
    operations = {}
    for key, rows in steps.items():
        first = rows[0]
        if len(rows) == 1:
            options = {machines[first]: times[first]}
        elif isinstance(rows, range):
            options = dict(zip(machines[first : rows.stop], times[first : rows.stop], strict=True))
        else:
            options = {machines[row]: times[row] for row in rows}
        operations[key] = operation = DraftOperation(key[1], f"line {lines[first]}", options)
        operation.plan = key[0] or None
        if len(options) < len(rows) or "worker" in table.columns:
            _add_each_option(table, operation, rows)
        if "family" in table.columns:
            _set_family(table, operation, rows)
        if "pauses" in table.columns:
            operation.pauses = False not in {_may_pause(table, row) for row in rows}
    return operations


def _may_pause(table: PlannerTable, row: int) -> bool:
    cell = table.columns["pauses"][row]
    if cell and is_tick(cell) is None and cell.casefold() != "no":
        raise InputError(f"{table.place(row)}: write yes or no under 'pauses', not {quoted(cell)}")
    return not cell or bool(is_tick(cell))


def _add_each_option(table: PlannerTable, operation: DraftOperation, rows: Sequence[int]) -> None:
    operation.options, workers = {}, table.column("worker")
    for row in rows:
        try:
            operation.add_option(
                table.columns["machine"][row], table.times[row], workers[row] or None
            )
        except InputError as error:
            raise InputError(
                f"{table.place(row)}: {error}; for two visits, pass --repeats visits"
            ) from None


def _set_family(table: PlannerTable, operation: DraftOperation, rows: Sequence[int]) -> None:
    for row in rows:
        family = table.columns["family"][row]
        if family and operation.family not in (None, family):
            raise InputError(
                f"{table.place(row)}: operation {quoted(operation.name)} has two families: "
                f"{quoted(operation.family)} and {quoted(family)}"
            )
        operation.family = family or operation.family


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
    table: PlannerTable, key: Key, rows: Sequence[int], by_label: dict[str, dict[str, str]]
) -> list[str]:
    """`by_label` gives, for each name in the table, its operation in each plan."""

    def matches(label: str) -> list[str]:
        own = by_label.get(label, {})
        visible = own if key[0] == EVERY_PLAN else (EVERY_PLAN, key[0])
        return [own[plan] for plan in visible if plan in own]

    def labels(text: str, separators: tuple[str, ...]) -> list[str]:
        """Split only as far as it takes, since a name may hold any of the separators."""
        if matches(text) or not separators:
            return [text if matches(text) else re.sub(r"\.0$", "", text.strip("[](){}'\" "))]
        parts = filter(None, map(str.strip, re.split(separators[0], text)))
        return [label for part in parts for label in labels(part, separators[1:])]

    found: list[str] = []
    cells, above = table.columns.get("after"), ""
    for row in rows:
        if not cells or cells[row] in ("", above):
            continue
        cell = above = cells[row]
        if not matches(cell) and (is_mark(cell) or _NO_PREDECESSOR.fullmatch(cell)):
            continue
        named = labels(cell, (r"\|", r"[,;\n\uff0c\u3001]", r"\s"))
        if unrecognised := [label for label in named if not matches(label)]:
            scope = "job" if key[0] == EVERY_PLAN else "plan"
            raise InputError(
                f"{table.place(row)}: 'after' names {quoted(unrecognised[0])}, not in this {scope}"
            )
        names = [name for label in named for name in matches(label)]
        if found and set(names) != set(found):
            raise InputError(
                f"{table.place(row)}: 'after' differs from an earlier row of {quoted(key[1])}"
            )
        found = names
    return found
