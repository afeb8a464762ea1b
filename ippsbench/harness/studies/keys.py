"""The key under which a run is stored. It changes with anything that could change the result."""

from collections.abc import Sequence
from dataclasses import astuple

from ippsbench.harness.run.request import Order
from ippsbench.harness.studies.watching import NamedFiles
from ippsbench.methods.identity import referee_digest
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.records.store import Slot, Store, digest


def plan(store: Store, orders: Sequence[Order]) -> list[Slot]:
    instances = {id(order.instance): order.instance for order in orders}
    keys = dict(zip(instances, store.add_instances(instances.values()), strict=True))
    files, referee = NamedFiles(store), referee_digest()
    identities = {
        key: [method.identity(), referee, list(files.inputs(method).values())]
        for key, method in {id(order.method): order.method for order in orders}.items()
    }
    slots = []
    for order in orders:
        instance = keys[id(order.instance)]
        terms = astuple(order.budget), order.seed, order.memory_mb
        aim = [] if order.objective == MAKESPAN else [order.objective]
        run = digest(instance, identities[id(order.method)], terms, *aim)
        slots.append(Slot(run, instance, order.method.label, order.part))
    return slots
