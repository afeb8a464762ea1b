"""Small shops that are as wild as the stated limits allow, each made from a seed."""

import random
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from hypothesis import strategies as st

from ippsbench import InputError, Instance, Job, Operation, limits
from ippsbench.problem.operation import stated_options, with_options
from ippsbench.problem.rules.fields import mapped_times
from ippsbench.problem.rules.registry import FIELDS, TIME_FIELDS

# The largest total time of a shop: tame, at the MIPs' limit, about 2**31, and at the stated limit.
TOTALS = (60, 60, 3000, 10**5, 8 * 10**5, 10**8, 10**10, 10**11, 10**13, limits.TOTAL_TIME)


def wild_shops(**options):
    return st.integers(0, 2**32).map(lambda seed: wild_shop(seed, **options))


def wild_shop(seed, most_nodes=9, totals=TOTALS):
    rng = random.Random(seed)
    left = rng.randint(3, most_nodes)
    machines = [f"M{number}" for number in range(rng.choice((1, 2, 2, 3, 3)))]
    draw_time = _time_law(rng, max(1, rng.choice(totals) // left))
    jobs = []
    while left:
        name = f"J{len(jobs)}"
        if jobs and len(jobs[-1].operations) <= left and rng.random() < 0.3:
            jobs.append(replace(jobs[-1], name=name))
        else:
            size = rng.randint(1, min(left, most_nodes - 2))
            jobs.append(_JobMaker(rng, machines, draw_time).make(name, size))
        left -= len(jobs[-1].operations)
    shop = Instance(
        f"wild-{seed}",
        jobs,
        machines,
        assembly=rng.random() < 0.25,
        decimals=rng.choice((0, 0, 1, 6)),
    )
    return _with_twin_machine(shop) if rng.random() < 0.2 else shop


def _time_law(rng, longest):
    """Times of one size, of every size, of the two extremes, or nearly equal."""
    least = rng.choice((0, 1, 1))
    return rng.choice(
        (
            lambda: rng.randint(least, longest),
            lambda: rng.randint(longest // 4, longest),
            lambda: max(least, int(longest ** rng.random()) - 1),
            lambda: rng.randint(least, longest if rng.random() < 0.25 else min(9, longest)),
            lambda: max(least, longest - rng.randint(0, 3)),
        )
    )


class _JobMaker:
    def __init__(self, rng, machines, draw_time):
        self.rng, self.machines, self.draw_time = rng, machines, draw_time
        self.operations, self.choices = [], []

    def make(self, name, size):
        rng, shape = self.rng, self.rng.choice(("listed", "blocks", "plans", "graph"))
        if shape == "blocks":
            self._series(size, [])
        elif shape == "plans" and size > 1:
            self._fork(size, [], exclusive=True)
        else:
            for _ in range(size):
                self._add(None if shape == "listed" else [n for n in self._names() if self._coin()])
            names = self._names()
            self._choose_among(rng.sample(names, size) if rng.random() < 0.3 else names)
        if shape != "listed":
            rng.shuffle(self.operations)
        return Job(name, self.operations, self.choices)

    def _coin(self):
        return self.rng.random() < 0.5

    def _names(self):
        return [operation.name for operation in self.operations]

    def _add(self, after):
        rng, name = self.rng, f"o{len(self.operations)}"
        dummy = bool(self.operations) and rng.random() < 0.1
        eligible = [] if dummy else rng.sample(self.machines, rng.randint(1, len(self.machines)))
        options = {machine: self.draw_time() for machine in eligible}
        self.operations.append(Operation(name, options, after, dummy=dummy))
        return [name]

    def _split(self, size):
        """Two or three uneven parts."""
        cuts = sorted(self.rng.sample(range(1, size), min(size - 1, self.rng.choice((1, 1, 2)))))
        return list(zip([0, *cuts], [*cuts, size], strict=True))

    def _series(self, size, after):
        while size:
            block = self.rng.randint(1, size) if self._coin() else 1
            after = self._fork(block, after, self._coin()) if block > 1 else self._add(after)
            size -= block
        return after

    def _fork(self, size, after, exclusive):
        first, parts = len(self.operations), self._split(size)
        ends = [end for low, high in parts for end in self._series(high - low, after)]
        if exclusive:
            self.choices.append([self._names()[first + low : first + high] for low, high in parts])
        return ends

    def _choose_among(self, names):
        """Runs of names become choices, side by side and nested, whatever arcs join them."""
        while len(names) > 1:
            length = self.rng.randint(1, len(names))
            run, names = names[:length], names[length:]
            if length > 1 and self.rng.random() < 0.6:
                branches = [run[low:high] for low, high in self._split(length)]
                self.choices.append(branches)
                for branch in branches:
                    self._choose_among(branch)


def _with_options(shop, change, **fields):
    def changed(operation):
        return with_options(operation, change(stated_options(operation)))

    jobs = [replace(job, operations=list(map(changed, job.operations))) for job in shop.jobs]
    return replace(shop, jobs=jobs, **fields)


def _with_twin_machine(shop):
    def doubled(options):
        return options | ({"twin": options["M0"]} if "M0" in options else {})

    return _with_options(shop, doubled, machines=[*shop.machines, "twin"])


def wild_full_shops(**options):
    return st.integers(0, 2**32).map(lambda seed: wild_full_shop(seed, **options))


def wild_full_shop(seed, most_nodes=7, totals=(60, 60, 60, 3000, 10**4, 10**8, 10**11)):
    """Each rule is there half of the time. Matrices are sparse, lopsided and far from metric."""
    rng, shop = random.Random(-seed - 1), wild_shop(seed, most_nodes, totals)
    has = {rule for rule in ("release", "setups", "transport", "downtime") if rng.random() < 0.5}
    if has & {"setups", "transport"}:
        shop = _with_options(shop, lambda options: {m: max(1, t) for m, t in options.items()})
    longest = max(
        1, *(t for job in shop.jobs for op in job.operations for t in op.options.values())
    )

    def time():
        return rng.choice((0, 1, rng.randint(0, longest), rng.randint(0, 3 * longest)))

    def factor():
        return rng.choice((1, 1, 1, 2, 4, 0, Decimal("0.5")))

    def row(names):
        return {name: time() for name in names}

    def window():
        return (start := time() + time()), start + time()

    jobs = []
    for job in shop.jobs:
        if jobs and job.operations == shop.jobs[len(jobs) - 1].operations and rng.random() < 0.6:
            jobs.append(replace(jobs[-1], name=job.name))
            continue
        steps = [
            op if op.dummy else replace(op, family=rng.choice((None, "f", "g", "g")))
            for op in job.operations
        ]
        due = None if jobs and rng.random() < 0.2 else time() + time()
        jobs.append(
            replace(
                job, operations=steps, release=time() * ("release" in has), due=due, weight=factor()
            )
        )
    shop = replace(shop, jobs=jobs)
    families, machines = list(shop.families()), shop.machines
    plant = {"rates": {machine: factor() for machine in machines}}
    if "setups" in has:
        plant["setups"] = {m: {family: row(families) for family in families} for m in machines}
        plant["initial_setups"] = {m: row(families) for m in machines if rng.random() < 0.4}
    if "downtime" in has:
        plant["downtime"] = {m: [window() for _ in range(rng.randint(0, 3))] for m in machines}
    for by_machine in plant.values() if "twin" in machines and rng.random() < 0.6 else ():
        by_machine.pop("twin", None)
        by_machine |= {"twin": by_machine["M0"]} if "M0" in by_machine else {}
    if "transport" in has:
        plant["transport"] = {machine: row(machines) for machine in machines}
        plant["initial_transport"] = row(machines if rng.random() < 0.6 else ())
    return replace(shop, **plant)


def wild_staffed_shops(**options):
    return st.integers(0, 2**32).map(lambda seed: wild_staffed_shop(seed, **options))


def wild_staffed_shop(seed, most_nodes=6, totals=(60, 60, 60, 3000, 10**4, 10**8, 10**11)):
    """A full shop with workers, vehicles or both. Some workers are twins, or have downtime."""
    rng, shop = random.Random(f"staff {seed}"), wild_full_shop(seed, most_nodes, totals)
    has = rng.choice((["workers"], ["vehicles"], ["workers", "vehicles"]))
    shop = _with_options(shop, lambda options: {m: max(1, t) for m, t in options.items()})
    longest = max(t for job in shop.jobs for op in job.operations for t in op.options.values())

    def time():
        return rng.choice((0, 1, rng.randint(0, longest), rng.randint(0, 3 * longest)))

    if "workers" in has:
        shop = _staffed(shop, rng, time)
    if "vehicles" in has:
        rows = {origin: {m: time() for m in shop.machines} for origin in (*shop.machines, 0, 1)}
        initial, returns = rows.pop(0), rows.pop(1)
        initial[rng.choice(shop.machines)] += 1
        fleet = {"vehicles": rng.choice((1, 1, 2, 2, 3)), "return_transport": returns}
        shop = replace(shop, assembly=False, transport=rows, initial_transport=initial, **fleet)
    return shop


def _staffed(shop, rng, time):
    names, has_twin, drawn = ["Ada", "Bo"][: rng.choice((1, 2, 2))], rng.random() < 0.3, {}

    def crew(least):
        """Like options get like crews, so that twin jobs and machines stay twins."""
        if least not in drawn or rng.random() < 0.15:
            able = rng.sample(names, rng.randint(1, len(names)))
            times = {name: least + time() * rng.randint(0, 1) for name in able}
            times |= {"Cy": times["Ada"]} if has_twin and "Ada" in times else {}
            drawn[least] = least if drawn and rng.random() < 0.2 else times
        return drawn[least]

    workers = names + ["Cy"] * has_twin
    absent = [name for name in workers if rng.random() < 0.25]
    windows = {name: [(start := time(), start + time()) for _ in range(2)] for name in absent}
    return _with_options(
        shop,
        lambda options: {machine: crew(least) for machine, least in options.items()},
        workers=workers,
        downtime={**shop.downtime, **windows},
    )


def wild_shift_shops(**options):
    return st.integers(0, 2**32).map(lambda seed: wild_shift_shop(seed, **options))


def wild_shift_shop(seed, most_nodes=5):
    """Any other rules, with single and repeating breaks. Times are small, for brute force."""
    rng = random.Random(f"breaks {seed}")
    shop = rng.choice((wild_full_shop, wild_staffed_shop))(seed, most_nodes, (30, 60))
    shop = _with_options(shop, lambda options: mapped_times(options, lambda time: max(1, time)))
    names = [*shop.machines, *shop.workers]

    def windows(last, longest):
        starts = (rng.randint(0, last) for _ in range(rng.randint(0, 3)))
        return [(start, start + rng.randint(1, longest)) for start in starts]

    while True:
        period, is_shared = rng.choice((0, 5, 12, 30)), rng.random() < 0.3
        plant = {"breaks": {name: windows(40, 12) for name in names}, "break_period": period}
        if period:
            plant["repeating_breaks"] = {name: windows(2 * period, period // 3) for name in names}
        for key in plant.keys() - {"break_period"} if is_shared else ():
            plant[key] = dict.fromkeys(names, plant[key][names[0]])
        jobs = [
            replace(j, operations=[replace(op, pauses=rng.random() < 0.8) for op in j.operations])
            for j in shop.jobs
        ]
        with suppress(InputError):  # an operation fits nowhere
            if "breaks" in (made := replace(shop, jobs=jobs, **plant)).rules:
                return made


def scaled(shop, factor):
    def longer(times):
        return mapped_times(times, lambda time: factor * time)

    plant = {key: longer(getattr(shop, key)) for key in TIME_FIELDS}
    shop = _with_options(shop, longer, **plant)
    dated = [
        replace(j, release=factor * j.release, due=j.due and factor * j.due) for j in shop.jobs
    ]
    return replace(shop, jobs=dated)


def disguised(shop, seed):
    """The same problem under other names, with everything listed in another order."""
    rng = random.Random(seed)

    def shuffled(items):
        return rng.sample(list(items), len(items))

    def aliases(names):
        return {name: f"x{number}" for number, name in enumerate(shuffled(names))}

    def renamed(nest, *levels):
        if not levels:
            return nest
        return {levels[0][name]: renamed(nest[name], *levels[1:]) for name in shuffled(nest)}

    machine, family, jobs = aliases(shop.machines), aliases(shop.families()), []
    worker = {name: f"w{alias}" for name, alias in aliases(shop.workers).items()}
    for number, job in enumerate(shuffled(shop.jobs)):
        alias = aliases(job.predecessors)
        operations = [
            replace(
                op,
                name=alias[op.name],
                family=None if op.dummy else family[op.family or job.name],
                options={machine[m]: op.options[m] for m in shuffled(op.options)},
                workers=renamed(op.workers, machine, worker),
                after=[alias[name] for name in shuffled(job.predecessors[op.name])],
            )
            for op in shuffled(job.operations)
        ]
        choices = [
            [[alias[name] for name in branch] for branch in shuffled(choice)]
            for choice in shuffled(job.choices)
        ]
        jobs.append(replace(job, name=f"x{number}", operations=operations, choices=choices))
    deeper = {"setups": (family, family), "initial_setups": (family,), "transport": (machine,)}
    nests = (key for key, field in FIELDS.items() if field.levels)
    plant = {k: renamed(getattr(shop, k), machine | worker, *deeper.get(k, ())) for k in nests}
    plant["workers"] = shuffled(worker.values())
    return replace(shop, jobs=jobs, machines=shuffled(machine.values()), **plant)
