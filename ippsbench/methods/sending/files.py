"""A user's file that travels with a run, so that workers need no shared disk."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

from ippsbench.cache import cache_folder
from ippsbench.errors import located
from ippsbench.formats.text.files import read_bytes, write_file


@dataclass(frozen=True)
class ShippedFile:
    path: str
    digest: str
    content: bytes = field(repr=False)
    executable: bool

    @classmethod
    def read(cls, path: Path) -> "ShippedFile":
        with located(path):
            content = read_bytes(path)
        digest = hashlib.sha256(content).hexdigest()
        return cls(str(path.absolute()), digest, content, os.access(path, os.X_OK))

    def local_path(self) -> Path:
        """The original where it is present and unchanged, and otherwise a copy."""
        original = Path(self.path)
        copy = cache_folder() / "shipped" / self.digest[:24] / original.name
        if original.is_file() and original.read_bytes() == self.content:
            return original
        if not copy.is_file():
            write_file(copy, self.content)
        copy.chmod(0o755 if self.executable else 0o644)
        return copy
