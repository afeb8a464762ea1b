"""Plays episodes of an environment, at random or all of them."""

import numpy as np


def play(env, seed=0):
    """The observations, and the sum of the rewards, of one episode with random legal actions."""
    rng, (observation, _) = np.random.default_rng(seed), env.reset(seed=seed)
    seen, total, is_over = [observation], 0, False
    while not is_over:
        action = rng.choice(np.flatnonzero(env.action_masks()))
        observation, reward, is_over, _, _ = env.step(action)
        seen.append(observation)
        total += reward
    return seen, total


def take(env, job, operation, machine):
    """Place an operation that is given by its names."""
    _, operations, machines, _, vehicles = env._episodes.batch.arrays["targets"][0].T
    is_named = operations == env.operations.index((job, operation))
    is_named &= (machines == env.instance.machines.index(machine)) & (vehicles < 0)
    return env.step(is_named.nonzero()[0].item())


def offered(env, observation):
    numbers = observation["targets"][observation["action_mask"], 1]
    return sorted({env.operations[number][1] for number in numbers})


def least_value(env):
    """Over every episode. A value never falls, so episodes that cannot win are cut short."""
    best, pending = np.inf, [()]
    while pending:
        actions, value, is_over = pending.pop(), 0, False
        env.reset()
        for action in actions:
            _, reward, is_over, _, _ = env.step(action)
            value -= reward
        if is_over:
            best = min(best, value)
        elif value < best:
            pending += [(*actions, action) for action in np.flatnonzero(env.action_masks())]
    return best
