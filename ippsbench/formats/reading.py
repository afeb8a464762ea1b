"""Reads instance files, which may be packed, hold several instances, or have tables beside them."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ippsbench.errors import InputError, listed, located, quoted, unknown
from ippsbench.formats.draft import Reading
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import (
    from_sheets,
    from_text,
    from_workbook,
    require_known_options,
    text_parts,
)
from ippsbench.formats.tables.book.folder import read_sheets
from ippsbench.formats.tables.planner.reading import table_titles
from ippsbench.formats.tables.plant.companions import (
    Companion,
    companion_names,
    files_beside,
    load,
    with_files,
)
from ippsbench.formats.tables.sheet import without_comments
from ippsbench.formats.tables.workbooks import is_workbook, read_workbook
from ippsbench.formats.text.archives import plain_name, unpack
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes
from ippsbench.problem.instance import Instance

_NEVER_SUFFIXES = (
    ".md",
    ".toml",
    ".py",
    ".ippssol",
    ".png",
    ".svg",
    ".pdf",
    ".html",
    ".tex",
    ".ini",
)
_NEVER_STEMS = ("readme", "license", "licence", "results", "runs", "bks", "manifest", "thumbs")


class _UnparsedInstance(NamedTuple):
    """An instance in a file, which is parsed only if it is wanted."""

    name: str
    source: str
    parse: Callable[[str, ReadOptions, object], Reading]
    companions: tuple[Companion, ...] = ()


def is_never_instance(name: str) -> bool:
    path = PurePosixPath(name.lower())
    return path.suffix in _NEVER_SUFFIXES or path.stem in _NEVER_STEMS


def read_instance(path: Path, options: ReadOptions, member: str | None = None) -> Instance:
    """`member` names one of the file's instances."""
    entries = _entries(path, options, by_sheet=member is not None)
    with located(path):
        if member is not None and member not in entries:
            raise unknown("instance", member, filter(None, entries))
        if member is None and len(entries) > 1:
            raise InputError(
                f"it holds {len(entries)} instances, {listed(entries)}; name one as "
                f"{quoted(f'{path.name}:{next(iter(entries))}')}, or give the file to 'run'"
            )
    return _read(entries[member] if member is not None else entries.popitem()[1], path, options)


def read_instances(path: Path, options: ReadOptions) -> list[Instance]:
    return [
        _read(entry, path, options) for entry in _entries(path, options, by_sheet=True).values()
    ]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and few cycles, so the garbage collector would only cost time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def _read(entry: _UnparsedInstance, path: Path, options: ReadOptions) -> Instance:
    with located(entry.source):
        reading = entry.parse(entry.name, options, entry.source)
    if reading.summary and options.tell:
        options.tell(reading.summary)
    beside = [
        *entry.companions,
        *(load(*pair) for pair in (() if path.is_dir() else files_beside(path))),
    ]
    unstated = [companion for companion in beside if companion.kind not in dict(options.tables)]
    return with_files(
        reading, [*unstated, *(load(*pair) for pair in options.tables)], options, entry.source
    )


def _entries(path: Path, options: ReadOptions, by_sheet: bool) -> dict[str, _UnparsedInstance]:
    """By the name that follows the file's after a colon."""
    require_known_options(options)
    if path.is_dir():
        whole = partial(from_sheets, read_sheets(path, options))
        return {"": _UnparsedInstance(path.resolve().name or "shop", str(path), whole)}
    with located(path):
        files = unpack(read_bytes(path))
        attached = {name: [p for p in companion_names(name) if p[1] in files] for name in files}
        others = {other for pairs in attached.values() for _, other in pairs}
        names = [name for name in files if name not in others and not is_never_instance(name)]
        if not names:
            raise InputError("the archive holds no instance files")
    stems = [plain_name(name).stem for name in names]
    labels = stems if len(set(stems)) == len(names) else names
    entries = {}
    for name, label in zip(names, labels, strict=True):
        source = f"{path}: {name}" if name else str(path)
        own = (
            label
            if len(names) > 1
            else plain_name(path.name).stem.encode(errors="replace").decode()
        )
        companions = tuple(Companion(k, f"{path}: {n}", files[n]) for k, n in attached[name])
        with located(source):
            parsers = _parsers(files[name], options, source, by_sheet)
        for part, parse in parsers.items():
            full = f"{own}-{part}" if part.isdecimal() or len(names) > 1 else part
            key = ":".join(filter(None, [label * (len(names) > 1 or not part), part]))
            entries[key] = _UnparsedInstance(
                full if len(parsers) > 1 else own, source, parse, companions
            )
    return entries


def _parsers(
    data: bytes, options: ReadOptions, source: str, by_sheet: bool
) -> dict[str, Callable[[str, ReadOptions, object], Reading]]:
    if not is_workbook(data):
        parts = text_parts(decode(data, options.encoding, source), options)
        return {name: partial(from_text, part) for name, part in parts.items()}
    if not by_sheet:
        return {"": partial(from_workbook, data)}
    sheets = without_comments(read_workbook(data), options.sheet)
    titles = table_titles(sheets, options)
    if len(titles) < 2:
        return {"": partial(from_workbook, data)}
    return {title: partial(_from_sheet, data, title) for title in titles}


def _from_sheet(
    data: bytes, title: str, name: str, options: ReadOptions, source: object
) -> Reading:
    return from_workbook(data, name, options._replace(sheet=title), source)
