"""The one place where files are read and written."""

import os
from pathlib import Path

from ippsbench import limits
from ippsbench.errors import InputError


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            limits.require_within(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes")
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    limits.require_within(len(data), limits.FILE_BYTES, "bytes")
    return data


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
