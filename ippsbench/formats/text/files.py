"""The one place where files are read and written, and so the one place that keeps them safe."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from ippsbench import limits
from ippsbench.errors import InputError

Objection = Callable[[Path], str | None]
"""Gives the reason why an existing file must not be replaced, if there is one."""

_objections: ContextVar[tuple[Objection, ...]] = ContextVar("objections", default=())
_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            limits.require_within(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes")
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    limits.require_within(len(data), limits.FILE_BYTES, "bytes")
    note_input(path)
    return data


def note_input(path: Path) -> None:
    if (inputs := _inputs.get()) is not None:
        inputs.add(path.absolute())


@contextmanager
def protecting(objection: Objection) -> Iterator[None]:
    """Within the block, no file is replaced to which there is an objection."""
    token = _objections.set((*_objections.get(), objection))
    try:
        yield
    finally:
        _objections.reset(token)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Within the block, no file is replaced that was read in it, under whatever name."""
    inputs: set[Path] = set()

    def objection(path: Path) -> str | None:
        for source in inputs:
            with suppress(OSError, ValueError):
                if path.samefile(source):
                    return "this is the input file, or is read with it; choose another name"
        return None

    token = _inputs.set(inputs)
    try:
        with protecting(objection):
            yield
    finally:
        _inputs.reset(token)


def require_replaceable(path: Path) -> None:
    """Lets a command refuse an output before it spends any time."""
    for objection in _objections.get() if os.path.isfile(path) else ():
        if reason := objection(path):
            raise InputError(f"{path}: {reason}")


def write_file(path: Path, content: str | bytes) -> None:
    """Replace a file whole, so that a failure never leaves half of one."""
    data = content.encode() if isinstance(content, str) else content
    partial = path.parent / f".{path.name[:100]}.{os.getpid()}.part"
    try:
        require_replaceable(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not path.is_file():
            path.write_bytes(data)
            return
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except FileExistsError as error:
        raise InputError(f"{path}: cannot be written: {error.filename} is not a folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
