"""A method as data, so that it can be stored, compared, and sent to another process or machine."""

import hashlib
import json
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, time
from functools import cache
from importlib import import_module
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from ippsbench.errors import located
from ippsbench.methods.function import function_method, require_function
from ippsbench.methods.imports import digest_of_modules, imported_by
from ippsbench.methods.interface import Method
from ippsbench.methods.packing import PackedMethod
from ippsbench.methods.parameters import build_parameters, parameter_values, require_portable
from ippsbench.methods.pickling import digest_of
from ippsbench.methods.program import locate_command, program_method
from ippsbench.methods.registry import as_method, find_method, installed, name_of
from ippsbench.methods.shipping import ShippedFile


@dataclass(frozen=True)
class MethodSpec:
    """An installed method, a function in a file or in the session, or an external program."""

    name: str
    label: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    command: Sequence[str] = ()
    files: Sequence[ShippedFile] = ()
    given: Mapping[str, Any] = field(default_factory=dict)
    """The parameters that the user set, without the defaults."""
    handles: Mapping[str, Any] = field(default_factory=dict)
    """The `objectives`, `rules` and `fronts` that a program has opted in to."""
    packed: PackedMethod | None = None

    @classmethod
    def of(cls, target: object, label: str | None = None) -> "MethodSpec":
        """From a name, a path, a function or a `Method`."""
        if isinstance(target, str | PathLike):
            spec = cls.named(fspath(target))
            return replace(spec, label=label or spec.label)
        method = as_method(target)
        name = name_of(method)
        with located(f"method {label or name!r}"):
            return cls(name, label or name, packed=PackedMethod.of(method))

    @classmethod
    def named(cls, name: str, base: Path = Path()) -> "MethodSpec":
        """From `cpsat`, `search.py` or `search.py:function`."""
        file, _, function = name.rpartition(":") if ".py:" in name else (name, "", "solve")
        if not file.endswith(".py"):
            find_method(name)
            return cls(name, name)
        shipped = ShippedFile.read(base / file)
        with located(base / file):
            require_function(shipped, function)
        stem = Path(file).stem
        return cls(function, stem if function == "solve" else f"{stem}:{function}", files=[shipped])

    @classmethod
    def program(
        cls, label: str, command: Sequence[str], base: Path, handles: Mapping[str, Any]
    ) -> "MethodSpec":
        arguments, files = locate_command(command, base)
        spec = cls(label, label, command=arguments, files=files, handles=handles)
        spec.load()
        return spec

    @property
    def is_installed(self) -> bool:
        return not (self.command or self.files or self.packed)

    def with_parameters(self, given: Mapping[str, Any]) -> "MethodSpec":
        """Validated, and with the defaults filled in, where no user code has to run for that."""
        values = dict(given)
        with located(f"method {self.label!r}"):
            if self.is_installed or self.packed:
                values = parameter_values(build_parameters(self.load(), given))
            require_portable(values)
        names = [key if key in values else key.replace("-", "_") for key in given]
        return replace(self, parameters=values, given={name: values[name] for name in names})

    def accepts(self, parameter: str) -> bool:
        if not (self.is_installed or self.packed):
            return True
        kind = self.load().parameters
        return kind is dict or parameter.replace("-", "_") in getattr(kind, "__match_args__", ())

    def load(self) -> Method:
        if self.packed:
            return self.packed.unpack()
        if self.command:
            return program_method(self.command, self.files, self.handles)
        return function_method(self.files[0], self.name) if self.files else find_method(self.name)

    def identity(self) -> str:
        """Changes with anything that could change a result, the method's source included."""
        code = _installed_digest(self.name) if self.is_installed else ""
        code = self.packed.digest if self.packed else code
        if self.files and not self.command:
            file = self.files[0]
            code = digest_of_modules(imported_by(file.content), [str(Path(file.path).parent)])
        if self.command and (program := shutil.which(self.command[0])):
            with suppress(OSError), open(program, "rb") as binary:
                code = hashlib.file_digest(binary, "sha256").hexdigest()
        command = list(self.command)
        for file in self.files:
            command = [file.digest if part == file.path else part for part in command]
        parts = self.name, self.parameters, command, [file.digest for file in self.files], code
        whole = [*parts, *filter(None, [self.handles])]
        return json.dumps(whole, sort_keys=True, default=_stand_in)


def _stand_in(value: object) -> str:
    """The text of an array leaves out its middle, and that of most objects says nothing."""
    return str(value) if isinstance(value, date | time | PathLike) else digest_of(value)


@cache
def _installed_digest(name: str) -> str:
    point = installed()[name]
    top = point.module.partition(".")[0]
    module = sys.modules.get(top) or import_module(top)
    sources = [
        path for root in getattr(module, "__path__", ()) for path in Path(root).rglob("*.py")
    ]
    digest = hashlib.sha256((point.dist.version if point.dist else "").encode())
    for path in sorted(sources) or [Path(module.__file__ or "")]:
        digest.update(path.read_bytes() if path.is_file() else b"")
    return digest.hexdigest()
