"""Micro-benchmarks. They run once as tests, and are timed with --benchmark-enable."""

import pytest

from ippsbench import check, load, solve
from ippsbench.bounds import simple_bounds
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import Objective
from ippsbench_heuristics.annealing.settings import FOR_SUM
from ippsbench_heuristics.ipplega.decoding import decode_chromosome
from ippsbench_heuristics.ipplega.encoding import chromosome_view
from ippsbench_heuristics.ipplega.parameters import IpplegaParameters
from ippsbench_models.cpsat.solve import build_model
from ippsbench_models.mip.moon import MoonModel
from ippsbench_models.mip.tight import TightModel
from ippsbench_models.windows import time_windows
from support.searches import populated, thread_for


@pytest.fixture
def search():
    search = populated(load("prob2-4"), IpplegaParameters(population=150))
    search.advance(150, 150)
    return search


def test_decoding(benchmark, search):
    individual = chromosome_view(search.shop, search.evolution.best, 0)
    parts = search.evolution.objectives, individual, search.evolution.table
    assert benchmark(decode_chromosome, search.shop, *parts) == search.value


def test_a_generation(benchmark, search):
    assert 0 < benchmark(search.advance, 150, 150) <= 150


def test_1000_tabu_iterations(benchmark):
    thread = thread_for(load("prob2-4"), "makespan")
    thread.local_search.begin(thread.fresh_solution().encoding(), thread.draw_option_costs())
    thread.local_search.advance(1, 10**9, 0)
    assert benchmark(thread.local_search.advance, 1000, 10**9, 0) == 1000


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_1000_annealing_steps(benchmark, objective):
    thread = thread_for(generate(Recipe(15, 8, 10, due=1.5, setups=0.3), 0, "g"), objective)
    thread.local_search.begin(thread.fresh_solution(), 10**12, FOR_SUM.alone, 0.0)
    thread.local_search.advance(1, -1)
    assert benchmark(thread.local_search.advance, 1000, -1) == 1000


@pytest.mark.parametrize("kind", ["mip", "mip-tight"])
def test_building_a_mip(benchmark, kind):
    instance = load("prob2-2")
    graph, goal = instance.graph, Objective(instance)

    def build():
        windows = time_windows(graph, goal, 0, None)
        model = MoonModel(graph, goal) if kind == "mip" else TightModel(graph, goal, windows)
        model.build(lambda: False)
        return model

    assert benchmark(build).problem.numConstraints() > 500


def test_building_the_cpsat_model(benchmark):
    instance = load("prob2-4")
    graph, goal = instance.graph, Objective(instance)
    windows = time_windows(graph, goal, 0, None)
    assert len(benchmark(build_model, graph, goal, windows, None).start) == 160


def test_the_simple_bounds(benchmark):
    assert 190 < max(benchmark(simple_bounds, load("prob2-4").graph).values()) <= 198


def test_the_checker(benchmark):
    instance = load("prob2-4")
    assert benchmark(check, instance, solve(instance, "greedy").schedule) == []
