"""The rules of the full shop as arrays. `timing` says what they mean for an operation."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ippsbench import Instance
from ippsbench.problem.graph import Graph
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.rules.downtime import Windows
from ippsbench.problem.rules.matrices import START
from ippsbench.problem.rules.registry import RESOURCE_RULES
from ippsbench.problem.rules.workers import NOBODY

from ..jit import inlined, signed, subroutine, unsigned
from .calendars import build_stretches
from .shop import Array, option_crews

_MOST_DENSE_CELLS = 1 << 21


class TimeMatrix(NamedTuple):
    """If dense, a row is an offset into `times`; otherwise it indexes `row_start`."""

    is_empty: bool
    is_dense: bool
    times: Array
    row_start: Array
    columns: Array


class Resources(NamedTuple):
    """Workers and vehicles, which are numbered on from the jobs and then the machines."""

    first_worker: int
    first_vehicle: int
    stop: int
    option_worker: Array
    """NOBODY for an option that needs none."""
    crew_start: Array
    """Per option, the first of those of its node on its machine, which come fastest first."""
    crew_size: Array
    approaches: TimeMatrix
    """The empty drives. A row is the trips' row of the pickup, and a column where they begin."""
    station: int
    """Its column."""


class RuleArrays(NamedTuple):
    release: Array
    setups: TimeMatrix
    setup_row: Array
    """Per option: the row of its machine's set-ups after it."""
    setup_column: Array
    first_setup_row: Array
    """Per machine."""
    trips: TimeMatrix
    trip_row: Array
    """Per machine. A machine's column is its number."""
    station_row: int
    has_downtime: bool
    calendar: Array
    """Per option, the windows of its machine and worker, or with breaks their stretches."""
    window_start: Array
    window_opens: Array
    window_closes: Array
    has_breaks: bool
    stretches: Array
    """With breaks, these stand for the downtime too."""
    setup_calendar: Array
    """Per machine."""
    resources: Resources | None
    """Functions that test it take it as an argument too, since Numba prunes only such tests."""


def is_classic(rules: frozenset[str], objective_name: str) -> bool:
    """Whether the leaner kernels, which know only the makespan and no rules, will do."""
    return not rules and objective_name == MAKESPAN


def rules_unless_classic(instance: Instance, objective_name: str) -> RuleArrays | None:
    """Numba compiles a kernel apart for None, so that a classic shop pays nothing for the rules."""
    return None if is_classic(instance.rules, objective_name) else build_rules(instance.graph)


def _whole(values: Sequence[Any]) -> Array:
    return np.array(values, np.int64)


def _matrix(rows: Sequence[Mapping[int, int]], widths: Sequence[int]) -> tuple[TimeMatrix, Array]:
    """Also what to call each row."""
    cells = [sorted(row.items()) for row in rows]
    counts = list(map(len, cells))
    columns = _whole([column for row in cells for column, _ in row])
    times = _whole([time for row in cells for _, time in row])
    row_start = np.cumsum([0, *counts], dtype=np.int64)
    if not len(times) or sum(widths) > _MOST_DENSE_CELLS:
        return TimeMatrix(not len(times), False, times, row_start, columns), np.arange(len(rows))
    offsets = np.cumsum([0, *widths], dtype=np.int64)
    dense = np.zeros(offsets[-1], np.int64)
    dense[np.repeat(offsets[:-1], counts) + columns] = times
    return TimeMatrix(False, True, dense, row_start, columns), offsets[:-1]


def build_rules(graph: Graph) -> RuleArrays:
    rules, machines = graph.rules, range(len(graph.machines))
    rows: list[dict[int, int]] = []
    widths, first_rows, columns = [], [], []
    for matrix, nodes in zip(rules.setups, graph.machine_nodes(), strict=True):
        column = {f: c for c, f in enumerate(dict.fromkeys(rules.family[node] for node in nodes))}
        columns.append(column)
        first_rows.append(len(rows))
        rows += [{column[f]: t for f, t in matrix.get(o, {}).items()} for o in (START, *column)]
        widths += [len(column)] * (len(column) + 1)
    setups, setup_names = _matrix(rows, widths)
    pairs = [(m, columns[m][rules.family[n]]) for n, own in enumerate(graph.options) for m in own]
    ways = [rules.trips.get(origin, {}) for origin in (*machines, START)]
    trips, trip_names = _matrix(ways, [len(ways)] * len(ways))
    option_machine, option_column = _whole(pairs).reshape(-1, 2).T
    resources, calendars = None, rules.downtime
    if rules.in_force & RESOURCE_RULES:
        crews = option_crews(graph)
        resources, sizes = _resources(graph, crews), list(map(len, crews))
        option_machine, option_column = np.repeat([option_machine, option_column], sizes, axis=1)
    calendar = option_machine
    stretches, setup_calendar = build_stretches([])
    if rules.has_breaks:
        calendars = []
        stretches, setup_calendar, calendar = _stretches(graph, resources, option_machine)
    elif resources and any(rules.worker_downtime):
        calendar, calendars = _shared_calendars(graph, resources, option_machine)
    windows = [window for own in calendars for window in own]
    return RuleArrays(
        release=_whole(rules.release),
        setups=setups,
        setup_row=setup_names[_whole(first_rows)[option_machine] + 1 + option_column],
        setup_column=option_column.copy(),
        first_setup_row=setup_names[first_rows],
        trips=trips,
        trip_row=trip_names,
        station_row=int(trip_names[-1]),
        has_downtime=bool(windows),
        calendar=calendar.astype(np.uint32),
        window_start=np.cumsum([0, *map(len, calendars)], dtype=np.int64),
        window_opens=_whole([start for start, _ in windows]),
        window_closes=_whole([end for _, end in windows]),
        has_breaks=rules.has_breaks,
        stretches=stretches,
        setup_calendar=setup_calendar,
        resources=resources,
    )


