"""The key under which a run is stored. It changes with anything that could change the result."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple

from ippsbench.errors import warn
from ippsbench.harness.run.order import Order
from ippsbench.methods.identity import referee_digest
from ippsbench.methods.named_files import state_of
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.records.store import Slot, Store, digest

_WRITTEN = "written_by_runs"
"""The fact that holds the state of each file which runs made, such as a log."""


def plan(store: Store, orders: Sequence[Order]) -> list[Slot]:
    instances = {id(order.instance): order.instance for order in orders}
    keys = dict(zip(instances, store.add_instances(instances.values()), strict=True))
    states, referee = _input_states(store, orders), referee_digest()
    identities = {
        key: [method.identity(), referee, [states.get(text) for text in method.texts()]]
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


def _input_states(store: Store, orders: Sequence[Order]) -> dict[str, str | None]:
    """None for a text that names no file, or a file that is just as the runs left it."""
    methods = {id(order.method): order.method for order in orders}.values()
    states = {text: state_of(text) for text in {t for method in methods for t in method.texts()}}
    written = store.facts().get(_WRITTEN, {})
    return {text: None if state == written.get(text) else state for text, state in states.items()}


@contextmanager
def watching_named_files(store: Store, orders: Sequence[Order]) -> Iterator[None]:
    """A file that appears during the runs is their output, and must not keep them from resuming."""
    before = _input_states(store, orders)
    try:
        yield
    finally:
        changed = {text: now for text in sorted(before) if (now := state_of(text)) != before[text]}
        if written := {text: now for text, now in changed.items() if before[text] is None}:
            store.set_facts({_WRITTEN: store.facts().get(_WRITTEN, {}) | written})
        for text in (text for text in changed if text not in written):
            warn(
                text,
                "a parameter names it, and it changed during the study, so the same command will "
                "redo these runs; if the method writes it, delete it before the next study",
            )
