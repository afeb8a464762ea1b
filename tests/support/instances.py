"""Small random instances, and an exhaustive solver that shares nothing with the methods."""

import itertools

from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation

OPTIMA = {
    "prob1-1": 14,
    "prob2-1": 26,
    "prob2-2": 50,
    "prob2-3": 100,
    "prob2-4": 198,
    "prob3-1": 33,
}
KIM_OPTIMA = [427, 343, 344, 306, 318, 427, 372, 343, 427, 427, 344, 318]
KIM_OPTIMA += [427, 372, 427, 427, 344, 318, 427, 372, 427, 427, 372, 427]
TIMELESS = "workload", "max-workload", "cost"


@st.composite
def _choices(draw, names):
    """Splits some of the names into branches, and those again."""
    if len(names) < 2 or not draw(st.booleans()):
        return []
    inside = draw(st.permutations(names))[: draw(st.integers(2, len(names)))]
    cut = draw(st.integers(1, len(inside) - 1))
    branches = [inside[:cut], inside[cut:]]
    groups = [*branches, [name for name in names if name not in inside]]
    return [branches] + [choice for group in groups for choice in draw(_choices(group))]


@st.composite
def _job(draw, name, size, machines, choices):
    options = st.dictionaries(st.sampled_from(machines), st.integers(0, 6), min_size=1)
    names = [str(number + 1) for number in range(size)]
    is_chain = draw(st.integers(0, 3)) == 0
    operations = []
    for index, own in enumerate(names):
        after = [n for n in names[:index] if draw(st.booleans())]
        after = names[index - 1 : index] if is_chain and index else after
        dummy = index > 0 and draw(st.integers(0, 6)) == 0
        operations.append(Operation(own, {} if dummy else draw(options), after, dummy=dummy))
    return Job(name, draw(st.permutations(operations)), draw(_choices(names)) if choices else ())


@st.composite
def instances(draw, most_nodes=7, choices=True):
    """With OR branches, dummies, zero times, assembly, and twin jobs and machines."""
    machines = ["1", "2", "3"][: draw(st.integers(1, 3))]
    jobs, left = [], draw(st.integers(2, most_nodes))
    while left:
        name = str(len(jobs) + 1)
        if jobs and len(jobs[-1].operations) <= left and draw(st.integers(0, 2)) == 0:
            jobs.append(Job(name, jobs[-1].operations, jobs[-1].choices))
        else:
            jobs.append(draw(_job(name, draw(st.integers(1, min(left, 8))), machines, choices)))
        left -= len(jobs[-1].operations)
    if draw(st.integers(0, 4)) == 0:
        jobs = [Job(job.name, map(_with_twin_machine, job.operations), job.choices) for job in jobs]
        machines.append("4")
    return Instance("random", jobs, machines, assembly=draw(st.booleans()))


def _with_twin_machine(operation):
    twin = {"4": operation.options["1"]} if "1" in operation.options else {}
    return Operation(
        operation.name, operation.options | twin, operation.after, dummy=operation.dummy
    )


def ancestors(job, name):
    direct = set(job.predecessors[name])
    return direct.union(*(ancestors(job, other) for other in direct))


def plans(job):
    real = {op.name for op in job.operations if not op.dummy}
    found = set()
    for picks in itertools.product(*job.choices):
        others = (b for c, pick in zip(job.choices, picks, strict=True) for b in c if b != pick)
        found.add(frozenset(real.difference(*others)))
    return found


def brute_force(instance, objective="makespan"):
    """The least value, in ticks, over every plan, order, machine, worker and vehicle."""
    search = Search(instance, objective)
    for picked in itertools.product(*map(plans, instance.jobs)):
        search.try_plans(picked)
    return search.best


def nearest_performed(job, name, plan):
    direct = job.predecessors[name]
    return set().union(*({n} if n in plan else nearest_performed(job, n, plan) for n in direct))


def works(shop, names, tick):
    """Whether a tick lies outside the breaks of all these machines and workers."""
    return not any(
        any(start <= tick < end for start, end in shop.breaks.get(name, ()))
        or any(
            tick >= start and (tick - start) % shop.break_period < end - start
            for start, end in shop.repeating_breaks.get(name, ())
        )
        for name in names
    )


def worked_until(shop, names, tick, time):
    """With breaks, it counts tick by tick."""
    if "breaks" not in shop.rules:
        return tick + time
    while time:
        time, tick = time - works(shop, names, tick), tick + 1
    return tick


