"""Works out each option's time from its unit time, quantity, set-up and units."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.tables.planner.eligibility import is_mark, suspect_times, warn_of_suspect
from ippsbench.formats.tables.planner.header import SETUP_UNIT, is_time
from ippsbench.formats.tables.planner.table import Option, PlannerTable
from ippsbench.formats.tables.planner.vocabulary import is_total_time, may_be_total_time
from ippsbench.formats.text.durations import (
    MINUTES,
    Amount,
    bracket_of,
    in_unit,
    is_clock,
    length,
    parse_amount,
    unit_in,
)
from ippsbench.problem.units import Time, decimal_places


def settle_times(table: PlannerTable) -> None:
    """An option's time is its set-up plus its quantity times its unit time."""
    _keep(table, [_is_eligible(row, table.settings.not_eligible) for row in table.rows])
    _doubt_time_header(table)
    _drop_unusable_columns(table)
    if not table.mark:
        table.mark = table.mark_of("time")
    times = _amounts(table, "time")
    setups = _amounts(table, "setup") if "setup" in table.headers else [Amount(0)] * len(times)
    _choose_unit(table, times, setups)
    quantities = _quantities(table)
    for row, time, setup, quantity in zip(table.rows, times, setups, quantities, strict=True):
        try:
            row.time = in_unit(setup, table.unit) + quantity * in_unit(time, table.unit)
            decimal_places(row.time)
        except InputError as error:
            raise InputError(f"{row.place}: {error}") from None
    _treat_suspect_times(table, [time.value for time in times])
    formula = {"setup": "set-up + ", "quantity": "quantity x "}
    if used := [words for role, words in formula.items() if role in table.headers]:
        table.summary.append(f"each time is {''.join(used)}time")
    if table.unit:
        table.summary.append(f"times in {table.unit}")


def _is_eligible(row: Option, stated: Sequence[str]) -> bool:
    for role in ("machine", "time"):
        if not row.cells[role]:
            raise InputError(f"{row.place}: the {role} is missing")
    cell = row.cells["time"]
    return not is_mark(cell, stated) or (not stated and is_time(cell))


def _doubt_time_header(table: PlannerTable) -> None:
    header = table.headers.get("time", "")
    after_slash = re.split(r"/|\bper\b|\bpro\b|\bje\b", bracket_of(header))[1:]
    if after_slash and unit_in(after_slash[0].strip(" )]")):
        raise InputError(f"the column {quoted(header)} holds rates; give the time of one piece")
    if "quantity" in table.headers and not is_total_time(header):
        if after_slash and re.search(r"\d\d", after_slash[0]):
            raise InputError(
                f"the column {quoted(header)} is for many pieces; give the time of one"
            )
        if may_be_total_time(header):
            table.warn(
                f"{quoted(header)} is read as the time of one piece, and multiplied by the "
                "quantity; if it is the total, pass --column "
                f"ignore={quoted(table.headers['quantity'])}"
            )
    if unit_in(header) == MINUTES and any(is_clock(row.cells["time"]) for row in table.rows):
        table.warn(
            f"times under {quoted(header)} are read as hours and minutes; "
            "settle it in the header, with (h:mm) or (mm:ss)"
        )


def _keep(table: PlannerTable, are_eligible: list[bool]) -> None:
    if all(are_eligible):
        return
    kept = [row for row, is_eligible in zip(table.rows, are_eligible, strict=True) if is_eligible]
    steps = {row.step for row in kept}
    for row in (row for row in table.rows if row.step not in steps):
        raise InputError(
            f"{row.place}: {quoted(row.cells['time'])} is not a time, so no machine is eligible "
            f"for operation {quoted(row.cells['operation'])}"
        )
    table.rows = kept


