"""Stores with made-up traces, for testing what reports conclude from them."""

from ippsbench import Budget, Instance, Job, Operation, Result, Schedule
from ippsbench.records.record import MAIN, Record
from ippsbench.records.store import Slot, open_store

HERE = {"hardware": "bench", "machine": "a", "versions": {}}


def record(instance, method, seed, trace, seconds=10.0, environment=HERE):
    """The instance's one operation is delayed to end at the trace's last makespan."""
    makespan = trace[-1][1] if trace else None
    time = instance.jobs[0].operations[0].options["M"]
    result = Result(
        instance=instance,
        method=method,
        seed=seed,
        status={None: "no_solution", time: "optimal"}.get(makespan, "feasible"),
        makespan=makespan,
        lower_bound=time,
        seconds=seconds,
        trace=trace,
        schedule=makespan and Schedule([("1", "1", "M", makespan - time, makespan)]),
    )
    return Record(result, method, Budget(10), environment=environment)


def one_operation(name, time=100):
    return Instance(name, [Job("1", [Operation("1", {"M": time})])])


def write_store(folder, records):
    instances = {r.result.instance.name: r.result.instance for r in records}
    with open_store(folder, write=True) as store:
        keys = dict(zip(instances, store.add_instances(instances.values()), strict=True))
        slots = [
            Slot(str(number), keys[r.result.instance.name], r.result.method, MAIN)
            for number, r in enumerate(records)
        ]
        store.set_plan(slots, {})
        store.add(zip(slots, records, strict=True))
    return folder


def table_rows(path):
    """The cells of every Markdown table row in a file."""
    lines = (line for line in path.read_text("utf-8").splitlines() if line.startswith("| "))
    return [[cell.strip() for cell in line[2:-2].split(" | ")] for line in lines]
