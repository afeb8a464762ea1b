"""Annealing and CP-SAT on one front. Each starts from the other's points.

Half the threads search throughout. The others give CP-SAT turns, each twice as long as the last,
and search for longer between them while it closes few boxes and finds no points.
"""

import time
from collections.abc import Sequence
from functools import partial

from ippsbench import Task
from ippsbench.errors import TooLargeError
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method

from ..draws import generator
from ..engine.shop import rehearsal
from ..hybrid import fits_a_proof
from ..memetic.solve import in_parallel
from .search import Explorer
from .weight_sampler import Compass

# Shares of the budget. The opening search ends sooner on a small shop.
_OPENING, _FIRST_TURN, _OPENING_OPTIONS_PER_SECOND = 0.15, 0.08, 1000
# The search's time over the turn's, if the turn left at most this share of the boxes, and if not.
_GOOD_SHARE_LEFT, _AFTER_GOOD_TURN, _AFTER_POOR_TURN = 0.7, 0.1, 4
# The same after a poor turn that still found points which the search had missed.
_AFTER_FRUITFUL_TURN = 1.0
# So few boxes are always worth another turn.
_FEW_BOXES = 4


def warm_up(parameters: object, rules: frozenset[str], objective: str) -> None:
    instance, goal = rehearsal(is_classic=False)
    Explorer(instance, Compass((goal, goal)), generator(0)).rehearse()
    cpsat = find_method("cpsat")
    cpsat.get_ready(build_parameters(cpsat, {}), rules, objective)


def run(task: Task) -> None:
    compass, threads = Compass(task.goals), range(task.budget.threads)
    explorers = [Explorer(task.instance, compass, generator(task.seed, n)) for n in threads]
    explorers[0].start(task)
    shared = max(1, len(explorers) // 2)
    searches = (partial(_search, explorer, task.budget.seconds) for explorer in explorers[shared:])
    in_parallel(task, [partial(_alternate, explorers[:shared], compass), *searches])


def _search(explorer: Explorer, seconds: float, task: Task) -> None:
    end = time.perf_counter() + seconds
    while time.perf_counter() < end and not explorer.out_of_time(task):
        explorer.walk(task)


def _alternate(explorers: Sequence[Explorer], compass: Compass, task: Task) -> None:
    def search(seconds: float) -> None:
        in_parallel(task, [partial(_search, explorer, seconds) for explorer in explorers])

    seconds, options = task.budget.seconds, sum(map(len, task.instance.graph.options))
    if not fits_a_proof(options, seconds):
        return search(seconds)
    cpsat, turn = find_method("cpsat"), _FIRST_TURN * seconds
    search(min(_OPENING * seconds, options / _OPENING_OPTIONS_PER_SECOND))
    while not explorers[0].out_of_time(task):
        before, known = len(task.frontier.open), set(task.frontier.points)
        try:
            cpsat.run(task.part(turn, len(explorers), build_parameters(cpsat, {})))
        except TooLargeError as error:
            task.note("cpsat", error)
            return search(seconds)
        is_good = len(task.frontier.open) <= max(_FEW_BOXES, _GOOD_SHARE_LEFT * before)
        is_fruitful = task.frontier.points.keys() - known - compass.walked
        pause = _AFTER_FRUITFUL_TURN if is_fruitful else _AFTER_POOR_TURN
        search(turn * (_AFTER_GOOD_TURN if is_good else pause))
        turn *= 2
