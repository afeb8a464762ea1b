import os
import signal
import threading
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Instance, Job, Method, Operation, Schedule, check, evaluate, load, solve
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES, Objective
from ippsbench_models.cpsat.driver import cp_model
from ippsbench_models.cpsat.solve import build_model
from ippsbench_models.symmetry import Symmetry
from ippsbench_models.windows import time_windows
from support.instances import KIM_OPTIMA, OPTIMA, brute_force, instances
from support.wild import wild_full_shops, wild_shops

LARGE = generate(Recipe(jobs=100, machines=20, operations=5), 1, "large")


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", OPTIMA)
def test_all_six_optima_are_proven(name, threads):
    result = solve(load(name), "cpsat", time_limit=120, threads=threads)
    assert (result.status, result.makespan, result.method_bound) == ("optimal", *[OPTIMA[name]] * 2)


@pytest.mark.parametrize("number", [1, 9, 16])
def test_kims_optima_are_reached(data, number):
    instance = load(data / f"ipps-drl/data_test/kim/problem/problem{number:02}.ipps")
    assert solve(instance, "cpsat", time_limit=120).makespan == KIM_OPTIMA[number - 1]


def test_seeding_is_recorded_and_can_be_turned_off():
    assert solve(load("prob1-1"), "cpsat").notes == {"seeded_by": "greedy"}
    assert solve(load("prob1-1"), "cpsat", parameters={"seeded_by": "none"}).notes == {}


def test_500_operations_never_come_back_empty():
    assert solve(LARGE, "cpsat", time_limit=1).makespan > 0


def test_no_solution_is_unknown_rather_than_zero():
    result = solve(LARGE, "cpsat", time_limit=0.01, parameters={"seeded_by": None})
    assert (result.status, result.makespan) == ("no_solution", None)


@pytest.mark.parametrize(("name", "instance"), [("cpsat", LARGE), ("mip", load("prob2-3"))])
def test_ctrl_c_stops_a_solver_and_is_reported(name, instance):
    inner = find_method(name)

    def run(task):
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        inner.run(task.part(3600, 1, build_parameters(inner, {})))

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve(instance, Method(run, kind="exact"), time_limit=3600)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert result.status == "interrupted"


@given(instances(most_nodes=12) | wild_full_shops(most_nodes=12, totals=[60]), st.data())
def test_a_hint_is_complete_and_obeys_the_symmetry_breaking(instance, data):
    usable = [name for name in evaluate(instance, Schedule([])) if OBJECTIVES[name].on_jobs]
    goal = Objective(instance, data.draw(st.sampled_from(usable)))
    graph, known = instance.graph, solve(instance, "greedy").schedule
    symmetry = Symmetry(graph, goal)
    arranged = symmetry.arrange(graph.placements(known))
    assert check(instance, graph.schedule(arranged)) == []
    variables = build_model(graph, goal, time_windows(graph, goal, 0, known), symmetry)
    variables.hint(arranged)
    assert len(variables.model.proto.solution_hint.vars) == len(variables.model.proto.variables)
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    assert solver.solve(variables.model) == cp_model.OPTIMAL


@pytest.mark.slow
def test_a_model_that_overflows_is_too_large():
    steps = [Operation("1", {"A": 10**11 - 1, "B": 10**11 - 3}), Operation("2", {"B": 10**11})]
    shop = Instance("long", [Job(str(number), steps) for number in range(4999)])
    result = solve(shop, "cpsat", parameters={"strategy": "descent"}, time_limit=60)
    assert (result.status, "64 bits" in result.reason) == ("too_large", True)


@given(wild_shops(most_nodes=7, totals=[3000]))
def test_jobs_too_long_for_pairs_are_modelled_exactly_too(shop):
    with patch("ippsbench_models.cpsat.constraints._LARGEST_PAIRED_JOB", 0):
        result = solve(shop, "cpsat", parameters={"seeded_by": None, "strategy": "descent"})
    assert (result.status, result.schedule.makespan) == ("optimal", brute_force(shop))


@pytest.mark.parametrize(("delay", "presolves"), [(0, True), (10**10, False)])
@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_presolve_is_off_where_a_late_start_widens_the_domains(delay, presolves, objective):
    shop, used = load("prob2-1"), []
    plain = solve(shop, "greedy").schedule
    late = Schedule(e._replace(start=e.start + delay, end=e.end + delay) for e in plain)
    real = cp_model.CpSolver.solve

    def watched(solver, model, listener):
        widest = max(max(variable.domain) for variable in model.proto.variables)
        used.append((widest > 2**26, solver.parameters.cp_model_presolve))
        return real(solver, model, listener)

    with patch.object(cp_model.CpSolver, "solve", watched):
        result = solve(shop, "cpsat", start=late, objective=objective, time_limit=60)
    assert used[0] == (not presolves, presolves)
    assert (True, True) not in used
    assert (result.status, result.value) == (
        "optimal",
        solve(shop, "cpsat", objective=objective, time_limit=60).value,
    )
