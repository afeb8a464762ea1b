import highspy
import pulp
import pytest

from ippsbench import InputError, Instance, Job, Operation, load, solve
from ippsbench.problem.generate import Recipe, generate
from support.instances import OPTIMA


@pytest.mark.parametrize("method", ["mip", "mip-tight"])
@pytest.mark.parametrize("name", ["prob1-1", "prob2-1", "prob3-1"])
def test_the_small_problems_are_proven(method, name):
    result = solve(load(name), method, time_limit=120)
    assert (result.status, result.makespan, result.method_bound) == ("optimal", *[OPTIMA[name]] * 2)


def test_a_run_cut_short_is_not_called_optimal():
    result = solve(load("prob2-4"), "mip", time_limit=1.5)
    assert result.status in ("no_solution", "feasible")
    assert result.makespan is None or result.makespan > 198
    assert (result.method_bound or 0) < 198


def test_the_thread_count_can_change_within_a_process():
    runs = [solve(load("prob1-1"), "mip", threads=threads, time_limit=60) for threads in (1, 2, 1)]
    assert [run.status for run in runs] == ["optimal"] * 3


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_has_the_numbered_constraints_and_the_same_optimum(tmp_path, suffix):
    path = tmp_path / f"model.{suffix}"
    solve(load("prob1-1"), "mip", parameters={"export": str(path)})
    assert all(f"c{number}_0" in path.read_text() for number in range(1, 7))
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(14)


@pytest.mark.parametrize("method", ["mip", "mip-tight"])
@pytest.mark.parametrize("solver", pulp.listSolvers(onlyAvailable=True))
def test_an_installed_solver_works_or_is_refused_before_the_run(method, solver):
    if solver in ("GLOP", "CLARABEL"):
        with pytest.raises(InputError, match="integer model"):
            solve(load("prob1-1"), method, parameters={"solver": solver})
    else:
        result = solve(load("prob1-1"), method, parameters={"solver": solver}, time_limit=60)
        assert (result.status, result.makespan) == ("optimal", 14)


def test_a_solver_that_relaxes_integers_is_refused(monkeypatch):
    monkeypatch.setattr(pulp, "listSolvers", lambda onlyAvailable: ["Relaxer"])
    monkeypatch.setattr(pulp, "getSolver", lambda *_, **__: pulp.HiGHS(mip=False, msg=False))
    highspy.Highs.resetGlobalScheduler(True)
    with pytest.raises(InputError, match="Relaxer does not solve integer models"):
        solve(load("prob1-1"), "mip", parameters={"solver": "relaxer"})


@pytest.mark.parametrize(("time", "status"), [(333_333, "optimal"), (333_334, "too_large")])
def test_the_big_m_stays_below_a_million(time, status):
    shop = Instance("i", [Job(name, [Operation("1", {"M": time})]) for name in "AB"])
    assert solve(shop, "mip").status == status


def test_a_missing_solver_is_refused():
    with pytest.raises(InputError, match="PuLP solver 'abacus'"):
        solve(load("prob1-1"), "mip", parameters={"solver": "abacus"})


@pytest.mark.parametrize("method", ["mip", "mip-tight"])
def test_a_huge_model_is_declined_with_its_size(method):
    result = solve(generate(Recipe(jobs=200, operations=10), 0, "big"), method)
    assert (result.status, result.makespan) == ("too_large", None)
    assert "rows" in result.reason


@pytest.mark.parametrize("objective", ["makespan", "max-workload"])
@pytest.mark.parametrize("time", range(114_283, 114_283 - 12 * 997, -997))
def test_long_and_nearly_equal_times_give_no_false_proof(time, objective):
    """With a whole objective variable, HiGHS ended a tick too high on some of these."""
    either = [Operation(name, {"A": time + more}, after=()) for name, more in (("1", 2), ("0", 0))]
    jobs = [
        Job("0", [Operation("0", {"B": time, "C": time})]),
        Job("1", [Operation("0", {"B": time + 1}), Operation("1", {"C": time - 1, "A": time + 2})]),
        Job("2", either, choices=[[["0"], ["1"]]]),
        Job("3", [Operation("0", {"C": time})]),
        Job("4", [Operation("0", {"B": time, "A": time, "C": time + 1})]),
    ]
    result = solve(Instance("i", jobs, ["A", "B", "C"]), "mip-tight", objective=objective)
    assert (result.status, result.value) == ("optimal", 2 * time + 1)
