"""Workbooks as sheets of text, with the marks that change their meaning."""

import io
import warnings
import zipfile
from functools import lru_cache

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.tables.sheet import Sheet
from ippsbench.formats.tables.workbooks import ods, xls, xlsx
from ippsbench.formats.text.archives import ZIP

_XLS = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, _XLS))


@lru_cache(maxsize=1)
def read_workbook(data: bytes) -> dict[str, Sheet]:
    """Cached, because the table and the sheets beside it are read one after the other."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if data.startswith(_XLS):
                return xls.read_sheets(data)
            archive = zipfile.ZipFile(io.BytesIO(data))
            unpacked = sum(part.file_size for part in archive.infolist())
            limits.require_within(unpacked, 10 * limits.FILE_BYTES, "unpacked bytes")
            read = ods.read_sheets if "content.xml" in archive.namelist() else xlsx.read_sheets
            return read(data, archive)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in the zip and XML layers
        cause = quoted(str(error))
        raise InputError(f"not a readable xlsx, xls or ods workbook: {cause}") from None
