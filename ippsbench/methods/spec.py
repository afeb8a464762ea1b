"""A method as data, so that it can be stored, compared, and sent to another process or machine."""

import json
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from ippsbench.errors import located
from ippsbench.methods.function import function_method, require_function
from ippsbench.methods.identity import digest_of_files, installed_digest, toolkit_digest
from ippsbench.methods.imports import digest_of_modules, imported_by
from ippsbench.methods.interface import Method
from ippsbench.methods.named_files import texts_in
from ippsbench.methods.parameters import build_parameters, parameter_values, require_portable
from ippsbench.methods.program import locate_command, program_method
from ippsbench.methods.registry import as_method, find_method, installed, name_of
from ippsbench.methods.sending.files import ShippedFile
from ippsbench.methods.sending.packed_method import PackedMethod
from ippsbench.methods.sending.pickling import digest_of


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
        """Changes with the method's parameters, its code, and the code and libraries behind it."""
        command, code = list(self.command), self._code_digests()
        for file in self.files:
            command = [file.digest if part == file.path else part for part in command]
        parts = self.name, self.parameters, command, [file.digest for file in self.files], code
        whole = [*parts, *filter(None, [self.handles])]
        return json.dumps(whole, sort_keys=True, default=_stand_in)

    def parameters_text(self) -> str:
        return json.dumps(self.parameters, sort_keys=True, default=_stand_in)

    def _code_digests(self) -> list[str]:
        if self.command:
            return [digest_of_files(map(Path, filter(None, [shutil.which(self.command[0])])))]
        if self.files:
            file = self.files[0]
            own = digest_of_modules(imported_by(file.content), [str(Path(file.path).parent)])
        else:
            own = self.packed.digest if self.packed else installed_digest(self.name)
        # A parameter such as `seeded_by` names another method.
        named = [installed_digest(text) for text in self.texts() if text in installed()]
        return [own, toolkit_digest(), *named]

    def texts(self) -> list[str]:
        """The texts that may name a file: those in its parameters, and FILE in `--flag=FILE`."""
        flags = (part.partition("=")[2] for part in self.command if "=" in part)
        return sorted({*texts_in(self.parameters), *flags})


def _stand_in(value: object) -> str:
    """The text of an array leaves out its middle, and that of most objects says nothing."""
    return str(value) if isinstance(value, date | time | PathLike) else digest_of(value)
