"""pymoo's NSGA-II, with operators that suit keys which stand for choices."""

from collections import Counter
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.sampling import Sampling
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from ippsbench import Task
from ippsbench.problem.graph import Graph
from ippsbench.problem.pareto import is_covered

from ..draws import generator
from ..engine.shop import Array
from .evaluator import Evaluator
from .parameters import Nsga2Parameters
from .pymoo_methods import generations
from .pymoo_methods import warm_up as warm_up


class _KeySampler:
    """Draws keys. A machine's chance falls with the time that it takes beyond the fastest."""

    def __init__(self, graph: Graph, size: int, bias: float) -> None:
        operations = graph.operations()
        unit = max(1.0, sum(graph.shortest) / len(operations))
        modes = (graph.modes(node) for node in operations)
        times = [sorted(time for _, _, time in own) for own in modes if len(own) > 1]
        self._first, self._stop = len(operations), len(operations) + len(times)
        self.size = size
        # All share one rising scale, on which flexible operation n stretches from n to n + 1.
        self._ends, self._keys = np.zeros((2, sum(map(len, times))))
        place = 0
        for number, own in enumerate(times):
            chances = np.cumsum((1 + (np.array(own) - own[0]) / unit) ** -bias)
            self._ends[place : place + len(own)] = number + chances / chances[-1]
            self._keys[place : place + len(own)] = (np.arange(len(own)) + 0.5) / len(own)
            place += len(own)

    def draw(self, columns: Array, rng: np.random.Generator) -> Array:
        keys = rng.random(columns.shape)
        is_machine = (self._first <= columns) & (columns < self._stop)
        marks = columns[is_machine] - self._first + keys[is_machine]
        keys[is_machine] = self._keys[np.searchsorted(self._ends, marks)]
        return keys


class _Draw(Sampling):  # type: ignore[misc]
    def __init__(self, sampler: _KeySampler) -> None:
        super().__init__()
        self._sampler = sampler

    def _do(self, problem: Any, count: int, *_: Any, random_state: Any, **__: Any) -> Array:
        return self._sampler.draw(np.tile(np.arange(problem.n_var), (count, 1)), random_state)


class _Redraw(Mutation):  # type: ignore[misc]
    def __init__(self, sampler: _KeySampler, count: float) -> None:
        super().__init__()
        self._sampler, self._rate = sampler, count / sampler.size

    def _do(self, problem: Any, keys: Array, *_: Any, random_state: Any, **__: Any) -> Array:
        rows, columns = np.nonzero(random_state.random(keys.shape) < self._rate)
        keys = keys.copy()
        keys[rows, columns] = self._sampler.draw(columns, random_state)
        return keys


class _FewCopies(RankAndCrowding):  # type: ignore[misc]
    """Many rows have the same values, and their copies would soon fill the population."""

    def __init__(self, copies: int) -> None:
        super().__init__()
        self._copies = copies

    def _do(self, problem: Any, pop: Any, *rest: Any, n_survive: int, **options: Any) -> Any:
        # Backwards, so that a child replaces an equal parent and the search crosses plateaus.
        pop, seen = pop[::-1], Counter[bytes]()
        earlier = np.zeros(len(pop))
        for index, values in enumerate(pop.get("F")):
            earlier[index] = seen[values.tobytes()]
            seen[values.tobytes()] += 1
        count = max(n_survive, int((earlier < self._copies).sum()))
        kept = pop[np.argsort(earlier, kind="stable")[:count]]
        return super()._do(problem, kept, *rest, n_survive=n_survive, **options)


def _algorithm(settings: Nsga2Parameters, sampler: _KeySampler) -> Any:
    return NSGA2(
        pop_size=settings.pop_size,
        sampling=_Draw(sampler),
        crossover=UniformCrossover(),
        mutation=_Redraw(sampler, settings.mutations),
        survival=_FewCopies(settings.copies),
        eliminate_duplicates=False,
    )


def run(task: Task) -> None:
    """A population is replaced once it has gained nothing for as long as its gains took."""
    evaluator, rng = Evaluator(task), generator(task.seed)
    sampler = _KeySampler(task.instance.graph, evaluator.size, task.parameters.speed_bias)
    while not task.should_stop():
        algorithm = _algorithm(task.parameters, sampler)
        best, gained = np.zeros((0, len(task.goals))), 0
        for age, _ in enumerate(generations(task, evaluator, algorithm, int(rng.integers(2**62)))):
            if not is_covered(front := algorithm.opt.get("F"), best).all():
                best, gained = front, age
            elif age - gained > max(gained, task.parameters.patience):
                break
    evaluator.report()