def _resources(graph: Graph, crews: list[Mapping[int, int]]) -> Resources:
    rules, station = graph.rules, len(graph.machines)
    first_worker = len(graph.job_nodes) + len(graph.machines)
    first_vehicle = first_worker + len(graph.workers)
    workers, sizes = (
        np.fromiter(chain.from_iterable(crews), np.int64),
        _whole(list(map(len, crews))),
    )
    approaches: list[dict[int, int]] = [{} for _ in range(station)] + [rules.returns]
    for origin, row in rules.trips.items():
        for target, time in row.items():
            approaches[target][station if origin == START else origin] = time
    return Resources(
        first_worker,
        first_vehicle,
        first_vehicle + rules.vehicles,
        option_worker=np.where(workers == NOBODY, NOBODY, first_worker + workers),
        crew_start=np.repeat(sizes.cumsum() - sizes, sizes),
        crew_size=np.repeat(sizes, sizes),
        approaches=_matrix(approaches, [len(approaches)] * len(approaches))[0],
        station=station,
    )


def _stretches(
    graph: Graph, resources: Resources | None, option_machine: Array
) -> tuple[Array, Array, Array]:
    """With the calendar of each machine's set-ups, and that of each option."""
    rules, width, machines = graph.rules, len(graph.workers) + 1, len(graph.machines)
    pauses, codes = np.repeat(rules.pauses, list(map(len, graph.options))), option_machine * width
    if resources:
        pauses = np.repeat(pauses, list(map(len, option_crews(graph))))
        codes += np.maximum(resources.option_worker - resources.first_worker, NOBODY) + 1
    kinds, kind_of = np.unique(2 * codes + pauses, return_inverse=True)
    calendars = [rules.setup_calendar(machine) for machine in range(machines)]
    for kind in kinds.tolist():
        machine, worker = divmod(kind // 2, width)
        calendars.append(rules.calendar(machine, worker - 1, bool(kind % 2)))
    stretches, first = build_stretches(calendars)
    return stretches, first[:machines].copy(), first[machines:][kind_of]


def _shared_calendars(
    graph: Graph, resources: Resources, option_machine: Array
) -> tuple[Array, list[Windows]]:
    """Each option's calendar, and their windows. Pairs with the same windows share one."""
    workers = np.maximum(resources.option_worker - resources.first_worker, NOBODY)
    width, calendars = len(graph.workers) + 1, list(graph.rules.downtime)
    pairs, pair_of = np.unique(option_machine * width + workers + 1, return_inverse=True)
    number, found = {windows: n for n, windows in enumerate(calendars)}, []
    for machine, worker in zip(*np.divmod(pairs, width), strict=True):
        windows = graph.rules.downtime_of(int(machine), int(worker) - 1)
        found.append(number.setdefault(windows, len(calendars)))
        calendars += [windows] * (found[-1] == len(calendars))
    return _whole(found)[pair_of], calendars


@inlined
def lookup(matrix: TimeMatrix, row: int, column: int) -> int:
    if matrix.is_dense:
        return signed(matrix.times[unsigned(row + column)])
    return 0 if matrix.is_empty else _sparse_lookup(matrix, row, signed(column))


@subroutine
def _sparse_lookup(matrix: TimeMatrix, row: int, column: int) -> int:
    stop = matrix.row_start[row + 1]
    entry = first_above(matrix.columns, matrix.row_start[row], stop, column - 1)
    return signed(matrix.times[entry]) if entry < stop and matrix.columns[entry] == column else 0


@inlined
def first_above(values: Array, low: int, high: int, limit: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > limit:
            high = middle
        else:
            low = middle + 1
    return low
