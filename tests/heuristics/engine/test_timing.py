"""The engine's compiled timing agrees with plain Python, and its shortcuts know their limits."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import check
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import Objective
from ippsbench.problem.timeline import in_order_of
from ippsbench_heuristics.annealing.problem import build_problem
from ippsbench_heuristics.engine.objectives import build_objectives
from ippsbench_heuristics.engine.rules import build_rules, rules_unless_classic
from ippsbench_heuristics.engine.shop import build_shop, placements
from ippsbench_heuristics.engine.timelines import new_timelines
from ippsbench_heuristics.engine.timetable import new_timetable
from ippsbench_heuristics.ipplega.decoding import decode_chromosome
from ippsbench_heuristics.ipplega.encoding import chromosome_view
from ippsbench_heuristics.ipplega.parameters import GaParameters
from ippsbench_heuristics.random_keys.decoder import KeyDecoding
from ippsbench_models.symmetry import Symmetry
from support.marks import slow
from support.searches import populated
from support.wild import wild_full_shops, wild_shops

KINDS = pytest.mark.parametrize("shops", [wild_shops, slow(wild_full_shops)])


def decoded(instance, fills_gaps):
    """A random chromosome's schedule, and its nodes in the order that they were placed."""
    search = populated(instance, GaParameters(2))
    shop, rules = search.shop, rules_unless_classic(instance, "makespan")
    individual = chromosome_view(shop, search.evolution.even, 0)
    table = new_timetable(shop, rules, new_timelines(shop, rules is not None, fills_gaps))
    value = decode_chromosome(shop, search.evolution.objectives, individual, table)
    queues = [iter(individual.sequence[first:]) for first in shop.job_start[:-1]]
    order = [int(next(queues[job])) for job in individual.operation_order]
    return list(placements(shop, table.option, table.start)), order, value


@KINDS
@given(data=st.data())
def test_appending_gives_the_times_that_plain_python_gives(shops, data):
    instance = data.draw(shops(most_nodes=25, totals=[300]))
    placed, order, _ = decoded(instance, fills_gaps=False)
    ranks = [order.index(node) for node in range(len(order))]
    machines = {node: machine for node, machine, _ in placed}
    assert sorted(in_order_of(instance.graph, machines, ranks)) == placed


@KINDS
@given(data=st.data())
def test_filling_gaps_is_valid_and_without_set_ups_delays_nothing(shops, data):
    instance = data.draw(shops(most_nodes=25, totals=[300]))
    (filled, _, value), (appended, _, _) = (decoded(instance, fills) for fills in (True, False))
    schedule = instance.graph.schedule(filled)
    assert (check(instance, schedule), schedule.makespan) == ([], value)
    if "setups" not in instance.rules:
        assert all(early <= late for early, late in zip(filled, appended, strict=True))


@pytest.mark.parametrize("is_known", [True, False])
def test_a_rule_that_no_shortcut_has_heard_of_turns_them_all_off(is_known):
    shop = generate(Recipe(2, 2, 2, routing=1, max_time=1, release=1), 0, "g")
    jobs = [replace(shop.jobs[0], name=name, release=3) for name in "AB"]
    instance = replace(shop, jobs=jobs)
    graph, objective = instance.graph, Objective(instance)
    if not is_known:
        graph.rules.in_force |= {"batches"}
    arrays = build_shop(graph), build_rules(graph), build_objectives([objective])
    problem, symmetry = build_problem(graph, *arrays), Symmetry(graph, objective)
    shortcuts = [
        problem.has_fast_timing,
        problem.has_tail_bounds,
        problem.is_tail_bound_exact,
        KeyDecoding(instance, [objective]).reader.table.timelines.least_gap == 1,
        bool(symmetry.anchors),
        bool(symmetry.twin_machines),
    ]
    assert shortcuts == [is_known] * 6
