"""The rules that papers use as baselines. No machine waits while an operation is there for it.

The chosen operation then goes to the machine that would end it first.
"""

import numpy as np

from ippsbench import Instance

from ..engine.shop import Array
from .dispatcher import ShopFacts
from .loop import Scoring
from .parameters import AtcsParameters

# Keeps the logarithm finite for a time or a weight of 0.
_TINY = 1e-9


def _non_delay(
    facts: ShopFacts, cost: Array, latest: Array, setup: float = 0, slack: float = 0
) -> Scoring:
    spread = (
        np.ptp(cost)
        + setup * facts.rules.setups.times.max(initial=0)
        + slack * latest.max(initial=0)
    )
    first_cost = facts.at_first_nodes(facts.least_per_node(cost) + slack * np.maximum(0, latest))
    return Scoring(
        cost=cost,
        latest=latest,
        idle=float(spread + 1),
        setup=float(setup),
        driving=0.0,
        slack=float(slack),
        lost=0.0,
        thrift=0.0,
        backlog=0.0,
        admission=first_cost,
        most_waiting=facts.most_waiting,
        taken=facts.taken,
    )


def most_work_remaining(facts: ShopFacts) -> Scoring:
    """An operation's work is its mean time over its machines."""
    counts = np.maximum(1, np.diff(facts.shop.option_start))
    mean = np.bincount(facts.node, facts.shop.option_time, len(counts)) / counts
    return _non_delay(
        facts, -facts.left(mean * facts.is_performed)[facts.node], np.zeros(len(counts))
    )


def most_operations_remaining(facts: ShopFacts) -> Scoring:
    return _non_delay(facts, -facts.left(facts.is_performed)[facts.node], np.zeros(len(facts.time)))


def apparent_tardiness_cost_with_setups(
    facts: ShopFacts, instance: Instance, parameters: AtcsParameters
) -> Scoring:
    """The negated logarithm of Lee, Bhaskaran and Pinedo's index. Slack is net of work left."""
    shop, dates = facts.shop, [job.due for job in instance.jobs if job.due is not None]
    undated = max(dates, default=0) + facts.time.sum()
    due = np.array([undated if job.due is None else job.due for job in instance.jobs], float)
    weight = np.array([float(job.weight) for job in instance.jobs])[shop.job][facts.node]
    setups = facts.rules.setups.times
    mean_setup = max(1, setups.sum() / max(1, np.count_nonzero(setups)))
    return _non_delay(
        facts,
        np.log((shop.option_time + _TINY) / (weight + _TINY)),
        due[shop.job] - facts.work_left,
        setup=1 / (parameters.k2 * mean_setup),
        slack=bool(dates) / (parameters.k1 * facts.unit),
    )
