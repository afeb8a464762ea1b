import numpy as np
import pytest

import ippsbench as ib
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.random_keys import parameters

OF_PYMOO = ["brkga", "de", "pso", "nsga2"]
SHOP = generate(Recipe(8, 4, 6, 0.5, 0.3, 0.3, due=1.2, setups=0.3, transport=0.2), 0, "g")


@pytest.mark.parametrize("method", ["random", "annealing", *OF_PYMOO])
def test_a_budget_is_met_exactly_and_a_seed_fixes_the_schedule(method):
    if method in OF_PYMOO:
        pytest.importorskip("pymoo")
    first, again, other = (
        ib.solve(SHOP, method, evaluations=1234, seed=seed, objective="tardiness", time_limit=120)
        for seed in (1, 1, 2)
    )
    assert (first.status, first.evaluations) == ("feasible", 1234), first.reason
    assert first.schedule == again.schedule != other.schedule


@pytest.mark.parametrize("method", ["brkga", "de", "pso"])
def test_a_rival_takes_the_same_steps_as_the_library_left_alone(method):
    module = pytest.importorskip(f"pymoo.algorithms.soo.nonconvex.{method}")
    from ippsbench_heuristics.random_keys import pymoo_methods as library

    # So few keys make duplicates common.
    shop, judged = generate(Recipe(3, 2, 3, 0.5, 0, 0), 0, "g"), []

    def rows_of(run):
        judged.clear()
        ib.solve(shop, ib.Method(run, kind="exact", parameters=kind), evaluations=4000, seed=3)
        return np.vstack(judged)

    def left_alone(task):
        library._evolve(task, getattr(module, method.upper())())

    def evaluate(evaluator, keys, original=library.Evaluator.evaluate):
        judged.append(keys)
        return original(evaluator, keys)

    kind = getattr(parameters, f"{method.title()}Parameters")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(library.Evaluator, "evaluate", evaluate)
        ours, theirs = rows_of(getattr(library, method)), rows_of(left_alone)
    assert len(ours) >= 4000
    assert np.array_equal(ours, theirs)


def test_annealing_beats_sampling():
    budget = {"evaluations": 5000, "time_limit": 120}
    assert ib.solve(SHOP, "annealing", **budget).value < ib.solve(SHOP, "random", **budget).value


@pytest.mark.parametrize("method", OF_PYMOO)
def test_without_the_extra_a_method_says_what_to_install(cli, monkeypatch, method):
    monkeypatch.setattr(parameters, "find_spec", lambda name: None)
    status, _, errors = cli("solve", "prob1-1", "--method", method)
    assert (status, "pip install '.[pymoo]'" in errors) == (2, True)


def test_solve_prints_the_evaluations_and_who_counted_them(cli):
    output = cli("solve", "prob2-2", "--method=random", "--evaluations=50")[1]
    assert "evaluations  50, counted by the harness" in output
