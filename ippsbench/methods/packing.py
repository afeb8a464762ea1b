"""A method that exists only in the user's session, packed so that it can travel with a run."""

import hashlib
import pickle
from dataclasses import dataclass, field, fields
from types import ModuleType
from typing import Any

from ippsbench.errors import InputError
from ippsbench.methods.imports import digest_of_modules
from ippsbench.methods.interface import Method
from ippsbench.methods.reach import Imported, reached


@dataclass(frozen=True)
class PackedMethod:
    digest: str
    """Of its code and all that it refers to, and so the same in a later session."""
    content: bytes = field(repr=False)

    @classmethod
    def of(cls, method: Method) -> "PackedMethod":
        import cloudpickle

        digest, modules = hashlib.sha256(), []
        try:
            content = cloudpickle.dumps(method)
            for part in reached([getattr(method, own.name) for own in fields(method)]):
                if isinstance(part, Imported):
                    modules.append(part.name)
                elif isinstance(part, ModuleType):
                    modules.append(part.__name__)
                digest.update(_bytes_of(part))
        except Exception as error:
            raise InputError(
                f"it cannot be sent to a worker process ({error}); "
                "open files, locks and the like inside the function"
            ) from None
        return cls(digest.hexdigest() + digest_of_modules(modules), content)

    def unpack(self) -> Method:
        method: Method = pickle.loads(self.content)
        return method


def _bytes_of(part: Any) -> bytes:
    """A library's object may hold the user's functions, which only cloudpickle takes by value."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(part))
    except Exception:
        # It is a variable of an imported module, whose source stands for it.
        return type(part).__qualname__.encode()