def value_of(instance, objective, done):
    """`done` maps (job, operation) to (machine, start, end, ...). Weights and rates stay exact."""
    ends, loads = {}, dict.fromkeys(instance.machines, 0)
    for (job, _), (machine, start, end, *more) in done.items():
        names = machine, *more[:1]
        paused = "breaks" in instance.rules and objective in TIMELESS
        work = sum(works(instance, names, t) for t in range(start, end)) if paused else end - start
        ends[job], loads[machine] = max(end, ends.get(job, 0)), loads[machine] + work
    jobs = [(job, ends[job.name]) for job in instance.jobs if job.name in ends]
    late = [
        (job.weight, end - job.due) for job, end in jobs if job.due is not None and end > job.due
    ]
    return {
        "makespan": lambda: max(ends.values(), default=0),
        "flow-time": lambda: sum(job.weight * (end - job.release) for job, end in jobs),
        "tardiness": lambda: sum(weight * by for weight, by in late),
        "tardy-jobs": lambda: sum(weight for weight, _ in late) * 10**instance.decimals,
        "max-tardiness": lambda: max((by for _, by in late), default=0),
        "workload": lambda: sum(loads.values()),
        "max-workload": lambda: max(loads.values()),
        "cost": lambda: sum(instance.rates.get(m, 1) * load for m, load in loads.items()),
    }[objective]()


class Search:
    def __init__(self, instance, objective):
        self.shop, self.objective, self.best = instance, objective, float("inf")
        self.is_timeless = objective in TIMELESS

    def try_plans(self, picked):
        self.steps = {
            (job.name, op.name): (
                job,
                op,
                {(job.name, n) for n in nearest_performed(job, op.name, plan)},
            )
            for job, plan in zip(self.shop.jobs, picked, strict=True)
            for op in job.in_order
            if op.name in plan
        }
        self._extend({}, 0, {})

    def is_promising(self, done):
        """No objective falls as operations are added."""
        if (value := value_of(self.shop, self.objective, done)) >= self.best:
            return False
        if len(done) == len(self.steps):
            self.best = value
        return True

    def _extend(self, done, last_start, trips):
        """Operations and trips are added in order of start.

        `trips` maps each operation whose job has been sent for to its machine, vehicle and arrival.
        """
        if not self.is_promising(done):
            return
        on_the_way = {key[0]: key for key in trips if key not in done}
        free = [
            key for key, step in self.steps.items() if key not in done and step[2] <= done.keys()
        ]
        for key in free[:1] if self.is_timeless else free:
            if on_the_way.get(key[0], key) != key:
                continue
            operation = self.steps[key][1]
            for machine in [trips[key][0]] if key in trips else operation.options:
                if key not in trips and self._send_for(done, last_start, trips, key, machine):
                    continue
                arrival = trips[key][2] if key in trips else 0
                crew = operation.workers.get(machine, {None: operation.options[machine]})
                for worker, time in crew.items():
                    start, end = self._earliest(done, key, machine, worker, time, arrival)
                    if start >= last_start or self.is_timeless:
                        self._extend(done | {key: (machine, start, end, worker)}, start, trips)

    def _way(self, origin, target):
        """None is the station."""
        if target is None:
            return self.shop.return_transport.get(origin, 0)
        times = self.shop.transport.get(origin, {}) if origin else self.shop.initial_transport
        return times.get(target, 0)

    def _send_for(self, done, last_start, trips, key, machine):
        """Try every vehicle for the trip to a machine. Return whether the trip needs one."""
        visits = [done[other] for other in done if other[0] == key[0]]
        origin, ready = visits[-1][:3:2] if visits else (None, self.steps[key][0].release)
        if not self.shop.vehicles or self.is_timeless or not self._way(origin, machine):
            return False
        fleet = {vehicle: (place, arrival) for place, vehicle, arrival in trips.values()}
        for vehicle in range(min(len(fleet) + 1, self.shop.vehicles)):
            place, free = fleet.get(vehicle, (None, 0))
            leaves = max(ready, free + self._way(place, origin))
            if leaves >= last_start:
                trip = machine, vehicle, leaves + self._way(origin, machine)
                self._extend(done, leaves, trips | {key: trip})
        return True

    def _family(self, key):
        return self.steps[key][1].family or key[0]

    def _earliest(self, done, key, machine, worker, time, arrival):
        shop, (job, _, before) = self.shop, self.steps[key]
        sources = before if shop.assembly else [k for k in done if k[0] == key[0]][-1:]
        arrivals = [
            done[k][2] + shop.transport.get(done[k][0], {}).get(machine, 0) for k in sources
        ]
        start = max(arrivals or [job.release + shop.initial_transport.get(machine, 0)])
        free, times = 0, shop.initial_setups.get(machine, {})
        for other in [k for k in done if done[k][0] == machine][-1:]:
            free, times = done[other][2], shop.setups.get(machine, {}).get(self._family(other), {})
        start = max(start, worked_until(shop, [machine], free, times.get(self._family(key), 0)))
        start = max(
            [start, arrival, *(own[2] for own in done.values() if worker and own[3] == worker)]
        )
        downtime = sorted([*shop.downtime.get(machine, ()), *shop.downtime.get(worker, ())])
        while "breaks" in shop.rules:
            if works(shop, (machine, worker), start):
                end = worked_until(shop, (machine, worker), start, time)
                is_clear = not any(start < closes and end > opens for opens, closes in downtime)
                if is_clear and (self.steps[key][1].pauses or end == start + time):
                    return start, end
            start += 1
        for opens, closes in downtime:
            start = closes if start < closes and start + time > opens else start
        return start, start + time
