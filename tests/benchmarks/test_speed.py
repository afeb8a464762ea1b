"""Micro-benchmarks. They run once as tests, and are timed with --benchmark-enable."""

import pytest

from ippsbench import check, load, solve
from ippsbench.bounds import simple_bounds
from ippsbench_heuristics.ipplega.decoding import decode
from ippsbench_heuristics.ipplega.encoding import chromosome_view
from ippsbench_heuristics.ipplega.parameters import IpplegaParameters
from ippsbench_heuristics.ipplega.solve import Ipplega
from ippsbench_heuristics.memetic.parameters import MemeticParameters
from ippsbench_heuristics.memetic.solve import Colony, Lane
from ippsbench_models.cpsat.solve import build_model
from ippsbench_models.mip.moon import MoonModel
from ippsbench_models.mip.tight import TightModel
from ippsbench_models.windows import time_windows


@pytest.fixture
def search():
    search = Ipplega(load("prob2-4").graph, IpplegaParameters(population=150), seed=0)
    list(search.populate(None))
    search.advance(150, 150)
    return search


def test_decoding(benchmark, search):
    individual = chromosome_view(search.shop, search.evolution.best, 0)
    assert benchmark(decode, search.shop, individual, search.evolution.table) == search.makespan


def test_a_generation(benchmark, search):
    assert 0 < benchmark(search.advance, 150, 150) <= 150


def test_1000_tabu_iterations(benchmark):
    lane = Lane(Colony(load("prob2-4").graph, MemeticParameters(), seed=0), 0)
    lane.walker.begin(lane.fresh_solution(), lane.draw_option_costs())
    lane.walker.advance(1, 10**9, 0)
    assert benchmark(lane.walker.advance, 1000, 10**9, 0) == 1000


@pytest.mark.parametrize("kind", ["mip", "mip-tight"])
def test_building_a_mip(benchmark, kind):
    graph = load("prob2-2").graph

    def build():
        model = MoonModel(graph) if kind == "mip" else TightModel(graph, time_windows(graph, 0, 60))
        model.build(lambda: False)
        return model

    assert benchmark(build).problem.numConstraints() > 500


def test_building_the_cpsat_model(benchmark):
    graph = load("prob2-4").graph
    assert len(benchmark(build_model, graph, time_windows(graph, 0, 250), None).start) == 160


def test_the_simple_bounds(benchmark):
    assert 190 < max(benchmark(simple_bounds, load("prob2-4").graph).values()) <= 198


def test_the_checker(benchmark):
    instance = load("prob2-4")
    assert benchmark(check, instance, solve(instance, "greedy").schedule) == []
