import copy
import pickle
import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from support.agreement import in_users_unit
from support.episodes import least_value, offered, play, take
from support.fronts import objectives_of
from support.instances import brute_force, instances
from support.marks import EPISODES, slow
from support.wild import wild_full_shops, wild_shift_shops, wild_shops, wild_staffed_shops

gymnasium = pytest.importorskip("gymnasium")
pytestmark = EPISODES

SMALL = (60, 3000)
ANY = instances() | wild_shops() | wild_full_shops() | wild_staffed_shops() | wild_shift_shops()
TINY = [
    instances(most_nodes=5),
    wild_full_shops(most_nodes=4, totals=SMALL),
    slow(wild_staffed_shops(most_nodes=3, totals=SMALL)),
    slow(wild_shift_shops(most_nodes=3)),
]
RECIPES = [
    ib.Recipe(4, 3, 5, routing=0.4, sequence=0.4, process=0.4, assembly=True),
    ib.Recipe(3, 4, 4, 0.3, 0.3, 0.3, setups=0.3, transport=0.4, workers=3, skills=0.6, vehicles=2),
]


def some_objective(shop, data):
    names = objectives_of(shop) if shop.graph.horizon() < 10**9 else ["makespan"]
    return data.draw(st.sampled_from(names))


@given(ANY, st.booleans(), st.data())
def test_every_episode_is_a_valid_schedule_worth_minus_its_rewards(shop, non_delay, data):
    env = ib.Environment(shop, objective := some_objective(shop, data), non_delay=non_delay)
    for seed in range(3):
        seen, total = play(env, seed)
        assert ib.check(shop, env.schedule()) == []
        assert -total == pytest.approx(ib.evaluate(shop, env.schedule())[objective], rel=1e-12)
        assert all(observation in env.observation_space for observation in seen)
        assert not seen[-1]["action_mask"].any()


@pytest.mark.parametrize("shops", TINY, ids=["classic", "full", "staffed", "shifts"])
@given(data=st.data())
def test_some_episode_is_optimal(shops, data):
    objective = some_objective(shop := data.draw(shops), data)
    optimum = in_users_unit(shop, brute_force(shop, objective))
    assert least_value(ib.Environment(shop, objective, graph=False)) == pytest.approx(optimum)


@given(ANY)
def test_a_candidate_tells_the_times_that_it_then_gets(shop):
    env, rng = ib.Environment(shop), np.random.default_rng(0)
    (observation, _), is_over, told = env.reset(), False, {}
    modes = [time for n in range(shop.graph.size) for *_, time in shop.graph.modes(n)]
    while not is_over:
        action = rng.choice(np.flatnonzero(observation["action_mask"]))
        _, operation, machine, worker, vehicle = observation["targets"][action]
        if vehicle < 0 <= operation:
            times = (observation["candidates"][action, 1:3] + observation["progress"][0]).tolist()
            names = shop.machines[machine], shop.workers[worker] if worker >= 0 else None
            told[env.operations[operation]] = names, np.multiply(times, np.mean(modes) or 1)
        observation, _, is_over, _, _ = env.step(action)
    assert len(told) == len(env.schedule().entries)
    for entry in env.schedule():
        names, times = told[entry[:2]]
        assert names == (entry.machine, entry.worker)
        assert times == pytest.approx(entry[3:], rel=1e-5)


def two_jobs():
    cut, mill = ib.Operation("cut", {"saw": 2, "laser": 4}), ib.Operation("mill", {"mill": 6})
    return ib.Instance(
        "shop",
        [ib.Job("A", [cut, mill], due=12, weight=3), ib.Job("B", [cut, mill], release=1)],
        ["saw", "laser", "mill"],
        setups={"saw": {"A": {"B": 1}}},
        rates={"mill": 5},
    )


