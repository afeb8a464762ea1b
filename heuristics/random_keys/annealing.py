"""The other baseline: plain simulated annealing, in which a step draws one key anew.

The loop is compiled, since a Python call for each step would cost more than the decoding.
"""

import math
from typing import NamedTuple

import numpy as np

from ippsbench import Task

from ..draws import below, generator, new_state, uniform
from ..engine.shop import Array, Shop
from ..jit import copy, inlined, kernel
from ..pacing import Reporter, Slices, share_left
from .decoder import KeyDecoding, warm_up_decoding
from .decoding import KeyReader, decode_row, priority
from .parameters import AnnealingParameters

_CURRENT, _BEST, _TRIAL = range(3)
# The temperature falls in so many stages of a budget of evaluations, however that is sliced.
_STAGES = 1000


class Chain(NamedTuple):
    row: Array
    priorities: Array
    best_row: Array
    values: Array
    random: Array


def _new_chain(decoding: KeyDecoding, seed: int) -> Chain:
    rng = generator(seed)
    keys = rng.random((1, decoding.size))
    values = np.repeat(decoding.values(keys)[0], 3)
    return Chain(keys[0], decoding.priorities(keys)[0], keys[0].copy(), values, new_state(rng))


@inlined
def _set_key(reader: KeyReader, chain: Chain, index: int, key: float) -> None:
    if index < len(reader.operations):
        priorities, node = chain.priorities, reader.operations[index]
        old, new, place = priority(chain.row[index], node), priority(key, node), 0
        while priorities[place] != old:
            place += 1
        while place + 1 < len(priorities) and priorities[place + 1] < new:
            priorities[place], place = priorities[place + 1], place + 1
        while place > 0 and priorities[place - 1] > new:
            priorities[place], place = priorities[place - 1], place - 1
        priorities[place] = new
    chain.row[index] = key


@kernel
def _anneal(shop: Shop, reader: KeyReader, chain: Chain, steps: int, temperature: float) -> None:
    values = chain.values
    for _ in range(steps):
        index = below(chain.random, len(chain.row))
        before = chain.row[index]
        _set_key(reader, chain, index, uniform(chain.random))
        decode_row(shop, reader, reader.trips, chain.row, chain.priorities, values[_TRIAL:])
        if values[_TRIAL] - values[_CURRENT] > -temperature * math.log(uniform(chain.random)):
            _set_key(reader, chain, index, before)
            continue
        values[_CURRENT] = values[_TRIAL]
        if values[_CURRENT] < values[_BEST]:
            values[_BEST] = values[_CURRENT]
            copy(chain.row, chain.best_row, 0, len(chain.row))


def warm_up(parameters: AnnealingParameters, rules: frozenset[str], objective_name: str) -> None:
    decoding = warm_up_decoding(rules)
    _anneal(decoding.shop, decoding.reader, _new_chain(decoding, 0), 1, 1.0)


def run(task: Task) -> None:
    decoding, reporter, slices = KeyDecoding(task.instance, task.goals), Reporter(), Slices()
    chain, settings = _new_chain(decoding, task.seed), task.parameters
    task.count_evaluations()
    coldest = settings.end_temperature * task.goal.step(task.instance)
    ratio = settings.start_temperature / settings.end_temperature
    stage = -(-(task.budget.evaluations or 0) // _STAGES)

    def advance(steps: int) -> None:
        share = share_left(task)
        if stage:
            whole, rest = divmod(task.evaluations_left() - 1, stage)
            steps, share = min(steps, rest + 1), whole * stage / (task.budget.evaluations or 1)
        temperature = coldest * ratio**share
        _anneal(decoding.shop, decoding.reader, chain, steps, temperature)
        task.count_evaluations(steps)

    while True:
        is_last, best = reporter.out_of_time(task), int(chain.values[_BEST])
        reporter.offer(task, best, lambda: decoding.schedule(chain.best_row), is_last)
        if is_last:
            return
        if not task.should_stop():
            slices.run(advance)
