"""What guides the annealing where vehicles are few.

A change may send other vehicles on every later trip, so its effect on the value is erratic, and
tails say nothing. The fleet's driving and the jobs' mean end change smoothly, so they are added to
the energy. A move that adds much driving is refused before the rest is timed.
"""

from ..engine.rules import Resources
from ..jit import inlined, unsigned
from .sequence import TimedSequence


@inlined
def fleet_slope(resources: Resources, sequence: TimedSequence, jobs: int) -> float:
    prices, free, ends = sequence.fleet_prices[0], sequence.now.free, 0
    for job in range(unsigned(jobs)):
        ends += free[job]
    return float(prices["driving"] * free[resources.stop] + prices["job_end"] * ends)


@inlined
def expected_rise(resources: Resources, sequence: TimedSequence, number: int) -> float:
    """From the driving up to a checkpoint past the trial's changes."""
    prices, driven = sequence.fleet_prices[0], sequence.now.free[resources.stop]
    added = driven - sequence.checkpoints.free[number, resources.stop]
    return float(prices["lookout"] * added)
