"""Weighs the moves that a neighbourhood proposes, under the tabu rules."""

from typing import NamedTuple

import numpy as np

from ..draws import below
from ..engine.shop import Array, Shop
from ..jit import inlined, record_type, signed

MOVE = record_type(int64="node option machine_previous job_previous ties", float64="score")
PROGRESS = record_type(int64="iteration makespan best best_work stall")
ALLOWED, FORBIDDEN = 0, 1
_PAIR_SLOTS = 1 << 14


class TabuMemory(NamedTuple):
    chosen: Array
    """The best allowed move so far, and a random forbidden one in case there is none."""
    progress: Array
    option_tabu: Array
    """The iteration until which a node may not return to a machine."""
    pair_tabu: Array
    """The same for putting one node before another again. Pairs are hashed to stay linear."""
    option_cost: Array
    """What using an option costs in scarce machine time. Its change is added to an estimate."""
    weight: Array
    """A fading penalty on nodes that were moved to no gain."""
    random: Array


def new_tabu_memory(shop: Shop, random: Array) -> TabuMemory:
    return TabuMemory(
        chosen=np.zeros(2, MOVE),
        progress=np.zeros(1, PROGRESS),
        option_tabu=np.zeros(len(shop.option_time), np.int64),
        pair_tabu=np.zeros(_PAIR_SLOTS, np.int64),
        option_cost=np.zeros(len(shop.option_time), np.float64),
        weight=np.zeros(len(shop.job), np.float64),
        random=random,
    )


@inlined
def pair_slot(earlier: int, later: int) -> int:
    return (signed(earlier) * 40503 + signed(later) * 2654435761) >> 7 & _PAIR_SLOTS - 1


@inlined
def order_is_tabu(memory: TabuMemory, earlier: int, later: int) -> bool:
    return bool(memory.pair_tabu[pair_slot(earlier, later)] > memory.progress[0]["iteration"])


@inlined
def forget_moves(memory: TabuMemory) -> None:
    for kind in (ALLOWED, FORBIDDEN):
        memory.chosen[kind]["ties"] = 0
        memory.chosen[kind]["score"] = np.inf


@inlined
def propose(
    memory: TabuMemory, move: tuple[int, int, int, int], estimate: int, bias: float, tabu: bool
) -> None:
    """A move is (node, option, machine predecessor, job predecessor). Ties are drawn at random."""
    forbidden = tabu and estimate >= memory.progress[0]["best"]
    chosen = memory.chosen[FORBIDDEN if forbidden else ALLOWED]
    score = 0.0 if forbidden else estimate + bias
    if score > chosen["score"]:
        return
    chosen["ties"] = chosen["ties"] + 1 if score == chosen["score"] else 1
    if chosen["ties"] == 1 or below(memory.random, chosen["ties"]) == 0:
        chosen["score"] = score
        chosen["node"], chosen["option"] = move[0], move[1]
        chosen["machine_previous"], chosen["job_previous"] = move[2], move[3]