def _drop_unusable_columns(table: PlannerTable) -> None:
    for role in [
        role for role in ("quantity", "setup", "unit", SETUP_UNIT) if role in table.headers
    ]:
        cells = [row.cells[role] for row in table.rows if not is_mark(row.cells[role])]
        if role in ("unit", SETUP_UNIT):
            if not cells or not all(map(unit_in, set(cells))):
                table.drop(role, "which holds more than units of time")
        elif is_total_time(table.headers.get("time", "")):
            table.drop(role, "since the times are totals")
        elif 2 * sum(cell[0].isdigit() or is_time(cell) for cell in cells) < len(cells):
            table.drop(role, "which holds more than numbers")


def _amounts(table: PlannerTable, role: str) -> list[Amount]:
    own, unit = (
        replace(table, mark=table.mark_of(role)),
        unit_in(table.headers.get(role, "")),
    )
    amounts = []
    for row in table.rows:
        try:
            if role != "time" and is_mark(row.cells[role]) and not is_time(row.cells[role]):
                amounts.append(Amount(0))
                continue
            own_unit = row.cells.get("unit" if role == "time" else SETUP_UNIT, "")
            shared = row.cells["unit"] if "unit" in table.headers and not unit else ""
            stated = unit_in(own_unit or shared)
            amounts.append(parse_amount(row.cells[role], stated or unit, own.number))
            if amounts[-1].value < 0:
                raise InputError(f"it has the negative {role} {amounts[-1].value}")
        except InputError as error:
            column = "" if role == "time" else f", column {quoted(table.headers[role])}"
            raise InputError(f"{row.place}{column}: {error}") from None
    return amounts


def _choose_unit(table: PlannerTable, times: list[Amount], setups: list[Amount]) -> None:
    """The finest that occurs. A bare number may only join times that are all in one unit."""
    units = {amount.unit for amount in (*times, *setups) if amount.unit}
    table.unit = min(units, key=length, default=None)
    for role, amounts in (("time", times), ("setup", setups)):
        bare = [r for r, a in zip(table.rows, amounts, strict=True) if a.value and not a.unit]
        if not bare or not units:
            continue
        if len(units) > 1 or any(amount.unit for amount in amounts):
            raise InputError(
                f"{bare[0].place}: {quoted(bare[0].cells[role])} has no unit, but other times do; "
                f"put one in the header, as in '{role} (min)'"
            )
        table.warn(
            f"the column {role!r} has no unit and is read in {table.unit}; "
            f"settle it in the header, as in '{role} (min)'"
        )


def _quantities(table: PlannerTable) -> list[Time]:
    """A blank is the job's last stated quantity, as it is often written on its first row only."""
    if "quantity" not in table.headers:
        return [1] * len(table.rows)
    own = replace(table, mark=table.mark_of("quantity"))
    stated: dict[str, Time] = {}
    quantities, unstated = [], []
    for row in table.rows:
        job, cell = row.cells["job"], row.cells["quantity"]
        if cell:
            with located(f"{row.place}, column {quoted(table.headers['quantity'])}"):
                stated[job] = _count(own, cell)
                if stated[job] < 0:
                    raise InputError(f"the quantity {stated[job]} is negative")
        elif job not in stated:
            unstated.append(row)
        quantities.append(stated.get(job, 1))
    for row in unstated[:1]:
        table.warn(f"{row.place}: the quantity is blank and is taken as 1; fill it in")
    return quantities


def _count(table: PlannerTable, cell: str) -> Time:
    number = re.sub(
        r"(?<=\d) ?(pcs?|pieces?|st|stk|stück|ea|units?|件|个)\.?$", "", cell, flags=re.I
    )
    try:
        return table.number(cell if number == cell else number)
    except InputError as error:
        raise InputError(str(error).replace("the time", "the quantity")) from None


def _treat_suspect_times(table: PlannerTable, values: list[Time]) -> None:
    if table.settings.not_eligible:
        return
    suspects = suspect_times(
        [(row.step, value) for row, value in zip(table.rows, values, strict=True)]
    )
    for suspect in suspects:
        warn_of_suspect(
            table.source, table.rows[values.index(suspect)].place, suspect, table.is_wide
        )
    if suspects and table.is_wide:
        _keep(table, [value not in suspects for value in values])
