"""A method that exists only in the user's session, packed so that it can travel with a run."""

import pickle
from dataclasses import dataclass, field
from types import ModuleType

from ippsbench.errors import InputError
from ippsbench.methods.imports import digest_of_modules
from ippsbench.methods.interface import Method
from ippsbench.methods.sending.pickling import digest_of_parts, dumps
from ippsbench.methods.sending.references import Imported, Variable, is_users, reached
from ippsbench.methods.sending.variables import pack_variables, take_variables


@dataclass(frozen=True)
class PackedMethod:
    digest: str
    """Of its code and all that it refers to, and so the same in a later session."""
    content: bytes = field(repr=False)
    variables: bytes = field(repr=False)

    @classmethod
    def of(cls, method: Method) -> "PackedMethod":
        try:
            content, parts = dumps(method), list(reached(method))
        except Exception as error:
            raise InputError(
                f"it cannot be sent to a worker process ({error}); "
                "open files, locks and the like inside the function"
            ) from None
        names = {part.name for part in parts if isinstance(part, Imported)}
        names |= {part.__name__ for part in parts if isinstance(part, ModuleType)}
        variables = [part for part in parts if isinstance(part, Variable)]
        own = pack_variables(variables, filter(is_users, names - {"__main__"}))
        return cls(digest_of_parts(parts) + digest_of_modules(names), content, own)

    def unpack(self) -> Method:
        method: Method = pickle.loads(self.content)
        return method

    def set_variables(self) -> None:
        """Give a worker's modules the variables that they have in the session."""
        take_variables(self.variables)
