"""The rule of least waste: set-up, idling and slowness, tilted by how urgent the job is."""

from typing import NamedTuple

import numpy as np

from ippsbench.problem.objectives import Objective

from ..engine.shop import Array
from .dispatcher import ShopFacts
from .loop import Scoring

# No urgency counts for more than so many mean operations, which keeps the other terms visible.
_MOST_TILT = 1e6


class WasteWeights(NamedTuple):
    """All are positive. A unit of time lost to a slower machine has the weight 1."""

    urgency: float
    setup: float = 0.8
    idle: float = 2.0
    curvature: float = 1.0
    """The power to which work per weight is raised."""
    whole_job: float = 0.05
    """How much a job's whole work counts beside the work that it has left."""
    slack: float = 0.03
    lead_time: float = 1.0
    """A job is expected to take this many times its work."""
    lost: float = 1.0
    """In mean operations, what it costs a job that it can no longer be on time."""
    short_first: float = 0.02
    thrift: float = 1.0
    backlog: float = 0.5
    queue: float = 1.0
    """The share of the usual number of operations that may wait."""
    scarcity: float = 0.5
    """How much a busy machine's time counts beside that of any machine."""
    by_start: float = 0.015
    by_end: float = 0.02
    """The weights of an operation's planned start and of its job's planned end."""
    driving: float = 1.0
    """The weight of a vehicle's time."""


def default_weights(objective: Objective) -> WasteWeights:
    if objective.kind.is_max:
        return WasteWeights(urgency=0.1)
    return WasteWeights(urgency=0.5)


def guided_weights(objective: Objective) -> WasteWeights:
    """Planned times say most of what urgency and slack would."""
    return default_weights(objective)._replace(urgency=0.08, slack=0.003)


class LeastWaste:
    """`starts` may give a planned start for each node, by which the rule is then tilted too."""

    def __init__(self, facts: ShopFacts, objective: Objective, starts: Array | None = None) -> None:
        self._facts, self._kind, job = facts, objective.kind, facts.shop.job
        jobs = len(facts.shop.is_chain)
        on_jobs = objective.kind.on_jobs
        weights = np.array(objective.weights if on_jobs else [1] * jobs, float)
        self._weight = (weights / max(weights.mean(), 1e-9))[job]
        self._origin = np.array(objective.origins if on_jobs else [0] * jobs, float)[job]
        self._whole_work = facts.at_first_nodes(facts.work_left)[job]
        self._planned = np.zeros((2, len(job)))
        if starts is not None:
            ends = np.maximum.reduceat(
                facts.is_performed * starts + facts.time, facts.shop.job_start[:-1]
            )
            self._planned[:] = starts, ends[job]

    def scoring(self, weights: WasteWeights) -> Scoring:
        facts, kind = self._facts, self._kind
        work = (
            facts.shop.option_time * (1 + weights.scarcity * facts.price) / (1 + weights.scarcity)
        )
        least = facts.least_per_node(work)
        latest = self._origin - weights.lead_time * facts.work_left
        tilt = self._tilt(weights, latest) + weights.short_first * least
        tilt += weights.by_start * self._planned[0] + weights.by_end * self._planned[1]
        has_dates = kind.origin == "due" and not kind.is_max
        slack = weights.slack * has_dates
        lost = weights.lost * facts.unit * kind.is_count
        release = facts.rules.release
        spare = facts.at_first_nodes(latest) - release
        return Scoring(
            cost=work + (tilt - least)[facts.node],
            latest=latest,
            idle=float(weights.idle),
            setup=float(weights.setup),
            driving=float(weights.driving),
            slack=float(slack),
            lost=float(lost),
            thrift=float(weights.thrift),
            backlog=float(weights.backlog * facts.unit * facts.graph.size / len(facts.node)),
            admission=facts.at_first_nodes(tilt) + np.where(spare >= 0, slack * spare, lost),
            most_waiting=1 + int(min(weights.queue, 2) * facts.most_waiting),
            taken=facts.taken,
        )

    def _tilt(self, weights: WasteWeights, latest: Array) -> Array:
        """Per node. For a maximum the latest start counts, and for a sum the work per weight."""
        facts, most = self._facts, _MOST_TILT * self._facts.unit
        if self._kind.is_max:
            tilt = weights.urgency * (latest - latest.min())
            return np.asarray(np.where(self._weight > 0, tilt, tilt.max() + most))
        work = facts.work_left + weights.whole_job * self._whole_work + 1e-9
        ratio, power = work / (work.mean() * (self._weight + 1e-9)), min(weights.curvature, 3)
        return np.asarray(np.minimum(weights.urgency * facts.unit * ratio**power / power, most))


def default_scoring(facts: ShopFacts, objective: Objective) -> Scoring:
    return LeastWaste(facts, objective).scoring(default_weights(objective))
