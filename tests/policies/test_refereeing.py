import csv
import time
from pathlib import Path

import numpy as np
import pytest

import ippsbench as ib
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.suites import member_named
from ippsbench.problem.fingerprint import fingerprint
from support.commands import EXAMPLES
from support.marks import EPISODES
from support.studies import table_rows

pytestmark = EPISODES
SHOP = ib.generate(ib.Recipe(6, 3, 5, 0.5, 0.3, 0.3, due=1.2, setups=0.3), 1)


def earliest_end(observation):
    return -3 * observation["candidates"][..., 2]


def first_of_the_earliest(observation):
    return np.where(observation["action_mask"], earliest_end(observation), -np.inf).argmax(-1)


@pytest.mark.parametrize("batch", [None, 7])
def test_scores_and_actions_give_the_same_greedy_episode(batch):
    methods = (ib.policy_method(own, batch=batch) for own in (earliest_end, first_of_the_earliest))
    first, second = (ib.solve(SHOP, method, objective="tardiness") for method in methods)
    assert (first.status, first.evaluations, first.method) == ("feasible", 1, "earliest_end")
    assert first.schedule == second.schedule


@pytest.mark.parametrize("batch", [None, 7])
def test_sampling_is_seeded_counted_and_better(batch):
    method = ib.policy_method(earliest_end, sampled=True, batch=batch)
    first, again, other = (ib.solve(SHOP, method, seed=seed, evaluations=60) for seed in (0, 0, 1))
    assert first.schedule == again.schedule != other.schedule
    assert first.evaluations == 60
    assert first.value < ib.solve(SHOP, ib.policy_method(earliest_end)).value


def test_actions_are_drawn_by_the_softmax_of_their_scores():
    jobs = [ib.Job(name, [ib.Operation("1", {"M": 1})], due=0) for name in "AB"]
    firsts = []

    def policy(observation):
        if observation["progress"][0, 2]:
            firsts.extend(observation["operations"][:, 0, 0])
        return np.broadcast_to(np.log([3, 1]), observation["action_mask"].shape)

    shop = ib.Instance("i", jobs, setups={"M": {"A": {"B": 9}, "B": {"A": 9}}})
    method = ib.Method(
        ib.policy_method(policy, sampled=True, batch=500).run, kind="exact", rules="all"
    )
    ib.solve(shop, method, evaluations=2001)
    assert (len(firsts), np.mean(firsts)) == (2001, pytest.approx(0.75, abs=0.04))


def test_a_policy_that_draws_for_itself_follows_the_runs_seed_and_leaves_the_users():
    def draw(observation, model):
        return np.random.choice(observation["action_mask"].nonzero()[0])

    method = ib.policy_method(draw, sampled=True, load=lambda: np.random.seed(0))
    first, again, other = (ib.solve(SHOP, method, seed=seed, evaluations=2) for seed in (1, 1, 2))
    assert first.schedule == again.schedule != other.schedule
    assert np.random.random() == np.random.RandomState(0).random()


def test_the_greedy_episode_comes_first_and_alone():
    batches = []

    def policy(observation):
        batches.append(len(observation["progress"]))
        return earliest_end(observation)

    ib.solve(SHOP, ib.policy_method(policy, sampled=True, batch=4), evaluations=8)
    assert list(dict.fromkeys(batches)) == [1, 4, 3]


def test_a_forgotten_parameter_of_the_model_is_named():
    with pytest.raises(ib.InputError, match=r"argument: 'path'.*--param"):
        ib.solve(SHOP, ib.policy_method(earliest_end, load=lambda path: None))


