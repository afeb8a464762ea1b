"""Brings a suite's pinned files into the cache, from the web, a mirror or a folder."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from ippsbench.catalog.best_known import index_suite
from ippsbench.catalog.download import MissingError, download
from ippsbench.catalog.suites import Pin, Suite
from ippsbench.errors import InputError, warn
from ippsbench.formats.text.files import write_file

ORIGIN = "https://raw.githubusercontent.com"


def fetch_suite(suite: Suite, source: str | None, on_file: Callable[[], object]) -> list[str]:
    """Fetch what can be had, and return what went wrong with the rest."""
    source = source or ORIGIN
    is_address = source.startswith(("http://", "https://"))
    if not is_address and not Path(source).is_dir():
        raise InputError(f"{source}: neither a folder nor an http(s) address")
    problems = []
    try:
        for pin in pins(suite):
            try:
                if not _matches(suite.path(pin), pin):
                    suite.path(pin).unlink(missing_ok=True)
                    (_download if is_address else _copy)(suite, pin, source)
            except MissingError as error:
                if pin in dict(suite.results).values():
                    warn(pin.path, f"{error}, so reports will lack these published results")
                else:
                    problems.append(f"{pin.path}: {error}")
            on_file()
    except OSError as error:
        raise InputError(f"{suite.folder}: cannot be written: {error.strerror}") from None
    finally:
        index_suite(suite)
    return problems


def pins(suite: Suite) -> list[Pin]:
    results = [pin for _, pin in suite.results]
    return [*filter(None, [suite.bounds]), *results, *(member.pin for member in suite.members)]


def _matches(path: Path, pin: Pin) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == pin.sha256


def _download(suite: Suite, pin: Pin, address: str) -> None:
    path = f"{suite.repository}/{suite.commit}/{pin.path}"
    download(address, path, pin.sha256, suite.path(pin))


def _copy(suite: Suite, pin: Pin, folder: str) -> None:
    """The folder may be a clone, hold clones, be laid out like the mirror, or hold bare files."""
    clone = suite.repository.split("/")[1]
    inside = ("", clone, suite.repository, f"{suite.repository}/{suite.commit}")
    candidates = [Path(folder, part, pin.path) for part in inside]
    present = [path for path in [*candidates, Path(folder, Path(pin.path).name)] if path.is_file()]
    for path in present:
        if _matches(path, pin):
            return write_file(suite.path(pin), path.read_bytes())
    raise MissingError(
        f"{present[0]} does not match its checksum" if present else f"not in {folder}"
    )
