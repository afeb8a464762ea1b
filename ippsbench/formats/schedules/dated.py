"""Schedules with dates. A file's numbers may count from another beginning, or in another unit."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from ippsbench import limits
from ippsbench.errors import InputError, quoted, unknown, warn
from ippsbench.formats.dating import HOW_TO_BEGIN
from ippsbench.formats.schedules.stated import Row
from ippsbench.formats.text.dates import evident_order, parse_date
from ippsbench.problem.clock import SECONDS_IN
from ippsbench.problem.instance import Instance, clock_of
from ippsbench.problem.units import Time

_NOISE_SECONDS = Decimal("0.011")


def _snapped(instance: Instance, time: Time) -> Time:
    tick = round(Decimal(time), instance.decimals)
    is_near = abs(tick - time) * SECONDS_IN[str(instance.unit)] <= _NOISE_SECONDS
    return (tick if is_near else round(Decimal(time), limits.DECIMALS)).normalize()


def date_reader(
    instance: Instance, order: str | None, cells: Iterable[str]
) -> Callable[[str], Time]:
    """`cells` may show whether the day comes first."""
    clock, order = clock_of(instance), order or evident_order(cells)

    def time(cell: str) -> Time:
        if clock is None:
            raise InputError(f"{quoted(cell)} is a date, but the instance has none; {HOW_TO_BEGIN}")
        return _snapped(instance, clock.time_of(parse_date(cell, order).start))

    return time


def holds_as_dates(instance: Instance) -> bool:
    """Whether every tick survives in a spreadsheet's date."""
    return bool(instance.unit) and 50 * SECONDS_IN[str(instance.unit)] % 10**instance.decimals == 0


def on_own_clock(
    rows: list[Row],
    dates: Sequence[Sequence[Time | None]],
    unit: object,
    instance: Instance,
    source: object,
) -> list[Row]:
    """The numbers count. Each row's dates, as times of this instance, only show from when."""
    if not instance.unit:
        return rows
    if not isinstance(unit := unit or instance.unit, str) or unit not in SECONDS_IN:
        raise unknown("unit", unit, SECONDS_IN)
    scale = Decimal(SECONDS_IN[unit]) / SECONDS_IN[instance.unit]
    offsets = [
        (number, _snapped(instance, date - scale * time))
        for number, (row, own) in enumerate(zip(rows, dates, strict=True), start=1)
        for date, time in zip(own, (row.start, row.end), strict=True)
        if date is not None
    ]
    counts = Counter(offset for _, offset in offsets)
    usual = max(counts, key=lambda own: (counts[own], not own), default=0)
    for number in [
        number for number, own in offsets if Decimal(own - usual).copy_abs() > _NOISE_SECONDS
    ][:1]:
        warn(
            source,
            f"row {number}: its dates disagree with its start and end, which are what counts; "
            "to move it by date, write the dates under 'start' and 'end'",
        )
    if scale == 1 and not usual:
        return rows

    def moved(time: Time) -> Time:
        return _snapped(instance, scale * time + usual)

    return [
        row._replace(
            start=moved(row.start),
            end=moved(row.end),
            departure=None if row.departure is None else moved(row.departure),
        )
        for row in rows
    ]