def test_the_model_loads_before_the_clock_and_anew_for_each_run():
    moments = []

    def load(sign):
        time.sleep(0.3)
        moments.append(time.perf_counter())
        return sign

    method = ib.policy_method(lambda observation, sign: sign * earliest_end(observation), load=load)
    results = []
    for sign in (1, -1):
        results.append(ib.solve(SHOP, method, parameters={"sign": sign}))
        assert results[-1].seconds < time.perf_counter() - moments[-1]
    assert results[0].value < results[1].value


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (lambda mask: mask.argmin(), "is not legal now"),
        (lambda mask: np.zeros(2), "a score for each of the"),
        (lambda mask: (mask, 0.5), "a score for each of the"),
        (lambda mask: None, "a score for each of the"),
        (lambda mask: mask * np.nan, "gave NaN as the score of the legal action 0"),
    ],
)
def test_a_wrong_answer_ends_the_run_with_its_reason(answer, reason):
    result = ib.solve(SHOP, ib.policy_method(lambda seen: answer(seen["action_mask"])))
    assert (result.status, reason in result.reason) == ("error", True)


def test_a_model_of_fixed_shapes_declines_a_larger_shop():
    method = ib.policy_method(lambda seen: np.full(200, -np.inf), sizes=(5, 9, 20, 40, 30, 90))
    statuses = [ib.solve(shop, method).status for shop in (ib.load("prob1-1"), SHOP)]
    assert statuses == ["feasible", "too_large"]


def test_episodes_of_a_users_own_method_are_counted():
    pytest.importorskip("gymnasium")

    def method(task):
        envs = ib.VectorEnvironment(task.instance, num_envs=5)
        envs.reset()
        while not task.should_stop():
            envs.step(envs.action_space.sample())

    result = ib.solve(ib.load("prob1-1"), method, evaluations=15)
    assert (result.evaluations, result.notes) == (15, {"evaluations": "counted by the harness"})


@pytest.mark.usefixtures("results_only")
def test_a_policy_from_the_session_runs_in_a_study_once(tmp_path):
    method = ib.policy_method(lambda seen, model: model * earliest_end(seen), load=lambda: 2)
    ib.solve(SHOP, method)
    first, again = (ib.run([SHOP], [method], out=tmp_path, jobs=1) for _ in range(2))
    assert first["status"].tolist() == ["feasible"]
    assert first["seconds"].tolist() == again["seconds"].tolist()


@pytest.mark.usefixtures("results_only")
def test_a_worker_loads_the_model_before_every_runs_clock(tmp_path):
    def load():
        from ippsbench.methods.metering import meter_for

        assert meter_for(SHOP) is None, "the run has begun"

    method = ib.policy_method(lambda seen, model: earliest_end(seen), load=load)
    runs = ib.run([SHOP], [method], out=tmp_path, jobs=1, seeds=2)
    assert runs["status"].tolist() == ["feasible"] * 2


def test_the_training_example_is_short():
    assert len((EXAMPLES / "learned_policy.py").read_text().splitlines()) < 60


def test_the_learned_results_are_the_published_ones_for_those_very_shops(data):
    with (data / "values" / "learned.csv").open() as file:
        published = list(csv.DictReader(file))
    carried = bundled_table("values/learned.csv")
    assert [{key: row[key] for key in published[0]} for row in carried] == published
    for name, own in {row["instance"]: row["fingerprint"] for row in carried}.items():
        suite, member = member_named(name)
        assert fingerprint(ib.load(data / suite.repository.split("/")[1] / member.pin.path)) == own


def test_any_run_on_such_a_shop_is_shown_beside_each_source(cli, monkeypatch):
    rows = [
        {"fingerprint": fingerprint(ib.load(name)), "method": method, "makespan": value}
        | {"episodes": "1", "source": f"{method}'s files"}
        for name, method, value in (("prob1-1", "net", "21"), ("prob2-1", "tree", "99"))
    ]
    tables = {"values/learned.csv": rows, "values/engines.csv": []}
    monkeypatch.setattr("ippsbench.catalog.engines.bundled_table", tables.get)
    assert cli("run", "prob1-1", "prob2-1", "--methods=cpsat", "--out=o", "--figures=0")[0] == 0
    published = [row for row in table_rows(Path("o/engines.md")) if row[0].endswith("(published)")]
    assert [(row[0], row[1], row[-2]) for row in published] == [
        ("net (published)", "2.00", "1 episode"),
        ("tree (published)", "2.00", "1 episode"),
    ]
