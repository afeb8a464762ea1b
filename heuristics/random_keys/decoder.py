"""What `ippsbench.Decoder` stands on. It trusts its input."""

from collections.abc import Sequence

import numpy as np

from ippsbench import Instance, Schedule
from ippsbench.problem.objectives import Goal

from ..engine.objectives import build_aims
from ..engine.shop import Array, build_shop, placements, warm_up_instance
from ..engine.timetable import new_full_shop, new_timetable
from ..ipplega.encoding import chromosome_view, new_population
from .decoding import KeyReader, decode_rows, write_priorities

# So many stay in the processor's cache, and let Ctrl-C through.
_KEYS_AT_ONCE = 30_000


class KeyDecoding:
    def __init__(self, instance: Instance, goals: Sequence[Goal]) -> None:
        self.graph = graph = instance.graph
        self.shop = shop = build_shop(graph)
        self.full = new_full_shop(instance, Goal(instance), shop)
        counts = np.diff(shop.option_start)
        genes = chromosome_view(shop, new_population(shop, 1), 0)
        genes.machine_selection[:], genes.sequence[:] = shop.option_start[:-1], range(graph.size)
        genes.plan[0] = True
        self.reader = KeyReader(
            operations=np.flatnonzero(counts),
            flexible=np.flatnonzero(counts > 1),
            by_time=np.lexsort((shop.option_time, np.repeat(np.arange(graph.size), counts))),
            is_plain=not graph.choices and all(graph.is_chain) and bool(counts.all()),
            is_makespan=[goal.is_makespan for goal in goals] == [True],
            aims=build_aims(goals),
            genes=genes,
            # Filling a gap changes which set-ups follow, and could put every optimum out of reach.
            table=new_timetable(shop, active=not graph.rules.has_setups),
            waiting=np.zeros(graph.size, np.int64),
            ends=np.zeros(len(graph.job_nodes), np.int64),
            loads=np.zeros(len(graph.machines), np.int64),
        )
        self.size = len(self.reader.operations) + len(self.reader.flexible) + len(graph.choices)

    def priorities(self, keys: Array) -> Array:
        priorities = np.empty((len(keys), len(self.reader.operations)), np.int64)
        write_priorities(self.reader.operations, keys, priorities)
        priorities.sort(axis=1)
        return priorities

    def values(self, keys: Array) -> Array:
        """In whole units, with a column per objective."""
        values = np.empty((len(keys), len(self.reader.aims.on_jobs)), np.int64)
        count = max(1, _KEYS_AT_ONCE // self.size)
        for first in range(0, len(keys), count):
            rows, own = keys[first : first + count], values[first : first + count]
            decode_rows(self.shop, self.full, self.reader, rows, self.priorities(rows), own)
        return values

    def schedule(self, row: Array) -> Schedule:
        self.values(row[None])
        table = self.reader.table
        return self.graph.schedule(placements(self.shop, table.option, table.end))


def warm_up_decoding(has_rules: bool) -> KeyDecoding:
    instance, goal = warm_up_instance(is_classic=not has_rules)
    return KeyDecoding(instance, [goal])


def warm_up(has_rules: bool) -> None:
    decoding = warm_up_decoding(has_rules)
    decoding.values(np.zeros((2, decoding.size)))
