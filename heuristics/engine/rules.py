"""The rules of the full shop and the objective, as arrays and as the kernels that read them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ippsbench.problem.graph import Graph
from ippsbench.problem.objectives import MAKESPAN, Goal
from ippsbench.problem.rules import START

from ..jit import inlined, signed, subroutine, unsigned
from .shop import SKIPPED, Array, Shop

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


class Terms(NamedTuple):
    """The objective: the fields of a `Goal`."""

    on_jobs: bool
    is_max: bool
    is_count: bool
    weights: Array
    origins: Array


class Traversal(NamedTuple):
    """Scratch space for looking through skipped nodes."""

    nodes: Array
    is_seen: Array


def is_classic(rules: frozenset[str], objective: str) -> bool:
    """Whether the leaner kernels, which know only the makespan and no rules, will do."""
    return not rules and objective == MAKESPAN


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


def build_terms(goal: Goal) -> Terms:
    kind = goal.objective
    return Terms(
        kind.on_jobs, kind.is_max, kind.is_count, _whole(goal.weights), _whole(goal.origins)
    )


def new_traversal(shop: Shop) -> Traversal:
    return Traversal(np.zeros(len(shop.job) + 1, np.uint32), np.zeros(len(shop.job), np.bool_))


@inlined
def gap(matrix: TimeMatrix, row: int, column: int) -> int:
    if matrix.is_dense:
        return signed(matrix.times[unsigned(row + column)])
    return 0 if matrix.is_empty else _sparse_gap(matrix, row, signed(column))


@subroutine
def _sparse_gap(matrix: TimeMatrix, row: int, column: int) -> int:
    stop = matrix.row_start[row + 1]
    entry = _first_above(matrix.columns, matrix.row_start[row], stop, column - 1)
    return signed(matrix.times[entry]) if entry < stop and matrix.columns[entry] == column else 0


@inlined
def _first_above(values: Array, low: int, high: int, limit: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > limit:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def clear_of_downtime(rules: RuleArrays, machine: int, start: int, time: int) -> int:
    if rules.has_downtime:
        stop = rules.window_start[machine + 1]
        window = _first_above(rules.window_closes, rules.window_start[machine], stop, start)
        while window < stop and rules.window_opens[window] < start + time:
            start = rules.window_closes[window]
            window += 1
    return start


@subroutine
def parts_arrive(
    shop: Shop,
    rules: RuleArrays,
    option: Array,
    end: Array,
    node: int,
    machine: int,
    traversal: Traversal,
) -> tuple[int, int]:
    """In an assembly: when a node's last part reaches a machine, and from which node, or -1."""
    latest, found, visited = signed(-1), 1, 0
    arrival = signed(0)
    traversal.nodes[0] = node
    while visited < found:
        current = traversal.nodes[visited]
        visited += 1
        for arc in range(shop.predecessor_start[current], shop.predecessor_start[current + 1]):
            other = signed(shop.predecessors[arc])
            if option[other] != SKIPPED:
                row = rules.trip_row[shop.option_machine[option[other]]]
                time = end[other] + gap(rules.trips, row, machine)
                latest = other if time >= arrival else latest
                arrival = max(arrival, time)
            elif not traversal.is_seen[other]:
                traversal.is_seen[other], traversal.nodes[found] = True, other
                found += 1
    for index in range(1, found):
        traversal.is_seen[traversal.nodes[index]] = False
    if latest >= 0:
        return arrival, latest
    return rules.release[shop.job[node]] + gap(rules.trips, rules.station_row, machine), latest


@inlined
def term(terms: Terms, index: int, amount: int) -> int:
    excess = max(0, amount - terms.origins[index])
    return signed(terms.weights[index] * (min(excess, 1) if terms.is_count else excess))


@inlined
def combined(terms: Terms, amounts: Array) -> int:
    """The value, from each job's end or each machine's load."""
    value = 0
    for index in range(len(terms.weights)):
        own = term(terms, index, amounts[index])
        value = max(value, own) if terms.is_max else value + own
    return value


@inlined
def add_up_loads(shop: Shop, option: Array, loads: Array) -> None:
    for machine in range(len(shop.machine_start) - 1):
        loads[machine] = 0
    for chosen in option:
        if chosen != SKIPPED:
            loads[shop.option_machine[chosen]] += shop.option_time[chosen]
