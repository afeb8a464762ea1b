from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench_models.cpsat.driver import new_solver

peer = pytest.importorskip(
    "ippsbench_models.pyjobshop_adapter", reason="PyJobShop is not installed"
)
SHARE = st.sampled_from([0, 0.5])


@given(
    st.builds(Recipe, st.just(3), st.just(2), st.just(4), process=SHARE, sequence=SHARE),
    st.integers(0, 99),
    st.booleans(),
)
def test_the_warm_start_is_a_solution_of_pyjobshops_model(recipe, seed, has_setups):
    def held_to_its_hint(task, horizon):
        solver = new_solver(task, horizon)
        solver.parameters.fix_variables_to_their_hinted_value = True
        return solver

    shop = generate(replace(recipe, setups=0.5 * has_setups, release=0.3), seed, "g")
    shop = replace(shop, initial_setups={})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(peer, "new_solver", held_to_its_hint)
        result = solve(shop, "pyjobshop", parameters={"seeded_by": "greedy"})
    assert result.reason is None
    assert result.method_bound == result.makespan == solve(shop, "greedy").makespan
