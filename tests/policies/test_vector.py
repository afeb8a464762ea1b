import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ippsbench as ib
from support.marks import EPISODES
from support.wild import wild_full_shops, wild_shops, wild_staffed_shops

gymnasium = pytest.importorskip("gymnasium")
pytestmark = EPISODES


@settings(max_examples=8)
@given(st.tuples(wild_shops(), wild_full_shops(), wild_staffed_shops()))
def test_each_environment_of_a_vector_acts_like_a_single_one(shops):
    envs = ib.VectorEnvironment(shops, num_envs=4)
    (seen, _), twins, were_over = envs.reset(seed=0), [None] * 4, [True] * 4
    rewards, are_over, actions = np.zeros(4), np.zeros(4, bool), None
    envs.action_space.seed(0)
    for _ in range(20):
        assert seen in envs.observation_space
        for place, shop in enumerate(envs.instances):
            if were_over[place]:
                twins[place] = ib.Environment(shop, sizes=envs.sizes)
                own, reward, is_over = twins[place].reset()[0], 0, False
            else:
                own, reward, is_over, _, _ = twins[place].step(actions[place])
            own["action_mask"][0] |= is_over
            np.testing.assert_equal({name: array[place] for name, array in seen.items()}, own)
            assert envs.operations[place] == twins[place].operations
            assert (rewards[place], are_over[place]) == (reward, is_over)
            assert not is_over or envs.schedule(place) == twins[place].schedule()
        were_over, envs = are_over, copy.deepcopy(envs) if are_over[0] else envs
        seen, rewards, are_over, _, _ = envs.step(actions := envs.action_space.sample())


def test_an_observation_is_not_changed_by_later_steps():
    envs = ib.VectorEnvironment(ib.Recipe(2, 3, 2), num_envs=2)
    kept = copy.deepcopy(first := envs.reset(seed=0)[0])
    for _ in range(12):
        envs.step(envs.action_space.sample(mask=envs.action_masks()))
    np.testing.assert_equal(first, kept)


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        ([0, 99], "action 99 is not legal now in environment 1"),
        ([0, -1], "action -1 is not legal"),
        ([0], "must be 2 integers"),
        ([0, [1]], "must be 2 integers"),
        ([0.0, 0.0], "must be 2 integers"),
    ],
)
def test_one_illegal_action_changes_no_environment(actions, message):
    envs, others = (ib.VectorEnvironment(ib.load("prob1-1"), num_envs=2) for _ in range(2))
    envs.reset()
    others.reset()
    with pytest.raises(ib.InputError, match=message):
        envs.step(actions)
    np.testing.assert_equal(envs.step([0, 0]), others.step([0, 0]))


def test_gymnasiums_statistics_see_each_episodes_value():
    envs = ib.VectorEnvironment(ib.Recipe(2, 2, 2), num_envs=3)
    recorded = gymnasium.wrappers.vector.RecordEpisodeStatistics(envs)
    recorded.reset(seed=0)
    for _ in range(9):
        info = recorded.step(envs.action_space.sample())[4]
    assert info["episode"]["r"].tolist() == [-envs.schedule(n).makespan for n in range(3)]
