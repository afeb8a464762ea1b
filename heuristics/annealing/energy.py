"""The energy that the annealing lowers: one objective's value, or a weighted sum of several."""

import math
from typing import NamedTuple

from ..engine.objectives import LEAD, add_up_loads, value_of
from ..engine.rules import Resources
from ..engine.shop import Array
from ..engine.timing import job_end
from ..jit import inlined
from .fleet import fleet_slope
from .problem import Problem
from .sequence import TimedSequence
from .timing import HOPELESS, TIMED, try_timing

# The largest load has plateaus, so this share of the loads' root mean square is added to it.
_LOAD_SLOPE, _LOAD_SLOPE_IN_A_SUM = 0.5, 0.3


class Scalarisation(NamedTuple):
    """A unit of an objective costs its `weight`, and past its `level` also its `penalty`."""

    weight: Array
    level: Array
    penalty: Array
    is_only_lead_timed: bool
    values: Array
    """Of the trial."""


@inlined
def _read_job_ends(problem: Problem, sequence: TimedSequence, ends: Array) -> None:
    for job in range(len(problem.shop.is_chain)):
        ends[job] = job_end(problem.rules, sequence.now.free[job], sequence.now.row[job])


@inlined
def _read_loads(problem: Problem, sequence: TimedSequence, loads: Array) -> float:
    """Return their root mean square."""
    add_up_loads(problem.shop, sequence.trial.option, loads)
    squares, machines = 0.0, len(problem.shop.machine_start) - 1
    for machine in range(machines):
        squares += float(loads[machine]) ** 2
    return math.sqrt(squares / machines)


@inlined
def value_and_energy(
    problem: Problem,
    resources: Resources | None,
    sequence: TimedSequence,
    amounts: Array,
    mean_time: float,
) -> tuple[int, float]:
    """The lead's value for the trial as last timed, and that with a slope across its plateaus."""
    kinds, weights, origins = problem.objectives
    slope = 0.0
    if kinds[LEAD]["on_jobs"]:
        _read_job_ends(problem, sequence, amounts)
        for job in range(kinds[LEAD]["terms"] * kinds[LEAD]["is_count"]):
            late = max(0, amounts[job] - origins[LEAD, job])
            slope += weights[LEAD, job] * late / (late + 3 * mean_time)
        if resources is not None:
            slope += fleet_slope(resources, sequence, len(problem.shop.is_chain))
    else:
        slope = _LOAD_SLOPE * _read_loads(problem, sequence, amounts) * kinds[LEAD]["is_max"]
    value = value_of(problem.objectives, LEAD, amounts)
    return value, value + slope


@inlined
def _cost(scalarisation: Scalarisation, row: int) -> float:
    weight, level, penalty, _, values = scalarisation
    return float(weight[row] * values[row] + penalty[row] * max(0, values[row] - level[row]))


@inlined
def _value_at_cost(scalarisation: Scalarisation, row: int, cost: float) -> float:
    weight, level = scalarisation.weight[row], scalarisation.level[row]
    if cost <= weight * level:
        return float(cost / weight)
    return float(level + (cost - weight * level) / (weight + scalarisation.penalty[row]))


@inlined
def scalarised_energy(
    problem: Problem,
    sequence: TimedSequence,
    scalarisation: Scalarisation,
    amounts: Array,
    lead_value: int,
    allowed: float,
) -> float:
    """The trial's, or infinity as soon as it is seen to be more than is allowed."""
    objectives, values, energy = problem.objectives, scalarisation.values, 0.0
    slope = _LOAD_SLOPE_IN_A_SUM * _read_loads(problem, sequence, amounts)
    for row in range(len(values)):
        if not objectives.kinds[row]["on_jobs"]:
            values[row] = value_of(objectives, row, amounts)
            own_slope = slope * objectives.kinds[row]["is_max"]
            energy += _cost(scalarisation, row) + scalarisation.weight[row] * own_slope
    if not objectives.kinds[LEAD]["on_jobs"]:
        return energy
    # Timing can end early only if nothing but the lead's value is asked of it.
    changed = sequence.log.extent[0]["last"]
    last = changed if scalarisation.is_only_lead_timed else len(sequence.steps)
    limit = _value_at_cost(scalarisation, LEAD, allowed - energy)
    value = try_timing(
        problem, problem.rules.resources, sequence, last, lead_value, limit, math.inf
    )
    if value == HOPELESS:
        return math.inf
    _read_job_ends(problem, sequence, amounts)
    for row in range(len(values)):
        if objectives.kinds[row]["on_jobs"]:
            values[row] = value_of(objectives, row, amounts) if value == TIMED else value
            energy += _cost(scalarisation, row)
    return energy
