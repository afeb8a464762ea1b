"""Works out each option's time from its unit time, quantity, set-up and units."""

import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.tables.planner import measures
from ippsbench.formats.tables.planner.eligibility import is_mark, suspect_times, warn_of_suspect
from ippsbench.formats.tables.planner.header import SETUP_UNIT, is_time, rate_as_time
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import is_rate, period_of_rate, roles_of
from ippsbench.formats.text.durations import (
    HOURS,
    MINUTES,
    Amount,
    in_unit,
    is_clock,
    length,
    parse_amount,
    unit_in,
)
from ippsbench.problem.units import Time

_FACTORS = ("quantity", "setup", "unit", SETUP_UNIT)
_PIECES = re.compile(r"(?<=\d) ?(pcs?|pieces?|st|stk|stück|ea|units?|件|个)\.?$", re.IGNORECASE)


def settle_times(table: PlannerTable) -> None:
    """An option's time is its set-up plus its quantity times its unit time."""
    _drop_ineligible(table)
    _doubt_time_header(table)
    _drop_unusable_columns(table)
    _fill_quantities(table)
    distinct = table.distinct("time", *_FACTORS)
    rows = distinct.rows
    table.mark = table.mark_of("time", rows)
    times = _amounts(table, "time", rows)
    setups = _amounts(table, "setup", rows) if "setup" in table.headers else [Amount(0)] * len(rows)
    _choose_unit(table, rows, times, setups)
    quantities = _quantities(table, rows)
    if any(quantity != 1 for quantity in quantities):
        _doubt_multiplying(table)
    totals = []
    for row, time, setup, quantity in zip(rows, times, setups, quantities, strict=True):
        try:
            total = in_unit(setup, table.unit) + quantity * in_unit(time, table.unit)
            # With dates, a third of an hour is about to become 20 minutes.
            is_exact_later = table.settings.begin and table.unit == HOURS
            total = round(Decimal(total), limits.DECIMALS) if is_exact_later else total
            totals.append(table.rounded(total, table.place(row)))
        except InputError as error:
            raise InputError(f"{table.place(row)}: {error}") from None
    table.times = distinct.spread(totals)
    _treat_suspect_times(table, [time.value for time in times], distinct.spread)
    formula = {"setup": "set-up + ", "quantity": "quantity x "}
    if used := [words for role, words in formula.items() if role in table.headers]:
        table.summary.append(f"each time is {''.join(used)}time")
    if period_of_rate(table.headers.get("time", "")):
        table.summary.append("the time of a piece is 1 divided by its rate")
    if table.unit:
        table.summary.append(f"times in {table.unit}")


def _drop_ineligible(table: PlannerTable) -> None:
    times, stated = table.columns["time"], table.settings.not_eligible
    distinct = set(times)
    if "" in distinct or not all(table.columns["machine"]):
        row, role = min(
            (table.columns[role].index(""), role)
            for role in ("machine", "time")
            if "" in table.columns[role]
        )
        raise InputError(f"{table.place(row)}: the {role} is missing")
    if marks := {c for c in distinct if is_mark(c, stated) and (stated or not is_time(c))}:
        _keep(table, [row for row, cell in enumerate(times) if cell not in marks])


def _time_headers(table: PlannerTable) -> list[str]:
    """Where each machine has its own column, or each row its own unit, those say it too."""
    units = filter(unit_in, dict.fromkeys(table.columns.get("unit", ())))
    return [table.headers.get("time", ""), *units]


def _doubt_time_header(table: PlannerTable) -> None:
    header = table.headers.get("time", "")
    for text in _time_headers(table):
        if is_rate(text) and not (text is header and period_of_rate(text)):
            raise InputError(rate_as_time(text))
        if "quantity" in table.headers and measures.is_per_many_pieces(text):
            raise InputError(f"{quoted(text)} is for many pieces; give the time of one")
    if measures.is_per_piece(setup := table.headers.get("setup", "")):
        raise InputError(
            f"{quoted(setup)} is per piece, but a set-up counts once; add it to the time"
        )
    if re.search(r"[(\[].*(\d\d|thousand|dozen)", quantity := table.headers.get("quantity", "")):
        raise InputError(f"{quoted(quantity)} counts in lots; give the number of pieces")
    if unit_in(header) == MINUTES and any(map(is_clock, set(table.columns["time"]))):
        table.warn(
            f"times under {quoted(header)} are read as hours and minutes; "
            "settle it in the header, with (h:mm) or (mm:ss)"
        )


def _doubt_multiplying(table: PlannerTable) -> None:
    """Exports often give the whole order's time beside its quantity."""
    header, *units = _time_headers(table)
    quantity = table.headers["quantity"]
    is_per_piece = (
        measures.is_per_piece(header)
        or period_of_rate(header)
        or (units and all(map(measures.is_per_piece, units)))
    )
    # Naming a column that would be found anyway can only be meant as an answer to this doubt.
    is_confirmed = "quantity" in dict(table.settings.columns) and "quantity" in roles_of(quantity)
    if is_per_piece or is_confirmed or measures.is_documented_time(header):
        return
    answer = (
        f"pass --column quantity={quoted(quantity)}"
        if "quantity" in roles_of(quantity)
        else "add '(per piece)' to its header"
    )
    table.warn(
        f"{quoted(header) if header else 'each time'} is read as the time of one piece, and "
        f"multiplied by the quantity; if it is the total, pass --column ignore={quoted(quantity)}, "
        f"and if it is per piece, {answer}"
    )


