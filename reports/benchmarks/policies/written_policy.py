"""A rule in place of the network, to show what the training is worth."""

import ippsbench as ib


def most_work_first(observation):
    _, start, _, _, _, _, detour, work_left, _, _ = observation["candidates"].T
    return 5 * (work_left - 4 * start - 3 * detour).T


solve = ib.policy_method(most_work_first, sampled=True, batch=16, graph=False)
