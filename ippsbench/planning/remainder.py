"""The work that is left, as an ordinary instance.

The past becomes downtime, a machine's last family becomes its initial set-ups, and a job's last end
becomes its release. Where that cannot say all, as when the job must travel on from its machine, a
kept operation stays as a marker: one tick on a machine of its own, ending when it did.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from ippsbench.errors import InputError, quoted
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.operation import with_options
from ippsbench.problem.rules.breaks import Calendars
from ippsbench.problem.rules.fields import of_families
from ippsbench.problem.rules.registry import FIELDS
from ippsbench.problem.schedule import Entry


class Remainder:
    """With `counts_loads`, a further job on each machine stands for the work that it has done."""

    def __init__(self, shop: Instance, kept: list[Entry], now: int, counts_loads: bool) -> None:
        self._shop, self._kept, self._now = shop, sorted(kept, key=lambda e: (e.end, e.start)), now
        self._markers: dict[str, Entry] = {}
        self._prefix = "kept "
        names = *shop.machines, *shop.workers, *(job.name for job in shop.jobs)
        while any(name.startswith(self._prefix) for name in names):
            self._prefix += "' "
        by_job = defaultdict(list)
        for entry in self._kept:
            by_job[entry.job].append(entry)
        jobs = [rest for job in shop.jobs if (rest := self._rest_of(job, by_job[job.name]))]
        self.loads = list(self._loads()) if counts_loads else []
        self.instance = self._instance([*jobs, *self.loads]) if jobs else None

    def earliest_on(self, machine: str) -> int:
        return 0 if self.is_marker(machine) else self._now

    def is_marker(self, machine: str) -> bool:
        return machine in self._markers

    def _rest_of(self, job: Job, kept: list[Entry]) -> Job | None:
        # A trip may be made before now, so with transport only the downtime holds a job back.
        travels = "transport" in self._shop.rules
        if not kept:
            # With choices it may perform nothing, so a later release would not shift its flow time.
            stays = travels or job.choices
            return job if stays else replace(job, release=max(job.release, self._now))
        done = {entry.operation: entry for entry in kept}
        skipped, choices = _open_routes(job, done)
        left = {op.name for op in job.operations if not op.dummy} - skipped - done.keys()
        if not left:
            return None
        is_optional = left <= {name for choice in choices for branch in choice for name in branch}
        marked = kept if self._shop.assembly else kept[-1:] * (travels or is_optional)
        last = () if self._shop.assembly else [entry.operation for entry in marked]
        operations = []
        for op in job.operations:
            after = job.predecessors[op.name]
            if op.name in left:
                operations.append(replace(op, after=[*after, *last]))
            elif done.get(op.name) in marked:
                operations.append(with_options(op, self._marker(done[op.name]), after=after))
            else:
                operations.append(Operation(op.name, after=after, dummy=True))
        release = job.release if marked else max(kept[-1].end, self._now)
        return replace(job, operations=operations, choices=choices, release=release)

    def _marker(self, entry: Entry) -> dict[str, int]:
        self._markers[machine := f"{self._prefix}{len(self._markers)}"] = entry
        return {machine: min(1, entry.end - entry.start)}

    def _loads(self) -> Iterator[Job]:
        operations = {(job.name, op.name): op for job in self._shop.jobs for op in job.operations}
        loads: Counter[str] = Counter()
        for entry in self._kept:
            loads[entry.machine] += operations[entry[:2]].time_on(entry.machine, entry.worker) or 0
        for machine, load in (+loads).items():
            yield Job(self._prefix + machine, [Operation("load", {machine: load})])

    def _instance(self, jobs: list[Job]) -> Instance:
        shop, busy = self._shop, dict.fromkeys(self._shop.machines, self._now)
        for entry in self._kept:
            for name in filter(None, (entry.machine, entry.worker)):
                busy[name] = max(entry.end, self._now)
        downtime, transport = dict(shop.downtime), dict(shop.transport)
        for name, end in busy.items():
            downtime[name] = [(0, end), *downtime.get(name, ())]
        for machine, entry in self._markers.items():
            downtime[machine] = [(0, max(entry.start, entry.end - 1))]
            transport[machine] = shop.transport.get(entry.machine, {})
        data: dict[str, Any] = {key: getattr(shop, key) for key in FIELDS}
        data |= {"downtime": downtime, "transport": transport, "initial_setups": self._setups()}
        left = {op.family or job.name for job in jobs for op in job.operations if not op.dummy}
        data = {key: of_families(data[key], own.levels, left) for key, own in FIELDS.items()}
        return replace(shop, jobs=jobs, machines=[*shop.machines, *self._markers], **data)

    def _setups(self) -> dict[str, Any]:
        """An initial set-up counts the machine's working time from 0."""
        shop, calendars = self._shop, Calendars(self._shop)
        family = {
            (job.name, op.name): op.family or job.name for job in shop.jobs for op in job.operations
        }
        initial = dict(shop.initial_setups)
        for machine, entry in {entry.machine: entry for entry in self._kept}.items():
            worked = calendars.of(machine, downtime=False).worked_by(entry.end)
            times = shop.setups.get(machine, {}).get(family[entry[:2]], {})
            initial[machine] = {name: worked + time for name, time in times.items()}
        return initial


def _open_routes(job: Job, done: Collection[str]) -> tuple[set[str], list[list[list[str]]]]:
    """The operations that can no longer be performed, and the choices that are still open."""
    passed = set[str]()
    for op in reversed(job.in_order):
        if op.name in done or op.name in passed:
            passed.update(job.predecessors[op.name])
    missed = {
        op.name
        for op in job.operations
        if op.name in passed and op.name not in done and not op.dummy
    }
    innermost, parent = job.nesting
    closed = {innermost.get(name) for name in missed}
    for number in reversed(list(parent)):
        branches = job.choices[number]
        for begun in (at for at, own in enumerate(branches) if any(name in done for name in own)):
            closed |= {(number, at) for at in range(len(branches)) if at != begun}
        if all((number, at) in closed for at in range(len(branches))):
            closed.add(parent[number])
    skipped = {name for own in closed if own for name in job.choices[own[0]][own[1]]}
    if None in closed or not skipped.isdisjoint(done):
        cause = f" without {quoted(min(missed))}, which comes first" if missed else " on two routes"
        raise InputError(f"job {quoted(job.name)} has started operations{cause}")
    choices = (
        [list(own) for at, own in enumerate(choice) if (number, at) not in closed]
        for number, choice in enumerate(job.choices)
    )
    return skipped, [choice for choice in choices if len(choice) > 1]
