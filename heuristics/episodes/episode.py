"""The state of one episode, and what its instance adds to an observation."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np

from ippsbench import Instance
from ippsbench.policies.observations import COLUMNS
from ippsbench.problem.objectives import MAKESPAN, Objective

from ..engine.objectives import Objectives, build_objectives
from ..engine.rules import rules_unless_classic
from ..engine.shop import Array, Shop, build_shop, option_nodes
from ..engine.timelines import new_timelines
from ..engine.timetable import Timetable, new_timetable
from ..jit import record_type
from .readiness import Readiness, new_readiness

NONE = -1
"""In place of a node, a machine, a worker or a vehicle."""
_CANDIDATE = record_type(int64="action node option vehicle start end time setup idle")
_JOB = record_type(int64="due destination", float64="weight", bool="has_due")
"""`destination` is the machine that a vehicle was sent to take it to, ahead of its operation."""
_MACHINE = record_type(int64="last_node", float64="demand rate")
_COUNTS = record_type(int64="candidates placed jobs_left")
OUTCOME = record_type(int64="value", float64="reward", bool="is_over")


class Observation(NamedTuple):
    """An episode's part of the arrays that users see, with the columns as named fields."""

    action_mask: Array
    candidates: Array
    targets: Array
    jobs: Array
    machines: Array
    progress: Array
    operations: Array
    placements: Array


class Scales(NamedTuple):
    time: float
    """What ticks are multiplied by in an observation."""
    value: float
    """What values are divided by in a reward."""


class Episode(NamedTuple):
    shop: Shop
    objectives: Objectives
    scales: Scales
    shares: Array
    """Per option, its time divided by the number of its node's options."""
    width: int
    """The actions that each job has."""
    non_delay: bool
    table: Timetable
    readiness: Readiness
    jobs: Array
    machines: Array
    ends: Array
    """Per job, of its placed operations."""
    loads: Array
    counts: Array
    candidates: Array
    candidate_of: Array
    """Per legal action."""
    outcome: Array
    observation: Observation


@cache
def _row_type(table: str, kind: str) -> np.dtype[Any]:
    """Made once, since Numba remembers each record type that it meets."""
    return record_type(**{kind: " ".join(COLUMNS[table])})


def observation_in(arrays: Mapping[str, Array], index: int) -> Observation:
    def named(name: str) -> Array:
        own: Array = arrays[name][index]
        return own.reshape(-1).view(_row_type(name, own.dtype.char)) if name in COLUMNS else own

    return Observation(*map(named, Observation._fields))


class EpisodeSetting:
    """An instance and an objective, as every episode on them needs them. It never changes."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.instance, self._objectives = instance, build_objectives([objective])
        self.shop = shop = build_shop(instance.graph)
        self._rules = rules_unless_classic(instance, MAKESPAN)
        nodes, mean_time = option_nodes(shop), float(shop.option_time.mean()) or 1.0
        self._scales = Scales(1 / mean_time, 10.0**objective.decimals)
        self._shares = shop.option_time / np.diff(shop.option_start)[nodes]
        self._readiness = new_readiness(instance.graph)
        self._jobs = jobs = np.zeros(len(instance.jobs), _JOB)
        jobs["due"] = [job.due or 0 for job in instance.jobs]
        jobs["has_due"] = [job.due is not None for job in instance.jobs]
        jobs["weight"] = [float(job.weight) for job in instance.jobs]
        self._machines = np.zeros(len(instance.machines), _MACHINE)
        self._machines["rate"] = [float(instance.rates.get(m, 1)) for m in instance.machines]
        targets = np.repeat(np.arange(len(shop.job)), np.diff(shop.predecessor_start))
        self.arcs = {
            "precedences": np.array([shop.predecessors, targets]),
            "options": np.array([nodes, shop.option_machine]),
            "option_times": shop.option_time / mean_time,
        }

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def new_episode(
        self, width: int, non_delay: bool, outcome: Array, observation: Observation
    ) -> Episode:
        shop, actions = self.shop, len(observation.action_mask)
        timelines = new_timelines(shop, keeps_empty_gaps=False, fills_gaps=False)
        return Episode(
            shop,
            self._objectives,
            self._scales,
            self._shares,
            width,
            non_delay,
            new_timetable(shop, self._rules, timelines),
            Readiness(*map(np.copy, self._readiness)),
            self._jobs.copy(),
            self._machines.copy(),
            ends=np.zeros(len(self._jobs), np.int64),
            loads=np.zeros(len(self._machines), np.int64),
            counts=np.zeros(1, _COUNTS),
            candidates=np.zeros(actions, _CANDIDATE),
            candidate_of=np.zeros(actions, np.int64),
            outcome=outcome,
            observation=observation,
        )