def test_each_column_holds_what_the_manual_says():
    env = ib.Environment(two_jobs(), "flow-time")
    env.reset()
    seen, reward, *_ = take(env, "A", "cut", "saw")
    # The mean time is 4, and B's cut could start on the laser at 1.
    assert (reward, seen["action_mask"].tolist()) == (-6, [True, False, True, True])
    assert (seen["candidates"] * [4, 4, 4, 4, 4, 4, 4, 4, 1, 1]).tolist() == [
        [6, 1, 7, 0, 2, 0, 0, 6, 1, 0],
        [0] * 10,
        [2, 2, 4, 1, 0, 2, 0, 8, 2, 0],
        [4, 0, 4, 0, 1, 0, 2, 10, 2, 0],
    ]
    assert seen["targets"][:, :3].tolist() == [[0, 1, 2], [-1] * 3, [1, 2, 0], [1, 2, 1]]
    assert (seen["jobs"] * [4, 4, 1, 4, 1, 1]).tolist() == [[1, 6, 1, 11, 1, 3], [0, 8, 2, 0, 0, 1]]
    assert (seen["machines"] * [4, 4, 4, 1, 1]).tolist() == [
        [1, 2, 1, 1, 1],
        [-1, 0, 2, 1, 1],
        [-1, 0, 12, 1, 5],
    ]
    assert seen["progress"].tolist() == [0.25, 0.5, 0.25]
    assert seen["precedences"].tolist() == [[0, 2], [1, 3]]
    assert seen["options"].tolist() == [[0, 0, 1, 2, 2, 3], [0, 1, 2, 0, 1, 2]]
    assert (4 * seen["option_times"]).tolist() == [2, 4, 6, 2, 4, 6]
    seen = take(env, "B", "cut", "saw")[0]
    assert (seen["operations"][1:3] * [1, 1, 4, 4]).tolist() == [[0, 0, 6, 0], [1, 0, 2, 5]]
    assert seen["placements"].tolist() == [[0, -1], [-1, -1], [0, 0], [-1, -1]]


def test_only_the_earliest_actions_are_offered_without_delay():
    env = ib.Environment(two_jobs(), non_delay=True)
    assert env.reset()[0]["action_mask"].tolist() == [True, True, False, False]


def test_an_operation_rules_out_only_the_branches_that_it_must():
    steps = [ib.Operation(name, {"M": 1}, after=[]) for name in "abc"]
    job = ib.Job("J", [*steps, ib.Operation("d", {"M": 1}, after=["a"])], [[["a"], ["b"], ["c"]]])
    env = ib.Environment(ib.Instance("i", [job]))
    assert offered(env, env.reset()[0]) == ["a", "b", "c", "d"]
    seen = take(env, "J", "d", "M")[0]
    assert (offered(env, seen), seen["operations"][:, 1].tolist()) == (["b", "c"], [1, 0, 0, 0])
    assert take(env, "J", "c", "M")[2]


def test_a_shop_that_may_perform_nothing_takes_one_step():
    steps = [ib.Operation("a", {"M": 1}), ib.Operation("skip", {}, dummy=True)]
    env = ib.Environment(ib.Instance("i", [ib.Job("J", steps, [[["a"], ["skip"]]])]))
    seen, total = play(env)
    assert (len(seen), total, env.schedule().entries) == (2, 0, ())


def test_sending_a_job_ahead_reaches_what_placing_alone_cannot():
    """The vehicle must bring A first, as B is not ready, but the machine must take B first."""
    jobs = [
        ib.Job("A", [ib.Operation("1", {"M": 10})], due=15),
        ib.Job("B", [ib.Operation("1", {"M": 1})], release=2, due=5),
        ib.Job("C", [ib.Operation("1", {"N": 1})], release=4, due=7),
    ]
    trips = {"initial_transport": {"M": 2, "N": 2}, "downtime": {"M": [(0, 4)]}}
    shop = ib.Instance("i", jobs, vehicles=1, **trips)
    assert least_value(ib.Environment(shop, "tardiness")) == brute_force(shop, "tardiness") == 0
    assert least_value(ib.Environment(shop, "tardiness", non_delay=True)) > 0


