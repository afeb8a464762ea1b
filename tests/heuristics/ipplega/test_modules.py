from functools import cache

import numba
import numpy as np
import pytest

from ippsbench import Instance, Job, Operation, load
from ippsbench.problem.objectives import Objective
from ippsbench_heuristics.draws import generator, new_state
from ippsbench_heuristics.engine.objectives import build_objectives
from ippsbench_heuristics.engine.shop import build_shop
from ippsbench_heuristics.engine.timelines import new_timelines
from ippsbench_heuristics.engine.timetable import new_timetable
from ippsbench_heuristics.ipplega import operators
from ippsbench_heuristics.ipplega import schemata_learning as learning
from ippsbench_heuristics.ipplega.decoding import decode_chromosome
from ippsbench_heuristics.ipplega.encoding import chromosome_view, new_population
from ippsbench_heuristics.ipplega.parameters import IpplegaParameters
from ippsbench_heuristics.ipplega.schemata_learning import hamming_distance
from ippsbench_heuristics.ipplega.transformer import draw_all_jobs, transformation_matrix
from support.searches import populated


@cache
def callable_from_python(subroutine):
    return numba.njit(subroutine.py_func, _nrt=False)


def shop_of(*jobs):
    built = [[Operation(str(i), options) for i, options in enumerate(job)] for job in jobs]
    instance = Instance("i", [Job(str(i), operations) for i, operations in enumerate(built)])
    return instance, build_shop(instance.graph)


def blank(shop):
    return chromosome_view(shop, new_population(shop, 1), 0)


def test_the_worked_matrix_yields_exactly_the_papers_two_sequences():
    after = {"1": [], "2": ["1", "3"], "3": [], "4": ["2"]}
    job = Job("j", [Operation(name, {"M": 1}, before) for name, before in after.items()])
    graph = Instance("figure 9", [job]).graph
    shop, names = build_shop(graph), [int(name) for _, name in graph.names]
    matrix = transformation_matrix(shop)
    dense = np.zeros((5, 4), int)
    for row, name in enumerate(names):
        for column in matrix.columns[matrix.row_start[row] : matrix.row_start[row + 1]]:
            dense[name, names[column] - 1] = 1
    assert dense.tolist() == [[0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 0, 0]]
    individual, random, found = blank(shop), new_state(generator(0)), set()
    for _ in range(50):
        draw_all_jobs(shop, matrix, individual, random)
        found.add(tuple(names[node] for node in individual.sequence))
    assert found == {(1, 3, 2, 4), (3, 1, 2, 4)}


def test_the_worked_crossover():
    donor, receiver, child = np.array([2, 1, 2, 1, 1]), np.array([1, 1, 1, 2, 2]), np.zeros(5, int)
    cross = callable_from_python(operators.cross_operation_order)
    cross(donor, receiver, (2, 5), child, np.zeros((3, 3), int))
    assert child.tolist() == [1, 2, 2, 1, 1]


def test_the_worked_mutation():
    order = np.array([3, 1, 2, 2, 1])
    callable_from_python(operators.mutate_operation_order)(order, (0, 3))
    assert order.tolist() == [2, 1, 3, 2, 1]


def test_machine_crossover_exchanges_what_lies_between_the_cuts():
    _, shop = shop_of([{"A": 1, "B": 1}] * 4)
    donor, child = blank(shop), blank(shop)
    donor.machine_selection[:], child.machine_selection[:] = [1, 3, 5, 7], [0, 2, 4, 6]
    callable_from_python(operators.cross_machine_selection)(shop, donor, (1, 3), child)
    assert child.machine_selection.tolist() == [0, 3, 5, 6]
    assert callable_from_python(hamming_distance)(donor, child) == 2


def test_machine_mutation_asks_the_memory_half_of_the_time():
    _, shop = shop_of([dict.fromkeys("ABCD", 1)])
    mutate = callable_from_python(operators.mutate_machine_selection)
    child, random, hits = blank(shop), new_state(generator(0)), 0
    for _ in range(2000):
        mutate(shop, child, 0, np.array([False, False, True, False]), random)
        hits += int(child.machine_selection[0] == 2)
    assert hits / 2000 == pytest.approx(1 / 2 + 1 / 8, abs=0.04)


@pytest.mark.parametrize(("active", "ends"), [(True, [5, 7, 3, 5]), (False, [5, 7, 10, 12])])
def test_active_decoding_takes_the_earliest_gap_that_fits(active, ends):
    instance, shop = shop_of([{"A": 5}, {"B": 2}], [{"B": 3}], [{"B": 2}])
    individual, table = blank(shop), new_timetable(shop, None, new_timelines(shop, False, active))
    individual.operation_order[:], individual.plan[:] = shop.job, 1
    individual.sequence[:] = individual.machine_selection[:] = range(4)
    objectives = build_objectives([Objective(instance)])
    assert decode_chromosome(shop, objectives, individual, table) == max(ends)
    assert table.end.tolist() == ends


def population_of(shop, *individuals):
    """Each is a makespan and its operations' machines."""
    population = new_population(shop, len(individuals))
    for index, (makespan, machines) in enumerate(individuals):
        individual = chromosome_view(shop, population, index)
        individual.machine_selection[:] = [3 * n + "ABC".index(m) for n, m in enumerate(machines)]
        individual.plan[:], population.value[index] = 1, makespan
    return population


@pytest.mark.parametrize(
    ("probes", "nearest", "survivors"),
    [
        (1, 1, [12, 20, 21, 30, 31]),
        (1, 2, [11, 12, 20, 21, 30]),
        (2, 1, [10, 12, 20, 21, 30]),
        (3, 1, [10, 12, 20, 21, 30]),
    ],
)
def test_each_probe_recalls_its_nearest_elites_in_place_of_the_worst(probes, nearest, survivors):
    _, shop = shop_of([dict.fromkeys("ABC", 1)] * 4)
    elites = population_of(shop, (10, "CCCC"), (11, "AABB"), (12, "AAAB"))
    memories = learning.new_memories(shop, 3, probes)._replace(chromosomal=elites)
    individuals = (31, "BBBB"), (21, "CCCB"), (32, "BBBB"), (20, "AAAA"), (30, "CCBC")
    generation = population_of(shop, *individuals)
    callable_from_python(learning.recall_nearest)(shop, memories, nearest, generation)
    assert sorted(generation.value) == survivors
    assert generation.genes[generation.value == 12].tolist() == [elites.genes[2].tolist()]


def test_the_operational_memory_of_the_papers_figure_2():
    _, shop = shop_of([dict.fromkeys("ABC", 1)])
    memories = learning.new_memories(shop, 1, 1)
    generation = population_of(shop, (1, "A"), (1, "C"), (1, "A"))
    callable_from_python(learning.mark_used_machines)(shop, memories, generation)
    assert memories.operational.tolist() == [True, False, True]


def test_the_chromosomal_memory_keeps_distinct_elites():
    search = populated(load("prob2-2"), IpplegaParameters(30, update_every=1))
    search.advance(301, 10**6)
    elites = search.evolution.memories.chromosomal
    assert len({row.tobytes() for row in elites.genes}) == 10
    assert elites.value.min() <= search.evolution.even.value.min()
