"""Recomputes a lower bound from prices on the machines' time, in whole numbers of any size.

Let every job buy the machine time that it uses. A schedule uses no time twice, so the jobs pay no
more than all the time is worth. Hence the sum of what each job alone must at least cost and pay,
less that worth, is a lower bound on a sum over the jobs. A limit on a maximum is impossible if the
jobs cannot keep it without paying more than that worth. This holds for any prices from 0 up, so
nothing that a certificate says needs to be trusted. The code shares nothing with the search for
prices, and reads the instance as given.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ippsbench.errors import InputError, quoted
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.objectives import Objective

_MOST_STATES = 20_000


class Certificate(NamedTuple):
    objective: str
    lower_bound: int
    """What it claims, in the objective's whole units."""
    prices: Mapping[str, Any] = MappingProxyType({})
    """By machine, a whole number for each period. Other machines, and later times, are free."""
    period: int = 1
    """In ticks."""
    scale: int = 1
    """A price of this much is one of the objective's whole units for each tick."""
    enumerated: Sequence[str] = ()
    """The jobs whose orders and plans are all tried. The others are relaxed to trees."""


class _Payments(NamedTuple):
    """The least that a job pays to get somewhere, by its delay past `head` in whole periods."""

    head: int
    by_delay: Any


def bound_from(instance: Instance, certificate: Certificate) -> int:
    """The lower bound that the prices prove, in the objective's whole units."""
    objective = Objective(instance, certificate.objective)
    if not objective.kind.on_jobs:
        return _bound_on_loads(instance, objective, certificate)
    market, period, scale = _Market(instance, certificate), certificate.period, certificate.scale
    ends, enumerated = {}, set(certificate.enumerated)
    for index, job in enumerate(instance.jobs):
        end = (market.by_states if job.name in enumerated else market.by_tree)(job)
        # A job that may need no time may also perform nothing, and then it ends at 0.
        if objective.weights[index] and end.head > job.release:
            ends[index] = end.head, [*end.by_delay, 0]
    if not objective.kind.is_max:
        total = sum(
            min(
                paid + scale * objective.term(index, head + delay * period)
                for delay, paid in enumerate(row)
            )
            for index, (head, row) in ends.items()
        )
        return max(0, -((market.worth - total) // scale))
    lateness = [(head - objective.origins[index], row) for index, (head, row) in ends.items()]
    first = max([0, *(late for late, _ in lateness)])

    def may_be_kept(limit: int) -> bool:
        paid = sum(row[min((limit - late) // period, len(row) - 1)] for late, row in lateness)
        return bool(paid <= market.worth)

    return first + bisect_left(range(first, first + period * market.periods), True, key=may_be_kept)


class _Market:
    def __init__(self, instance: Instance, certificate: Certificate) -> None:
        self.instance, self.period = instance, certificate.period
        self.periods = max([1, *map(len, certificate.prices.values())])
        self.price, self.paid_before, self.worth = {}, {}, 0
        for machine, given in certificate.prices.items():
            price = np.array([*map(int, given), *[0] * (self.periods + 1 - len(given))], object)
            self.price[machine] = price
            self.paid_before[machine] = (np.cumsum(price) - price) * self.period
            # An operation pays as if it ran up to a period less a tick sooner than it does.
            dearest = np.maximum(price, np.roll(price, 1)) if self.period > 1 else price
            self.worth += (dearest * self._uptime(machine)).sum()
        self.visits: dict[str, Counter[str]] = {machine: Counter() for machine in instance.machines}
        for job in instance.jobs:
            for operation in job.operations:
                for machine in operation.options:
                    self.visits[machine][operation.family or job.name] += 1
        self.least_setup = cache(self._least_setup)

    def _uptime(self, machine: str) -> Any:
        period, uptime = self.period, np.full(self.periods + 1, self.period, object)
        for start, end in self.instance.downtime.get(machine, ()):
            for index in range(start // period, min(end // period, self.periods) + 1):
                uptime[index] -= min(end, (index + 1) * period) - max(start, index * period)
        return uptime

    def _least_setup(self, machine: str, family: str) -> int:
        """So much time before an operation is used by no other. It might be downtime, though."""
        matrix, visits = self.instance.setups.get(machine), self.visits[machine]
        if not matrix or self.instance.downtime.get(machine):
            return 0
        before = (other for other, count in visits.items() if other != family or count > 1)
        return min((matrix.get(other, {}).get(family, 0) for other in before), default=0)

    def _paid_until(self, machine: str, time: int) -> Any:
        """What a machine costs from time 0 to this time, for each delay."""
        index = time // self.period + np.arange(self.periods)
        inside = index.clip(0, self.periods)
        paid = self.paid_before[machine][inside] + time % self.period * self.price[machine][inside]
        return np.where(index < 0, 0, paid)

    def _perform(self, job: Job, operation: Operation, ready: _Payments) -> Iterator[_Payments]:
        for machine, time in operation.options.items():
            paid = ready.by_delay
            if machine in self.price:
                begins = ready.head - self.least_setup(machine, operation.family or job.name)
                paid = (
                    paid
                    + self._paid_until(machine, ready.head + time)
                    - self._paid_until(machine, begins)
                )
            yield _Payments(ready.head + time, paid)

    def _any_of(self, ways: list[_Payments]) -> _Payments:
        head, least = min(way.head for way in ways), np.full(self.periods, np.inf, object)
        for way in ways:
            behind = min((way.head - head) // self.period, self.periods)
            least[behind:] = np.minimum(least[behind:], way.by_delay[: self.periods - behind])
        return _Payments(head, np.minimum.accumulate(least))

    def _all_of(self, job: Job, parts: list[_Payments]) -> _Payments:
        head = max([job.release, *(part.head for part in parts)])
        total = np.zeros(self.periods, object)
        for part in parts:
            later = part.by_delay[-((part.head - head) // self.period) :]
            total[: len(later)] += later
        return _Payments(head, total)

    def by_tree(self, job: Job) -> _Payments:
        """An operation binds only its first successor, and one in an OR branch is left out."""
        unclaimed: dict[str, _Payments] = {}
        for operation in job.in_order:
            names = job.predecessors[operation.name]
            state = self._all_of(job, [unclaimed.pop(name) for name in names if name in unclaimed])
            if operation.options and operation.name not in job.nesting.innermost:
                state = self._any_of(list(self._perform(job, operation, state)))
            unclaimed[operation.name] = state
        return self._all_of(job, list(unclaimed.values()))

    def by_states(self, job: Job) -> _Payments:
        """A state is the set of operations that are left. Each step leads to a smaller one."""
        ancestors: dict[str, set[str]] = {}
        for operation in job.in_order:
            names = job.predecessors[operation.name]
            ancestors[operation.name] = set(names).union(*(ancestors[name] for name in names))
        ways_in = {frozenset(ancestors): [self._all_of(job, [])]}
        for _ in range(_MOST_STATES):
            state = self._any_of(ways_in.pop(left := max(ways_in, key=len)))
            if not left:
                return state
            ready = [op for op in job.in_order if op.name in left and not ancestors[op.name] & left]
            rests = _without_time(job, left, ready)
            if not rests and self.instance.assembly and len(ready) > 1:
                raise InputError(
                    f"job {quoted(job.name)} can do two things at once, so it cannot be enumerated"
                )
            for rest in rests:
                ways_in.setdefault(rest, []).append(state)
            for operation in () if rests else ready:
                ways_in.setdefault(left - {operation.name}, []).extend(
                    self._perform(job, operation, state)
                )
        raise InputError(f"job {quoted(job.name)} has too many orders and plans to be enumerated")


def _without_time(job: Job, left: frozenset[str], ready: list[Operation]) -> list[frozenset[str]]:
    """The states after making a choice that is due, or else after passing the ready dummies."""
    for choice in job.choices:
        branches = [set(branch) for branch in choice if left.intersection(branch)]
        members = set().union(*branches)
        if len(branches) > 1 and any(operation.name in members for operation in ready):
            return [left - (members - branch) for branch in branches]
    dummies = {operation.name for operation in ready if operation.dummy}
    return [left - dummies] if dummies else []


def _bound_on_loads(instance: Instance, objective: Objective, certificate: Certificate) -> int:
    """The largest load is at least any weighted mean of them. A sum of loads needs no prices."""
    price, divisor = dict(zip(instance.machines, objective.weights, strict=True)), 1
    if objective.kind.is_max:
        price = {machine: sum(map(int, certificate.prices.get(machine, ()))) for machine in price}
        divisor = max(1, sum(price.values()))
    total = 0
    for job in instance.jobs:
        in_branch: Counter[tuple[int, int] | None] = Counter()
        for operation in job.operations:
            costs = (price[machine] * time for machine, time in operation.options.items())
            in_branch[job.nesting.innermost.get(operation.name)] += min(costs, default=0)
        for choice, holder in reversed(list(job.nesting.parent.items())):
            in_branch[holder] += min(in_branch[choice, b] for b in range(len(job.choices[choice])))
        total += in_branch[None]
    return -(-total // divisor)