@pytest.mark.parametrize("action", [1, -1, -4, 4, 2**70, 0.0, "0", None, False, [0]])
def test_an_illegal_action_is_refused_and_changes_nothing(action):
    env, other = ib.Environment(two_jobs()), ib.Environment(two_jobs())
    for own in (env, other):
        own.reset()
        own.step(0)
    with pytest.raises(ib.InputError, match=r"is not legal now; the action mask allows 0, 2, 3$"):
        env.step(action)
    np.testing.assert_equal(env.step(2), other.step(2))


def test_steps_and_schedules_out_of_turn_are_refused():
    env = ib.Environment(two_jobs())
    for early in (lambda: env.step(0), env.schedule):
        with pytest.raises(ib.InputError, match=r"call reset\(\) first"):
            early()
    with pytest.raises(ib.InputError, match="takes no options"):
        env.reset(options={"instance": two_jobs()})
    env.reset()
    with pytest.raises(ib.InputError, match="not over"):
        env.schedule()
    play(env)
    with pytest.raises(ib.InputError, match="the episode is over"):
        env.step(0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"instance": []}, "is empty"),
        ({"instance": "prob1-1"}, "see load"),
        ({"instance": ib.Recipe(), "objective": "tardiness"}, "needs due dates"),
        ({"instance": ib.Recipe(), "objective": ["makespan"]}, "one name"),
        ({"instance": ib.Recipe(), "sizes": (1,) * 6}, "more than the given"),
        ({"instance": ib.Recipe(), "render_mode": "human"}, "no render mode"),
        ({"instance": ib.Recipe(), "sizes": 7}, "another environment's"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(ib.InputError, match=message):
        ib.Environment(**arguments)


@pytest.mark.parametrize("non_delay", [False, True])
@pytest.mark.parametrize(
    "source",
    [
        lambda: ib.load("prob2-2"),
        lambda: ib.generate(ib.Recipe(1, 3, 4, routing=0.5)),
        lambda: ib.generate(ib.Recipe(1, 1, 1)),
        lambda: [two_jobs(), ib.load("prob1-1"), ib.load("prob3-1")],
        *(lambda own=own: own for own in RECIPES),
    ],
)
def test_gymnasiums_checker_has_no_complaint(source, non_delay):
    from gymnasium.utils.env_checker import check_env

    with warnings.catch_warnings(action="error"):
        check_env(ib.Environment(source(), non_delay=non_delay), skip_render_check=True)


@pytest.mark.parametrize("recipe", RECIPES)
def test_each_reset_draws_a_fresh_shop_that_the_seed_fixes(recipe):
    env, drawn = ib.Environment(recipe), []
    for seed in (*range(20), 0):
        seen, _ = play(env, seed)
        assert ib.check(env.instance, env.schedule()) == []
        np.testing.assert_equal(seen, play(ib.Environment(env.instance, sizes=env.sizes), seed)[0])
        drawn.append(env.instance.name)
    assert (len(set(drawn)), drawn[-1]) == (20, drawn[0])


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_goes_on_by_itself(clone):
    env = ib.Environment(RECIPES[1])
    env.reset(seed=1)
    env.step(env.action_space.sample())
    other, before, steps = clone(env), env.action_masks(), []
    while other.action_masks().any():
        steps.append((action := other.action_space.sample(), other.step(action)))
    assert (env.action_masks() == before).all()
    for action, answer in steps:
        np.testing.assert_equal(env.step(action), answer)
    assert type(clone(env.action_space)) is gymnasium.spaces.Discrete


def test_without_gymnasium_only_its_use_fails():
    code = "import sys; sys.modules['gymnasium'] = None; from ippsbench import *; Environment(0)"
    errors = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert "InputError: an environment needs an optional extra" in errors
