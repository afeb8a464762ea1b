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


def brute_force(instance):
    """The least makespan over every plan, every order and every choice of machines."""
    return min(
        _best_order(instance, picked) for picked in itertools.product(*map(plans, instance.jobs))
    )


def _best_order(instance, picked):
    steps = {
        (job.name, op.name): (op.options, {(job.name, n) for n in ancestors(job, op.name) & plan})
        for job, plan in zip(instance.jobs, picked, strict=True)
        for op in job.operations
        if op.name in plan
    }
    best = float("inf")

    def extend(ends, free, last_start):
        nonlocal best
        makespan = max(ends.values(), default=0)
        if len(ends) == len(steps):
            best = min(best, makespan)
        for key, (options, before) in steps.items() if makespan < best else ():
            if key not in ends and before <= ends.keys():
                waits = before if instance.assembly else [k for k in ends if k[0] == key[0]]
                for machine, time in options.items():
                    start = max([free.get(machine, 0), *(ends[k] for k in waits)])
                    if start >= last_start:
                        extend(ends | {key: start + time}, free | {machine: start + time}, start)

    extend({}, {}, 0)
    return best
