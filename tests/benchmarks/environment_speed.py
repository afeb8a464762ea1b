"""Steps a second on ta01 with random legal actions, for our environments and for two peers.

The peers are left out unless JSSEnv and job-shop-lib are installed.
"""

import random
import time
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import ippsbench as ib

SECONDS, ROUNDS, VECTOR = 1, 5, 256


def any_of(mask):
    legal = mask.nonzero()[0]
    return legal[int(random.random() * len(legal))]


def player(env, choose):
    """A function that plays one episode, and returns its number of steps."""

    def episode():
        env.reset()
        steps, is_over = 0, False
        while not is_over:
            is_over, steps = env.step(choose())[2], steps + 1
        return steps

    return episode


def ours():
    env = ib.Environment(ib.load("ta01js"))
    return player(env, lambda: any_of(env.action_masks()))


def our_vector():
    envs, rng = ib.VectorEnvironment(ib.load("ta01js"), num_envs=VECTOR), np.random.default_rng(0)

    def episodes():
        """Here every episode has the same length."""
        (observation, _), steps, is_over = envs.reset(), 0, False
        while not is_over:
            mask = observation["action_mask"]
            actions = (rng.random(mask.shape, np.float32) + mask).argmax(axis=1)
            observation, _, are_over, _, _ = envs.step(actions)
            steps, is_over = steps + VECTOR, are_over[0]
        return steps

    return episodes


def jssenv():
    from JSSEnv.envs import jss_env

    path = Path(jss_env.__file__).parent / "instances" / "ta01"
    env = jss_env.JssEnv({"instance_path": str(path)})
    return player(env, lambda: any_of(env.get_legal_actions()))


def job_shop_lib():
    from job_shop_lib.benchmarking import load_benchmark_instance
    from job_shop_lib.dispatching import DispatcherObserverConfig
    from job_shop_lib.dispatching.feature_observers import FeatureObserverType
    from job_shop_lib.graphs import build_resource_task_graph
    from job_shop_lib.reinforcement_learning import SingleJobShopGraphEnv

    graph = build_resource_task_graph(load_benchmark_instance("ta01"))
    env = SingleJobShopGraphEnv(graph, [DispatcherObserverConfig(FeatureObserverType.IS_READY)])
    return player(env, lambda: (random.choice(env.dispatcher.available_operations()).job_id, -1))


def rate(episode):
    started, steps = time.perf_counter(), 0
    while time.perf_counter() < started + SECONDS:
        steps += episode()
    return steps / (time.perf_counter() - started)


def steps_a_second():
    """The median of several rounds, in each of which every environment has its turn."""
    entrants = {"ippsbench.Environment": ours(), "ippsbench.VectorEnvironment": our_vector()}
    for name, make in (("JSSEnv", jssenv), ("job-shop-lib", job_shop_lib)):
        if find_spec(name.replace("-", "_")):
            entrants[f"{name} {version(name)}"] = make()
    rounds = [list(map(rate, entrants.values())) for _ in range(ROUNDS)]
    return dict(zip(entrants, np.median(rounds, axis=0).round().tolist(), strict=True))


if __name__ == "__main__":
    print(steps_a_second())
