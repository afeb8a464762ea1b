"""What `ippsbench.Decoder` stands on. It trusts its input."""

from collections.abc import Sequence

import numpy as np

from ippsbench import Instance, Schedule
from ippsbench.problem.graph import TRUNK
from ippsbench.problem.objectives import MAKESPAN, Objective

from ..engine.decoding import new_encoding
from ..engine.objectives import build_objectives
from ..engine.rules import rules_unless_classic
from ..engine.shop import Array, build_shop, option_nodes, warm_up_instance
from ..engine.timelines import new_timelines
from ..engine.timetable import new_timetable, table_placements
from .decoding import KeyReader, decode_rows, write_priorities
from .encoding import machine_keys, order_keys, plan_keys, trip_keys
from .trips import new_trip_reader

# So many stay in the processor's cache, and let Ctrl-C through.
_KEYS_AT_ONCE = 30_000
# Under these, filling a gap delays nothing. With set-ups it changes which ones follow, and could
# put every optimum out of reach.
_RULES_FOR_FILLING_GAPS = frozenset(
    {"release", "transport", "downtime", "workers", "vehicles", "breaks"}
)


class KeyDecoding:
    def __init__(self, instance: Instance, objectives: Sequence[Objective]) -> None:
        self.graph = graph = instance.graph
        self.shop = shop = build_shop(graph)
        rules = rules_unless_classic(instance, MAKESPAN)
        counts, encoding = np.diff(shop.option_start), new_encoding(shop)
        encoding.option[:], encoding.taken[TRUNK] = shop.option_start[:-1], True
        fills_gaps = graph.rules.in_force <= _RULES_FOR_FILLING_GAPS
        table = new_timetable(shop, rules, new_timelines(shop, rules is not None, fills_gaps))
        self.size = int(np.sum(counts > 0) + np.sum(counts > 1)) + len(graph.choices)
        self.reader = KeyReader(
            operations=np.flatnonzero(counts),
            flexible=np.flatnonzero(counts > 1),
            by_time=np.lexsort((shop.option_time, option_nodes(shop))),
            has_fixed_routes=not graph.choices and all(graph.is_chain) and bool(counts.all()),
            objectives=build_objectives(objectives),
            encoding=encoding,
            sequence=np.zeros(graph.size, np.uint32),
            table=table,
            waiting=np.zeros(graph.size, np.int64),
            trips=new_trip_reader(shop, table.bookings, self.size) if table.bookings else None,
        )
        self.size += 2 * len(self.reader.operations) * bool(graph.rules.vehicles)

    def priorities(self, keys: Array) -> Array:
        priorities = np.empty((len(keys), len(self.reader.operations)), np.int64)
        write_priorities(self.reader.operations, keys, priorities)
        priorities.sort(axis=1)
        return priorities

    def values(self, keys: Array) -> Array:
        """In whole units, with a column per objective."""
        values = np.empty((len(keys), len(self.reader.objectives.kinds)), np.int64)
        count = max(1, _KEYS_AT_ONCE // self.size)
        for first in range(0, len(keys), count):
            rows, own = keys[first : first + count], values[first : first + count]
            decode_rows(self.shop, self.reader, rows, self.priorities(rows), own)
        return values

    def schedule(self, row: Array) -> Schedule:
        self.values(row[None])
        return self.graph.schedule(table_placements(self.shop, self.reader.table))

    def row(self, schedule: Schedule) -> Array:
        graph, reader, placed = self.graph, self.reader, self.graph.placements(schedule)
        machines = machine_keys(graph, self.shop, reader, placed)
        keys = np.r_[order_keys(graph, reader, placed), machines, plan_keys(graph, placed)]
        row = np.pad(keys, (0, self.size - len(keys)))
        if graph.rules.vehicles:
            self.values(row[None])
            row[len(keys) :] = trip_keys(graph, reader, placed)
        return row


def warm_up_decoding(rules: frozenset[str]) -> KeyDecoding:
    instance, objective = warm_up_instance(not rules, rules)
    return KeyDecoding(instance, [objective])


def warm_up(rules: frozenset[str]) -> None:
    decoding = warm_up_decoding(rules)
    decoding.values(np.zeros((2, decoding.size)))
