"""The annealing's shortcuts must agree with timing a schedule from nothing."""

from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import check
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES, Objective
from ippsbench_heuristics.annealing.settings import FLEET_WEIGHTS
from ippsbench_heuristics.engine import rules as shop_rules
from support.marks import slow
from support.searches import thread_for
from support.wild import wild_full_shops, wild_staffed_shops

SHARES = st.sampled_from([0, 0.5])
RECIPES = st.builds(
    Recipe,
    jobs=st.integers(3, 7),
    operations=st.integers(4, 9),
    sequence=SHARES,
    process=SHARES,
    assembly=st.sampled_from([False, False, True]),
    release=st.just(0.3),
    due=st.just(1.2),
    setups=SHARES,
    transport=SHARES,
    downtime=st.sampled_from([0, 0, 0.2]),
    max_weight=st.just(4),
)
SHOPS = wild_full_shops(most_nodes=30, totals=[300]) | st.builds(
    generate, RECIPES, st.integers(0, 99), st.just("g")
)


def staffed(recipe):
    return replace(
        recipe, workers=3, vehicles=2 if recipe.transport and not recipe.assembly else None
    )


STAFFED = wild_staffed_shops(most_nodes=30, totals=[300]) | st.builds(
    generate, RECIPES.map(staffed), st.integers(0, 99), st.just("g")
)


@pytest.mark.parametrize(
    "shops", [SHOPS.filter(lambda shop: shop.rules), slow(STAFFED)], ids=["full", "staffed"]
)
@given(data=st.data(), objective=st.sampled_from(list(OBJECTIVES)), dense=st.booleans())
def test_every_kept_move_is_valid_and_has_the_value_that_is_believed(shops, data, objective, dense):
    shop = data.draw(shops)
    with patch.object(shop_rules, "_MOST_DENSE_CELLS", 10**6 * dense):
        thread = thread_for(shop, objective, switch_rate=0.2)
    local_search, goal = thread.local_search, Objective(shop, objective)
    local_search.begin(thread.fresh_solution(), 10**6, (0.3, 0.3), 0.1, FLEET_WEIGHTS)
    for _ in range(25):
        local_search.advance(13, -1)
        sequence = local_search.state.sequence
        schedule = local_search.schedule_of(sequence.kept)
        starts = sequence.steps["start"][sequence.kept.option[sequence.kept.order] >= 0]
        assert sorted(starts) == sorted(entry.start for entry in schedule)
        assert check(shop, schedule) == []
        assert goal.value(schedule) == local_search.progress["value"]
        assert all(
            (trial == kept).all() for trial, kept in zip(sequence.trial, sequence.kept, strict=True)
        )
    assert goal.value(local_search.best_schedule()) == local_search.best_value
