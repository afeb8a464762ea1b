from unittest.mock import patch

import pytest

from ippsbench import solve
from ippsbench.methods.lazy import get_ready
from ippsbench.methods.registry import find_method
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.annealing import loop
from ippsbench_heuristics.dispatching.loop import dispatch_all
from ippsbench_heuristics.ipplega import decoding, evolutionary_algorithm, population_generator
from ippsbench_heuristics.lagrangian.pricing import schedule_jobs
from ippsbench_heuristics.memetic.large_shop_thread import LargeShopThread
from ippsbench_heuristics.memetic.parameters import MemeticParameters
from ippsbench_heuristics.windows.loop import anneal_window, open_window
from support.marks import slow


@pytest.mark.parametrize(
    ("method", "used"),
    [
        ("memetic", loop.anneal),
        slow("ipplega", evolutionary_algorithm.evolve),
        slow("atc", population_generator.dispatch),
    ],
)
def test_nothing_is_compiled_once_the_clock_runs(method, used):
    solve(generate(Recipe(due=2, setups=0.3, downtime=0.1), 0, "g"), method, evaluations=900)
    assembly = generate(Recipe(due=2, assembly=True, sequence=0.5), 0, "g")
    solve(assembly, method, evaluations=900, objective="tardy-jobs")
    once = loop.load, population_generator.route
    twice = (
        loop.anneal,
        decoding.decode_chromosome,
        evolutionary_algorithm.evolve,
        population_generator.dispatch,
    )
    assert used.signatures
    assert all(len(kernel.signatures) <= 1 for kernel in once)
    assert all(len(kernel.signatures) <= 2 for kernel in twice)


@pytest.mark.parametrize(("jobs", "warm_ups"), [(10, 0), (90, 1)])
def test_only_a_large_shop_waits_for_the_windows_to_compile(jobs, warm_ups):
    with patch.object(LargeShopThread, "warm_up") as warm_up:
        get_ready(
            find_method("memetic"), MemeticParameters(), generate(Recipe(jobs), 0, "g"), "flow-time"
        )
    assert warm_up.call_count == warm_ups


@pytest.mark.slow
def test_a_large_shop_compiles_nothing_once_the_clock_runs():
    recipe = Recipe(90, due=2, setups=0.3, transport=0.2, downtime=0.1, process=0.3)
    solve(generate(recipe, 0, "g"), "hybrid", objective="tardiness", time_limit=1.5)
    kernels = dispatch_all, open_window, anneal_window, schedule_jobs
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)
