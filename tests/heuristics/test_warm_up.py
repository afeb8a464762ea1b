import pytest

from ippsbench import solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.annealing import loop
from ippsbench_heuristics.ipplega import decoding, evolutionary_algorithm, population_generator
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
