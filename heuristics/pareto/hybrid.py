"""Annealing and CP-SAT on one front. Each starts from the other's points.

Half the threads search throughout. The others give CP-SAT turns, each twice as long as the last,
and search for longer between them while it closes few boxes and finds no points.
"""

import time
from collections.abc import Sequence
from functools import partial

from ippsbench import Task

from ..draws import generator
from ..engine.shop import warm_up_instance
from ..hybrid.cpsat_turns import give_cpsat_a_turn, warm_up_cpsat
from ..hybrid.prospects import fits_whole_model
from ..pacing import in_parallel
from .search import FrontSearch, SharedFront
from .weight_sampler import WeightSampler

# Shares of the budget. The opening search ends sooner on a small shop.
_OPENING, _FIRST_TURN, _OPENING_OPTIONS_PER_SECOND = 0.15, 0.08, 1000
# The search's time over the turn's, if the turn left at most this share of the boxes, and if not.
_GOOD_SHARE_LEFT, _AFTER_GOOD_TURN, _AFTER_POOR_TURN = 0.7, 0.1, 4
# The same after a poor turn that still found points which the search had missed.
_AFTER_FRUITFUL_TURN = 1.0
# So few boxes are always worth another turn.
_FEW_BOXES = 4


def warm_up(parameters: object, rules: frozenset[str], objective_name: str) -> None:
    instance, objective = warm_up_instance(False, rules)
    FrontSearch(SharedFront(instance, (objective, objective)), generator(0)).warm_up()
    warm_up_cpsat(rules, objective_name)


def run(task: Task) -> None:
    front, threads = SharedFront(task.instance, task.goals), range(task.budget.threads)
    searches = [FrontSearch(front, generator(task.seed, n)) for n in threads]
    searches[0].start(task)
    shared = max(1, len(searches) // 2)
    others = (partial(_search, search, task.budget.seconds) for search in searches[shared:])
    in_parallel(task, [partial(_alternate, searches[:shared], front.sampler), *others])


def _search(search: FrontSearch, seconds: float, task: Task) -> None:
    end = time.perf_counter() + seconds
    while time.perf_counter() < end and not search.out_of_time(task):
        search.anneal_once(task)


def _alternate(searches: Sequence[FrontSearch], sampler: WeightSampler, task: Task) -> None:
    def search_all(seconds: float) -> None:
        in_parallel(task, [partial(_search, search, seconds) for search in searches])

    seconds, options = task.budget.seconds, task.instance.graph.mode_count
    if not fits_whole_model(task):
        return search_all(seconds)
    turn = _FIRST_TURN * seconds
    search_all(min(_OPENING * seconds, options / _OPENING_OPTIONS_PER_SECOND))
    while not searches[0].out_of_time(task):
        before, known = len(task.frontier.open), set(task.frontier.points)
        if not give_cpsat_a_turn(task, turn, len(searches)):
            return search_all(seconds)
        is_good = len(task.frontier.open) <= max(_FEW_BOXES, _GOOD_SHARE_LEFT * before)
        is_fruitful = task.frontier.points.keys() - known - sampler.found
        pause = _AFTER_FRUITFUL_TURN if is_fruitful else _AFTER_POOR_TURN
        search_all(turn * (_AFTER_GOOD_TURN if is_good else pause))
        turn *= 2
