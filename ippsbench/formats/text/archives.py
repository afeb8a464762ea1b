"""Files that are zipped or gzipped."""

import gzip
import io
import zipfile
from pathlib import PurePosixPath

from ippsbench import limits
from ippsbench.errors import InputError, listed, quoted

ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
_SUFFIXES = (".gz", ".zip")


def plain_name(name: str) -> PurePosixPath:
    """A file's name without the ending that says how it is packed."""
    path = PurePosixPath(name)
    return path.with_suffix("") if path.suffix.lower() in _SUFFIXES else path


def unpack(data: bytes) -> dict[str, bytes]:
    """The files inside, by name. One that is plain or only gzipped has the name ""."""
    try:
        if data.startswith(_GZIP):
            return {"": _gunzip(data, limits.FILE_BYTES)}
        return _unzip(data) if data.startswith(ZIP) else {"": data}
    except InputError:
        raise
    except Exception as error:  # damage shows in any layer, each with its own errors
        cause = quoted(str(error))
        raise InputError(f"not a readable xlsx, ods, zip or gzip file: {cause}") from None


def unpack_one(data: bytes) -> bytes:
    files = unpack(data)
    if len(files) != 1:
        raise InputError(f"the archive must hold one file, not {listed(files) or 'none'}")
    return files.popitem()[1]


def _gunzip(data: bytes, room: int) -> bytes:
    with gzip.open(io.BytesIO(data)) as file:
        content = file.read(room + 1)
    if len(content) > room:
        raise InputError(f"its unpacked bytes exceed the limit of {limits.FILE_BYTES:,}")
    return content


def _unzip(data: bytes) -> dict[str, bytes]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return {"": data}
    members = [member for member in archive.infolist() if _is_wanted(member)]
    total = sum(member.file_size for member in members)
    limits.require_within(total, limits.FILE_BYTES, "unpacked bytes")
    files, room = {}, limits.FILE_BYTES - total
    for member in members:
        if member.filename in files:
            raise InputError(f"the archive holds {quoted(member.filename)} twice")
        with archive.open(member) as file:
            content = file.read(member.file_size)
        if content.startswith(_GZIP):
            content = _gunzip(content, room)
            room -= len(content)
        files[member.filename] = content
    return files


def _is_wanted(member: zipfile.ZipInfo) -> bool:
    parts = PurePosixPath(member.filename).parts
    return not member.is_dir() and not any(p.startswith((".", "__MACOSX", "~$")) for p in parts)
