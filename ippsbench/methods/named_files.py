"""The files that a method's parameters name, such as a model's weights."""

import hashlib
import itertools
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ippsbench.methods.identity import digest_of_files

_MOST_FILES_OF_A_FOLDER = 10_000


def texts_in(value: object) -> Iterator[str]:
    """Every text or path in a parameter's value, however deep. Any of them may name a file."""
    if isinstance(value, str | os.PathLike):
        yield str(os.fspath(value))
    elif isinstance(value, Mapping | list | tuple | set | frozenset):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)


def state_of(text: str) -> str | None:
    """A digest of the file or folder of that name, or None if there is none."""
    with suppress(OSError, ValueError, RuntimeError):
        path = Path(text).expanduser()
        if path.is_file():
            return digest_of_files([path])
        # Texts such as "" and "/" name folders by accident, and those hold the study's own output.
        if path.is_dir() and not Path.cwd().is_relative_to(path.resolve()):
            return _state_of_folder(path)
    return None


def _state_of_folder(folder: Path) -> str | None:
    """By names, sizes and dates, since a folder of data may be far too large to read."""
    found = (file for file in folder.rglob("*") if file.is_file() and file.suffix != ".pyc")
    files = sorted(itertools.islice(found, _MOST_FILES_OF_A_FOLDER))
    if any(file.name == "runs.sqlite" for file in files):
        return None  # a word such as "fast" that is also the name of an output folder
    listing = [(str(file), (own := file.stat()).st_size, own.st_mtime_ns) for file in files]
    return hashlib.sha256(ascii(listing).encode()).hexdigest()
