"""The key under which a run is stored. It changes with anything that could change the result."""

from collections.abc import Sequence
from dataclasses import astuple

from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.watching import NamedFiles
from ippsbench.methods.identity import referee_digest
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.records.store import Slot, Store, digest


def plan(store: Store, requests: Sequence[RunRequest]) -> list[Slot]:
    instances = {id(request.instance): request.instance for request in requests}
    keys = dict(zip(instances, store.add_instances(instances.values()), strict=True))
    files, referee = NamedFiles(store), referee_digest()
    identities = {
        key: [method.identity(), referee, list(files.inputs(method).values())]
        for key, method in {id(request.method): request.method for request in requests}.items()
    }
    slots = []
    for request in requests:
        instance = keys[id(request.instance)]
        terms = astuple(request.budget), request.seed, request.memory_mb
        joined = [] if request.objective == MAKESPAN else [request.objective]
        run = digest(instance, identities[id(request.method)], terms, *joined)
        slots.append(Slot(run, instance, request.method.label, request.part))
    return slots
