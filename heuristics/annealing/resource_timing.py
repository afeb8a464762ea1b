"""The part of timing a position that concerns its vehicle and its worker."""

from ..engine.rules import Resources
from ..engine.timing import first_pickup
from ..jit import inlined, signed, unsigned
from .sequence import NONE, TimedSequence


@inlined
def fetch_job(
    resources: Resources,
    sequence: TimedSequence,
    position: int,
    arrives: int,
    keeps: bool,
    tie: int,
) -> int:
    """When the job is there, given when it `arrives` if a vehicle is at hand."""
    step, (free, row, last) = sequence.steps[position], sequence.now
    job = step["job"]
    time = arrives - free[job]
    if not time or resources.stop == resources.first_vehicle:
        if keeps:
            sequence.trips[position]["vehicle"] = NONE
        return arrives
    chosen, there = first_pickup(resources, free, row, free[job], row[job])
    vehicle, departure = unsigned(chosen), max(there, free[job])
    if keeps:
        trip = sequence.trips[position]
        waited_for = chosen if there + tie > free[job] else signed(job)
        trip["vehicle"], trip["departure"] = chosen, departure
        trip["waited_for"], trip["cause"] = waited_for, last[waited_for]
        last[vehicle] = position
    free[unsigned(resources.stop)] += there - free[vehicle] + time
    free[vehicle], row[vehicle] = departure + time, step["machine"]
    return signed(departure + time)


@inlined
def worker_is_free(sequence: TimedSequence, position: int) -> int:
    worker = sequence.steps[position]["worker"]
    return signed(0) if worker == NONE else signed(sequence.now.free[unsigned(worker)])


@inlined
def hold_worker(
    sequence: TimedSequence, position: int, others_ready: int, end: int, keeps: bool, tie: int
) -> None:
    """Comes after the cause has been noted for the job and the machine."""
    step, (free, _, last) = sequence.steps[position], sequence.now
    if step["worker"] != NONE:
        worker = unsigned(step["worker"])
        if keeps:
            if free[worker] + tie > others_ready:
                step["waited_for"], step["cause"] = worker, last[worker]
            last[worker] = position
        free[worker] = end
