import pytest

import ippsbench as ib
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.keys import parameters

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


def test_annealing_beats_sampling():
    budget = {"evaluations": 5000, "time_limit": 120}
    assert ib.solve(SHOP, "annealing", **budget).value < ib.solve(SHOP, "random", **budget).value


@pytest.mark.parametrize("method", OF_PYMOO)
def test_without_the_extra_a_method_says_what_to_install(cli, monkeypatch, method):
    monkeypatch.setattr(parameters, "find_spec", lambda name: None)
    status, _, errors = cli("solve", "prob1-1", "--method", method)
    assert (status, "pip install '.[pymoo]'" in errors) == (2, True)
