"""The referee's check of a schedule. It reads the instance as given and nothing a method uses."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from ippsbench.errors import InputError, quoted
from ippsbench.problem.gaps import Drive, Gap, drives_in, setups_in, trips_in
from ippsbench.problem.instance import Instance, Job, Operation, clock_of, require_instance
from ippsbench.problem.pauses import Pauses
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.units import to_text, to_user


class Violation(NamedTuple):
    """One way in which a schedule breaks a rule, as `check` reports it.

    Attributes:
        rule: The kind of fault: "unknown operation", "duplicate", "time", "negative start",
            "ineligible machine", "duration", "missing operation", "missing branch",
            "several branches", "precedence", "job overlap", "machine overlap", "release",
            "set-up", "transport", "downtime", "missing worker", "ineligible worker",
            "worker overlap", "missing vehicle", "unknown vehicle", "needless vehicle",
            "departure", "arrival", "vehicle overlap", "empty drive", "break" or "pause".
        message: A sentence that names the operations concerned, with times in your unit.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})])])
        >>> print(ib.check(shop, ib.Schedule([]))[0])
        missing operation: operation 'cut' of job 'A' is not scheduled
    """

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


def check(instance: Instance, schedule: Schedule) -> list[Violation]:
    """Find every rule of an instance that a schedule breaks.

    The check shares no logic with the methods, so it can judge a schedule from any source. A
    schedule that is not valid raises no error.

    Args:
        instance: The instance whose rules apply.
        schedule: The schedule to check, with its times in the instance's ticks (see `Entry`).

    Returns:
        A `Violation` for each fault. An empty list means that the schedule is valid.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})])])
        >>> ib.check(shop, ib.Schedule([("A", "cut", "saw", 0, 3)]))
        []
        >>> print(ib.check(shop, ib.Schedule([("A", "cut", "saw", 0, 2)]))[0])
        duration: operation 'cut' of job 'A' takes 3 on machine 'saw' but is given 2
    """
    checker = _Checker(instance)
    return list(checker.violations(schedule))


def require_valid(instance: Instance, schedule: Schedule) -> None:
    require_instance(instance)
    if not isinstance(schedule, Schedule):
        raise InputError(f"the schedule must be a Schedule, not {type(schedule).__name__}")
    refuse_violations(instance, schedule, "the schedule is not valid")


def refuse_violations(instance: Instance, schedule: Schedule, complaint: str) -> None:
    if violations := check(instance, schedule):
        raise InputError(f"{complaint}: {violations[0]}")


def _name(entry: Entry) -> str:
    return f"operation {quoted(entry.operation)} of job {quoted(entry.job)}"


def _place(entry: Entry | None) -> str:
    return f"machine {quoted(entry.machine)}" if entry else "the station"


def _trip_name(trip: Gap) -> str:
    return f"the trip from {_place(trip.before)} to {_name(trip.after)}"


class _Checker:
    def __init__(self, instance: Instance) -> None:
        self.instance, self._pauses, self._clock = instance, Pauses(instance), clock_of(instance)
        self._has_breaks = "breaks" in instance.rules
        self.placed: dict[str, dict[str, Entry]] = {job.name: {} for job in instance.jobs}

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        yield from self._entries_match_options(schedule)
        on_machine = defaultdict(list)
        for job in self.instance.jobs:
            placed = self.placed[job.name]
            yield from self._one_whole_plan(job, placed)
            yield from self._predecessors_end_first(job, placed)
            if not self.instance.assembly:
                for clash in self._clashes(placed.values()):
                    yield Violation("job overlap", f"{clash}; a job does one operation at a time")
            for entry in placed.values():
                on_machine[entry.machine].append(entry)
        for machine, entries in on_machine.items():
            for clash in self._clashes(entries):
                yield Violation("machine overlap", f"on machine {quoted(machine)}, {clash}")
        if self.instance.rules:
            entries = [entry for placed in self.placed.values() for entry in placed.values()]
            yield from self._jobs_are_released()
            yield from self._machines_are_set_up(entries)
            yield from self._jobs_have_arrived(entries)
            yield from self._machines_and_workers_are_up(entries)
            yield from self._workers_do_one_thing(entries)
            yield from self._trips_have_vehicles(entries)
            yield from self._vehicles_do_one_thing(entries)

    def _starts(self, entry: Entry) -> str:
        return (
            f"{_name(entry)} starts at {self._time(entry.start)} on machine {quoted(entry.machine)}"
        )

    def _jobs_are_released(self) -> Iterator[Violation]:
        for job in self.instance.jobs:
            for entry in self.placed[job.name].values():
                if 0 <= entry.start < job.release:
                    message = (
                        f"{self._starts(entry)}, before its job's release at "
                        f"{self._time(job.release)}"
                    )
                    yield Violation("release", message)

    def _machines_are_set_up(self, entries: list[Entry]) -> Iterator[Violation]:
        for before, entry, since, time in setups_in(self.instance, entries):
            if entry.start < (until := self._set_up_by(entry, since, time)):
                which = f"set-up after {_name(before)}" if before else "initial set-up"
                yield Violation("set-up", self._too_soon(entry, which, until, time))

    def _set_up_by(self, entry: Entry, since: int, time: int) -> int:
        # A machine that no operation can use may never work at all.
        if self._has_breaks and entry.machine in self._usable:
            return self._pauses.worked_until([entry.machine], since, time)
        return since + time

    @cached_property
    def _usable(self) -> set[str]:
        return {m for job in self.instance.jobs for op in job.operations for m in op.options}

    def _jobs_have_arrived(self, entries: list[Entry]) -> Iterator[Violation]:
        for before, entry, since, time in trips_in(self.instance, entries):
            if entry.start < since + time:
                which = f"trip from machine {quoted(before.machine)}" if before else "initial trip"
                yield Violation("transport", self._too_soon(entry, which, since + time, time))

    def _too_soon(self, entry: Entry, which: str, until: int, time: int) -> str:
        lasts = f"takes {self._span(time)} and lasts until {self._time(until)}"
        return f"{self._starts(entry)}, but the {which} {lasts}"

    def _machines_and_workers_are_up(self, entries: list[Entry]) -> Iterator[Violation]:
        for entry in entries if self.instance.downtime else ():
            for name in filter(None, (entry.machine, self._worker_of(entry))):
                windows = self.instance.downtime.get(name, ())
                index = bisect_right(windows, entry.start, key=lambda window: window[1])
                if index < len(windows) and windows[index][0] < entry.end:
                    start, end = map(self._time, windows[index])
                    which = "its downtime"
                    if name != entry.machine:
                        which = f"the downtime of worker {quoted(name)}"
                    message = f"{self._starts(entry)} and overlaps {which} from {start} to {end}"
                    yield Violation("downtime", message)

    def _worker_of(self, entry: Entry) -> str | None:
        """In a shop without workers, a name is only a remark."""
        return entry.worker if "workers" in self.instance.rules else None

    def _workers_do_one_thing(self, entries: list[Entry]) -> Iterator[Violation]:
        by_worker = defaultdict(list)
        for entry in entries if "workers" in self.instance.rules else ():
            if entry.worker is not None:
                by_worker[entry.worker].append(entry)
        for worker, own in by_worker.items():
            for clash in self._clashes(own):
                yield Violation("worker overlap", f"with worker {quoted(worker)}, {clash}")

    def _trips_have_vehicles(self, entries: list[Entry]) -> Iterator[Violation]:
        if not (fleet := self.instance.vehicles):
            return
        trips = {trip.after[:2]: trip for trip in trips_in(self.instance, entries)}
        for entry in entries:
            if trip := trips.get(entry[:2]):
                yield from self._trip_is_made(trip, fleet)
            elif entry.vehicle is not None:
                message = (
                    f"{_name(entry)} names vehicle {quoted(entry.vehicle)}, but its job needs no "
                    f"trip that takes time to reach machine {quoted(entry.machine)}"
                )
                yield Violation("needless vehicle", message)

    def _trip_is_made(self, trip: Gap, fleet: int) -> Iterator[Violation]:
        entry, vehicle, departure = trip.after, trip.after.vehicle, trip.after.departure
        if vehicle is None or departure is None:
            lacks = "no vehicle" if vehicle is None else "no departure"
            yield Violation("missing vehicle", f"{_trip_name(trip)} has {lacks}")
            return
        if not re.fullmatch("[1-9][0-9]{0,9}", vehicle) or int(vehicle) > fleet:
            message = (
                f"{_trip_name(trip)} names vehicle {quoted(vehicle)}, not one from 1 to {fleet}"
            )
            yield Violation("unknown vehicle", message)
        if type(departure) is not int:
            yield Violation("time", f"{_trip_name(trip)} has a departure between ticks")
            return
        if departure < trip.since:
            times = f"{self._time(departure)}, before the job is ready at {self._time(trip.since)}"
            yield Violation("departure", f"{_trip_name(trip)} leaves at {times}")
        if departure + trip.time > entry.start:
            arrival = departure + trip.time
            message = self._too_soon(entry, f"trip of vehicle {vehicle}", arrival, trip.time)
            yield Violation("arrival", message)

    def _vehicles_do_one_thing(self, entries: list[Entry]) -> Iterator[Violation]:
        for vehicle, drives in drives_in(self.instance, entries).items():
            for drive in drives:
                if 0 <= drive.departure < drive.free_since + drive.empty_time:
                    yield self._vehicle_is_late(vehicle, drive)

    def _vehicle_is_late(self, vehicle: str, drive: Drive) -> Violation:
        leaves = (
            f"vehicle {quoted(vehicle)} leaves at {self._time(drive.departure)} on "
            f"{_trip_name(drive.trip)}"
        )
        if drive.previous and drive.departure < drive.free_since:
            busy = f"carries job {quoted(drive.previous.job)} until {self._time(drive.free_since)}"
            return Violation("vehicle overlap", f"{leaves}, but it {busy}")
        return Violation(
            "empty drive",
            f"{leaves}, but its empty drive from {_place(drive.previous)} takes "
            f"{self._span(drive.empty_time)} and lasts until "
            f"{self._time(drive.free_since + drive.empty_time)}",
        )

    def _time(self, ticks: int) -> str:
        if self._clock:
            return self._clock.text(to_user(ticks, self.instance.decimals))
        return self._span(ticks)

    def _span(self, ticks: int) -> str:
        unit = f" {self._clock.unit}" if self._clock else ""
        return to_text(ticks, self.instance.decimals) + unit

    def _entries_match_options(self, schedule: Schedule) -> Iterator[Violation]:
        known = {job.name: {op.name: op for op in job.operations} for job in self.instance.jobs}
        for entry in schedule:
            job, name, machine, start, end = entry
            operation = known[job].get(name) if job in known else None
            if operation is None or operation.dummy:
                yield Violation("unknown operation", f"the instance has no {_name(entry)}")
            elif name in self.placed[job]:
                yield Violation("duplicate", f"{_name(entry)} is scheduled more than once")
            elif type(start) is not int or type(end) is not int:
                yield Violation("time", f"{_name(entry)} has a start or end between ticks")
            else:
                self.placed[job][name] = entry
                if start < 0:
                    message = f"{_name(entry)} starts at {self._time(start)}, before time 0"
                    yield Violation("negative start", message)
                if machine not in operation.options:
                    message = f"{_name(entry)} cannot run on machine {quoted(machine)}"
                    yield Violation("ineligible machine", message)
                elif (
                    self.instance.workers
                    or self._has_breaks
                    or end - start != operation.options[machine]
                ):
                    yield from self._takes_its_time(operation, entry)

    def _takes_its_time(self, operation: Operation, entry: Entry) -> Iterator[Violation]:
        worker = self._worker_of(entry)
        time = operation.time_on(entry.machine, worker)
        if time is not None and self._has_breaks:
            yield from self._pauses_for_breaks(operation, entry, time)
            return
        if time == entry.end - entry.start:
            return
        where = f"on machine {quoted(entry.machine)}"
        if time is not None:
            where += f" with worker {quoted(worker)}" * (worker is not None)
            given = self._span(entry.end - entry.start)
            message = f"{_name(entry)} takes {self._span(time)} {where} but is given {given}"
            yield Violation("duration", message)
        elif worker is None:
            yield Violation("missing worker", f"{_name(entry)} needs a worker {where}")
        elif entry.machine in operation.workers:
            message = f"worker {quoted(worker)} cannot do {_name(entry)} {where}"
            yield Violation("ineligible worker", message)
        else:
            message = f"{_name(entry)} needs no worker {where}, but names {quoted(worker)}"
            yield Violation("ineligible worker", message)

    def _pauses_for_breaks(
        self, operation: Operation, entry: Entry, time: int
    ) -> Iterator[Violation]:
        names = list(filter(None, (entry.machine, self._worker_of(entry))))
        pause = self._pauses.next_break(names, entry.start)
        if pause and pause.start < entry.start + (1 if operation.pauses else time):
            kind = "machine" if pause.owner == entry.machine else "worker"
            which = (
                f"the break of {kind} {quoted(pause.owner)} from {self._time(pause.start)} to "
                f"{self._time(pause.end)}"
            )
            if pause.start <= entry.start:
                yield Violation("break", f"{self._starts(entry)}, in {which}")
            else:
                yield Violation("pause", f"{self._starts(entry)} and may not pause for {which}")
        elif entry.end != (end := self._pauses.worked_until(names, entry.start, time)):
            yield Violation(
                "duration",
                f"{self._starts(entry)} and takes {self._span(time)} outside breaks, so it ends at "
                f"{self._time(end)} and not at {self._time(entry.end)}",
            )

    def _one_whole_plan(self, job: Job, placed: Mapping[str, Entry]) -> Iterator[Violation]:
        innermost, parent = job.nesting
        absent = defaultdict(list)
        for operation in job.operations:
            if not operation.dummy and operation.name not in placed:
                absent[innermost.get(operation.name)].append(operation.name)
        inner_choices = defaultdict(list)
        for choice, holder in parent.items():
            inner_choices[holder].append(choice)

        def may_be_empty(choice: int) -> bool:
            branches = ((choice, index) for index in range(len(job.choices[choice])))
            return any(not absent[b] and all(map(may_be_empty, inner_choices[b])) for b in branches)

        required: list[tuple[int, int] | None] = [None]
        for branch in required:
            for name in absent[branch]:
                message = f"operation {quoted(name)} of job {quoted(job.name)} is not scheduled"
                yield Violation("missing operation", message)
            for choice in inner_choices[branch]:
                begun = {
                    index: performed[0]
                    for index, names in enumerate(job.choices[choice])
                    if (performed := [name for name in names if name in placed])
                }
                if len(begun) == 1:
                    required.append((choice, min(begun)))
                elif begun:
                    yield Violation(
                        "several branches",
                        f"job {quoted(job.name)} performs operations "
                        f"{' and '.join(map(quoted, begun.values()))}, which are in different "
                        "OR branches of one choice",
                    )
                elif not may_be_empty(choice):
                    firsts = " or ".join(quoted(names[0]) for names in job.choices[choice])
                    yield Violation(
                        "missing branch",
                        f"job {quoted(job.name)} performs none of the OR branches with {firsts}",
                    )

    def _predecessors_end_first(self, job: Job, placed: Mapping[str, Entry]) -> Iterator[Violation]:
        # What is not performed hands on the last to end among its own predecessors.
        last_to_end: dict[str, Entry | None] = {}
        for operation in job.in_order:
            latest = None
            for name in job.predecessors[operation.name]:
                before = last_to_end[name]
                if before is not None and (latest is None or before.end > latest.end):
                    latest = before
            entry = placed.get(operation.name)
            last_to_end[operation.name] = entry or latest
            if entry and latest and entry.start < latest.end:
                yield Violation(
                    "precedence",
                    f"{_name(entry)} starts at {self._time(entry.start)}, before its predecessor "
                    f"{quoted(latest.operation)} ends at {self._time(latest.end)}",
                )

    def _clashes(self, entries: Iterable[Entry]) -> Iterator[str]:
        running = None
        for entry in sorted(entries, key=lambda entry: entry[3:]):
            if running and entry.start < running.end:
                yield (
                    f"{_name(entry)} starts at {self._time(entry.start)} while {_name(running)} "
                    f"runs until {self._time(running.end)}"
                )
            if running is None or entry.end > running.end:
                running = entry
