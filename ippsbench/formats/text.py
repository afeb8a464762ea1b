"""The one place where bytes become text, and where files are written."""

import codecs
import os
import re
import warnings
from pathlib import Path
from typing import NamedTuple

from ippsbench import limits
from ippsbench.errors import InputError, InputWarning, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]


class ReadOptions(NamedTuple):
    """What a user can say to settle an ambiguous file."""

    format: str | None = None
    encoding: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    tables: tuple[tuple[str, Path], ...] = ()
    """Files of set-ups, transport, downtime or rates, each with its kind."""


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            limits.require_within(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes")
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    limits.require_within(len(data), limits.FILE_BYTES, "bytes")
    return data


def decode(data: bytes, encoding: str | None, source: object) -> str:
    """Text with plain newlines and no byte-order mark."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel file; save it as xlsx or CSV")
    encoding = encoding or _marked_encoding(data) or _unmarked_encoding(data, source)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line}: not valid {encoding}; it is damaged, or needs --encoding"
        ) from None
    text = re.sub("\r{1,2}\n|\r", "\n", text)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: this is binary data, not text")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_encoding(data: bytes, source: object) -> str:
    even, odd = data[0:4000:2], data[1:4000:2]
    if max(even.count(0), odd.count(0)) > len(even) / 3:
        return "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    try:
        # Not final, so that a file cut inside a character is reported as such.
        rest = codecs.getincrementaldecoder("utf-8")().decode(data)
        if not rest.isascii() or data.isascii() or b"\0" in data:
            return "utf-8"
    except UnicodeDecodeError:
        # Mostly sound UTF-8 is damaged UTF-8; a code page would garble every name in it.
        lenient = data[:200_000].decode(errors="replace")
        damaged = lenient.count("\ufffd")
        if sum(not character.isascii() for character in lenient) > 5 * damaged:
            return "utf-8"
    guess = _code_page(data)
    message = f"{source}: not UTF-8, so read as {guess}; if names look wrong, pass --encoding"
    if b"\0" not in data:
        warnings.warn(message, InputWarning, stacklevel=1)
    return guess


def _code_page(data: bytes) -> str:
    # Accents stand alone inside Latin words, whereas other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", data[:200_000])
    if sum(map(len, runs)) > 1.5 * len(runs):
        import charset_normalizer

        match = charset_normalizer.from_bytes(data, cp_isolation=_CODE_PAGES).best()
        if match is not None:
            return match.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"


def write_file(path: Path, content: str | bytes) -> None:
    """Replace a file whole, so that a failure never leaves half of one."""
    data = content.encode() if isinstance(content, str) else content
    partial = path.parent / f".{path.name[:100]}.{os.getpid()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not path.is_file():
            path.write_bytes(data)
            return
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