def _keep(table: PlannerTable, rows: list[int]) -> None:
    steps = table.steps()
    kept = {steps[row] for row in rows}
    for row in (row for row, step in enumerate(steps) if step not in kept):
        raise InputError(
            f"{table.place(row)}: {quoted(table.columns['time'][row])} is not a time, so no "
            f"machine is eligible for operation {quoted(table.columns['operation'][row])}"
        )
    table.select(rows)


def _drop_unusable_columns(table: PlannerTable) -> None:
    for role in [role for role in _FACTORS if role in table.headers]:
        cells = Counter(table.columns[role])
        cells = Counter({cell: count for cell, count in cells.items() if not is_mark(cell)})
        numbers = sum(count for cell, count in cells.items() if cell[0].isdigit() or is_time(cell))
        if role in ("unit", SETUP_UNIT):
            if not cells or not all(map(unit_in, cells)):
                table.drop(role, "which holds more than units of time")
        elif measures.is_total_time(table.headers.get("time", "")):
            table.drop(
                role,
                "since the times are totals; confirm it with --column ignore=HEADER, or else "
                "call their column 'time'",
            )
        elif 2 * numbers < cells.total():
            table.drop(role, "which holds more than numbers")


def _amounts(table: PlannerTable, role: str, rows: list[int]) -> list[Amount]:
    number, unit = table.number_reader(role, rows), unit_in(table.headers.get(role, ""))
    cells, own_units = table.columns[role], table.column("unit" if role == "time" else SETUP_UNIT)
    shared_units = table.columns["unit"] if "unit" in table.headers and not unit else own_units
    amounts, period = [], period_of_rate(table.headers.get(role, "")) if role == "time" else None
    for row in rows:
        try:
            if period:
                if (rate := number(cells[row])) <= 0:
                    raise InputError(f"a rate of {rate} pieces gives no time")
                amounts.append(Amount(1 / Decimal(rate), period))
                continue
            if role != "time" and is_mark(cells[row]) and not is_time(cells[row]):
                amounts.append(Amount(0))
                continue
            stated = unit_in(own_units[row] or shared_units[row])
            amounts.append(parse_amount(cells[row], stated or unit or table.settings.unit, number))
            if amounts[-1].value < 0:
                raise InputError(f"it has the negative {role} {amounts[-1].value}")
        except InputError as error:
            column = "" if role == "time" else f", column {quoted(table.headers[role])}"
            raise InputError(f"{table.place(row)}{column}: {error}") from None
    return amounts


def _choose_unit(
    table: PlannerTable, rows: list[int], times: list[Amount], setups: list[Amount]
) -> None:
    """The finest that occurs. A bare number may only join times that are all in one unit."""
    units = {amount.unit for amount in (*times, *setups) if amount.unit}
    table.unit = min(units, key=length, default=None)
    for role, amounts in (("time", times), ("setup", setups)):
        bare = [r for r, a in zip(rows, amounts, strict=True) if a.value and not a.unit]
        if not bare or not units:
            continue
        if len(units) > 1 or any(amount.unit for amount in amounts):
            raise InputError(
                f"{table.place(bare[0])}: {quoted(table.columns[role][bare[0]])} has no unit, but "
                f"other times do; put one in the header, as in '{role} (min)'"
            )
        table.warn(
            f"the column {role!r} has no unit and is read in {table.unit}; "
            f"settle it in the header, as in '{role} (min)'"
        )


def _fill_quantities(table: PlannerTable) -> None:
    """A blank is the job's last stated quantity, as it is often written on its first row only."""
    cells = table.columns.get("quantity", [])
    if all(cells):
        return
    stated: dict[str, str] = {}
    for row, job in enumerate(table.columns["job"]):
        cells[row] = stated[job] = cells[row] or stated.get(job, "")
    if "" in cells:
        place = table.place(cells.index(""))
        table.warn(f"{place}: the quantity is blank and is taken as 1; fill it in")


def _quantities(table: PlannerTable, rows: list[int]) -> list[Time]:
    if "quantity" not in table.headers:
        return [1] * len(rows)
    number, cells = table.number_reader("quantity", rows), table.columns["quantity"]
    quantities = []
    for row in rows:
        try:
            quantities.append(parse_quantity(number, cells[row] or "1"))
        except InputError as cause:
            column = quoted(table.headers["quantity"])
            raise InputError(f"{table.place(row)}, column {column}: {cause}") from None
    return quantities


def parse_quantity(number: Callable[[str], Time], cell: str) -> Time:
    bare = _PIECES.sub("", cell)
    try:
        count = number(cell if bare == cell else bare)
    except InputError as error:
        raise InputError(str(error).replace("the time", "the quantity")) from None
    if count < 0:
        raise InputError(f"the quantity {count} is negative")
    return count


def _treat_suspect_times(
    table: PlannerTable, distinct: list[Time], spread: Callable[[list[Time]], list[Time]]
) -> None:
    if table.settings.not_eligible or period_of_rate(table.headers.get("time", "")):
        return
    suspects = suspect_times(distinct, lambda: zip(table.steps(), spread(distinct), strict=True))
    values = spread(distinct) if suspects else []
    for suspect in suspects:
        warn_of_suspect(table.source, table.place(values.index(suspect)), suspect, table.is_wide)
    if suspects and table.is_wide:
        _keep(table, [row for row, value in enumerate(values) if value not in suspects])
