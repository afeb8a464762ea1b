from unittest.mock import patch

import pytest

from ippsbench import solve
from ippsbench.methods.lazy import get_ready
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.annealing import loop
from ippsbench_heuristics.dispatching.loop import dispatch_all
from ippsbench_heuristics.ipplega import decoding, evolutionary_algorithm, population_generator
from ippsbench_heuristics.lagrangian.pricing import schedule_jobs
from ippsbench_heuristics.memetic.large_shop_thread import WindowThread
from ippsbench_heuristics.memetic.parameters import MemeticParameters
from ippsbench_heuristics.windows.loop import anneal_window, open_window
from support.marks import slow

KERNELS = (
    *(loop.load, loop.anneal, dispatch_all, open_window, anneal_window, schedule_jobs),
    *(decoding.decode_chromosome, evolutionary_algorithm.evolve),
    *(population_generator.route, population_generator.dispatch),
)


def signatures():
    return [len(kernel.signatures) for kernel in KERNELS]


def warmed_up(name, shop, objective):
    method = find_method(name)
    get_ready(method, build_parameters(method, {}), shop, objective)
    return signatures()


@pytest.mark.parametrize(
    ("method", "used"),
    [
        ("memetic", loop.anneal),
        slow("ipplega", evolutionary_algorithm.evolve),
        slow("atc", population_generator.dispatch),
    ],
)
@pytest.mark.parametrize("more", [{}, slow({"transport": 0.3, "workers": 4, "vehicles": 2})])
def test_nothing_is_compiled_once_the_clock_runs(method, used, more):
    shop = generate(Recipe(due=2, setups=0.3, downtime=0.1, **more), 0, "g")
    assembly = generate(Recipe(due=2, assembly=True, sequence=0.5, workers=len(more)), 0, "g")
    compiled = warmed_up(method, shop, "makespan")
    solve(shop, method, evaluations=900)
    solve(assembly, method, evaluations=900, objective="tardy-jobs")
    assert used.signatures
    assert signatures() == compiled


@pytest.mark.parametrize(("jobs", "warm_ups"), [(10, 0), (90, 1)])
def test_only_a_large_shop_waits_for_the_windows_to_compile(jobs, warm_ups):
    with patch.object(WindowThread, "warm_up") as warm_up:
        get_ready(
            find_method("memetic"), MemeticParameters(), generate(Recipe(jobs), 0, "g"), "flow-time"
        )
    assert warm_up.call_count == warm_ups


@pytest.mark.slow
@pytest.mark.parametrize("more", [{}, {"workers": 4, "vehicles": 2}])
def test_a_large_shop_compiles_nothing_once_the_clock_runs(more):
    recipe = Recipe(90, due=2, setups=0.3, transport=0.2, downtime=0.1, process=0.3, **more)
    compiled = warmed_up("hybrid", shop := generate(recipe, 0, "g"), "tardiness")
    assert solve(shop, "hybrid", objective="tardiness", time_limit=1.5).status == "feasible"
    assert signatures() == compiled
