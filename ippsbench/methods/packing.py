"""A method that exists only in the user's session, packed so that it can travel with a run."""

import hashlib
import pickle
from dataclasses import dataclass, field, fields
from types import ModuleType
from typing import Any

from ippsbench.errors import InputError
from ippsbench.methods.interface import Method
from ippsbench.methods.reach import reached


@dataclass(frozen=True)
class PackedMethod:
    digest: str
    """Of its code and all that it refers to, and so the same in a later session."""
    content: bytes = field(repr=False)

    @classmethod
    def of(cls, method: Method) -> "PackedMethod":
        import cloudpickle

        digest = hashlib.sha256()
        try:
            content = cloudpickle.dumps(method)
            for part in reached([getattr(method, own.name) for own in fields(method)]):
                digest.update(_bytes_of(part))
        except Exception as error:
            raise InputError(
                f"it cannot be sent to a worker process ({error}); "
                "open files, locks and the like inside the function"
            ) from None
        return cls(digest.hexdigest(), content)

    def unpack(self) -> Method:
        method: Method = pickle.loads(self.content)
        return method


def _bytes_of(part: Any) -> bytes:
    if isinstance(part, ModuleType):
        return part.__name__.encode()
    try:
        return pickle.dumps(part, protocol=5)
    except Exception:
        return type(part).__qualname__.encode()
