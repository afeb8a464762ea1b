"""The rules of the full shop as arrays. `timing` says what they mean for an operation."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ippsbench import Instance
from ippsbench.problem.graph import Graph
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.rules.matrices import START

from ..jit import inlined, signed, subroutine, unsigned
from .shop import Array

_MOST_DENSE_CELLS = 1 << 21


class TimeMatrix(NamedTuple):
    """If dense, a row is an offset into `times`; otherwise it indexes `row_start`."""

    is_empty: bool
    is_dense: bool
    times: Array
    row_start: Array
    columns: Array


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
    window_start: Array
    window_opens: Array
    window_closes: Array


def is_classic(rules: frozenset[str], objective_name: str) -> bool:
    """Whether the leaner kernels, which know only the makespan and no rules, will do."""
    return not rules and objective_name == MAKESPAN


def rules_unless_classic(instance: Instance, objective_name: str) -> RuleArrays | None:
    """Numba compiles a kernel apart for None, so that a classic shop pays nothing for the rules."""
    return None if is_classic(instance.rules, objective_name) else build_rules(instance.graph)


def _whole(values: Sequence[int]) -> Array:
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
    trips, trip_names = _matrix(ways, [len(machines)] * len(ways))
    windows = [window for own in rules.downtime for window in own]
    return RuleArrays(
        release=_whole(rules.release),
        setups=setups,
        setup_row=setup_names[[first_rows[machine] + 1 + column for machine, column in pairs]],
        setup_column=_whole([column for _, column in pairs]),
        first_setup_row=setup_names[first_rows],
        trips=trips,
        trip_row=trip_names,
        station_row=int(trip_names[-1]),
        has_downtime=bool(windows),
        window_start=np.cumsum([0, *map(len, rules.downtime)], dtype=np.int64),
        window_opens=_whole([start for start, _ in windows]),
        window_closes=_whole([end for _, end in windows]),
    )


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
