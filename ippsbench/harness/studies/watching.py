"""Tells which of the files that parameters name are inputs, and which the runs wrote themselves."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

from ippsbench.errors import warn
from ippsbench.methods.named_files import state_of
from ippsbench.methods.spec import MethodSpec
from ippsbench.records.store import Store, digest

_FACT = "written_by_runs"
_BEING_WRITTEN = "being written"
"""Stands for any state until the study ends, so that a study which is killed still resumes."""


class NamedFiles:
    """A file that appears during a method's runs is their output, such as a log.

    That holds only for that method and setting, and only while nobody else changes the file.
    """

    def __init__(self, store: Store) -> None:
        self._store, self._state_at_first = store, cache(state_of)
        self._written: dict[str, str] = store.facts().get(_FACT, {})

    def inputs(self, method: MethodSpec) -> dict[str, str | None]:
        """Each text's state, or None if it names no file or only the method's own output."""
        states = {text: self._state_at_first(text) for text in method.texts()}
        return {
            text: None
            if self._written.get(_key(method, text)) in (state, _BEING_WRITTEN)
            else state
            for text, state in states.items()
        }

    @contextmanager
    def watching(self, methods: Iterable[MethodSpec]) -> Iterator[None]:
        """The block runs these methods."""
        distinct = {id(method): method for method in methods}.values()
        named = [
            (_key(m, text), text, state) for m in distinct for text, state in self.inputs(m).items()
        ]
        outputs = {key: text for key, text, state in named if state is None}
        self._store.set_facts({_FACT: self._written | dict.fromkeys(outputs, _BEING_WRITTEN)})
        try:
            yield
        finally:
            now = {text: state_of(text) for _, text, _ in named}
            written = self._written | {key: now[text] for key, text in outputs.items()}
            self._store.set_facts({_FACT: {key: own for key, own in written.items() if own}})
            for text in {t for key, t in outputs.items() if now[t] and key not in self._written}:
                warn(text, "it appeared during the runs, so it is taken to be their output")
            for text in {text for _, text, state in named if state not in (None, now[text])}:
                warn(
                    text,
                    "a parameter names it, and it changed during the study, so the same command "
                    "will redo these runs; if the method writes it, name a new file instead",
                )


def _key(method: MethodSpec, text: str) -> str:
    return digest(method.name, method.label, method.parameters_text(), text)
