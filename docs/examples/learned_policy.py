"""Trains a small network on generated shops. Usage: learned_policy.py WEIGHTS.npy GENERATIONS"""

import sys

import numpy as np

import ippsbench as ib


def policy(observation, weights):
    """Score each action, in a batch of environments that may each have their own weights."""
    time, start, end, _, idle, wait, detour, work, steps, _ = observation["candidates"].T
    machines, machine = observation["machines"], observation["targets"][..., 2]
    finish = np.maximum(machines[..., 0], 0) + machines[..., 2]
    pressure = np.take_along_axis(finish / (1 + finish.max(1, keepdims=True)), machine, 1).T
    shares = work / (1 + work.max(0)), steps / (1 + steps.max(0)), pressure
    inputs = np.array([*np.log1p([time, start, end, idle, wait, detour]), *shares]).T
    hidden = np.tanh(inputs @ weights[..., :-2, :] + weights[..., -2:-1, :])
    return 10 * (hidden @ weights[..., -1, :, None])[..., 0]


def makespans(shop, population, rng):
    """Play one sampled episode with each member of the population."""
    envs = ib.VectorEnvironment(shop, num_envs=len(population), graph=False)
    (observation, _), totals, is_running = envs.reset(), 0, np.ones(len(population), bool)
    while is_running.any():
        mask = observation["action_mask"]
        scores = policy(observation, population) + rng.gumbel(size=mask.shape[1])
        observation, rewards, is_over, _, _ = envs.step(np.where(mask, scores, -np.inf).argmax(1))
        totals, is_running = totals - rewards * is_running, is_running & ~is_over
    return totals


def train(generations):
    """An evolution strategy: move towards the random changes that gave the shorter schedules."""
    rng = np.random.default_rng(0)
    weights = rng.normal(0, 0.2, (11, 12))  # 9 inputs, a bias and an output for each of 12 units
    for seed, rate in enumerate(np.linspace(0.3, 0, generations)):
        jobs, machines, operations = rng.integers((6, 4, 4), (16, 11, 9))
        routing, branching = rng.uniform(0.1, 0.5), rng.choice([0, 0, 0.3])
        recipe = ib.Recipe(jobs, machines, operations, routing, branching, branching)
        changes = rng.normal(size=(24, *weights.shape))
        changes = np.concatenate([changes, -changes])
        found = makespans(ib.generate(recipe, seed), np.float32(weights + 0.1 * changes), rng)
        gains = np.sign(found - found[:, None]).mean(1)
        weights += rate * np.tensordot(gains, changes, 1) / len(gains)
    return np.float32(weights)


greedy = ib.policy_method(policy, load=np.load, batch=1, graph=False)
sampled = ib.policy_method(policy, load=np.load, batch=16, graph=False, sampled=True)

if __name__ == "__main__":
    np.save(sys.argv[1], train(int(sys.argv[2])))
