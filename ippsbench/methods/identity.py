"""Digests of the installed code behind a method, so that a change to it redoes stored runs."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from ippsbench.methods.imports import digest_of_modules, imported_by, versions_of
from ippsbench.methods.lazy import modules_behind
from ippsbench.methods.registry import find_method, installed

# These only read runs or prepare them, so they cannot change a result.
_OUTSIDE_A_RUN = ("catalog", "cli", "reporting")
_SOLVER_LIBRARIES = ("highspy", "numba", "numpy", "ortools", "pulp")


def referee_digest() -> str:
    """Of the problem model, checker, bounds and harness, which every run goes through."""
    root = Path(__file__).parents[1]
    files = sorted(root.rglob("*.py"))
    return digest_of_files(f for f in files if f.relative_to(root).parts[0] not in _OUTSIDE_A_RUN)


def toolkit_digest() -> str:
    """Of all built-in methods and their solvers, since any Python method may call any of them."""
    packages = {_package(name) for name in installed() if _is_built_in(name)}
    files = (file for package in sorted(packages) for file in _sources(package))
    return digest_of_files(files) + versions_of(_SOLVER_LIBRARIES)


def installed_digest(name: str) -> str:
    """Of what an installed method adds to the toolkit: a plugin's package, or an optional extra."""
    if _is_built_in(name):
        files = [file for module in modules_behind(find_method(name)) for file in _sources(module)]
        return versions_of(_imports_of(files))
    files, distribution = _sources(_package(name)), installed()[name].dist
    version = distribution.version if distribution else ""
    return version + digest_of_files(files) + digest_of_modules(_imports_of(files))


def _is_built_in(name: str) -> bool:
    distribution = installed()[name].dist
    return distribution is not None and distribution.name == "ippsbench"


def _package(name: str) -> str:
    return installed()[name].module.partition(".")[0]


def _sources(module: str) -> list[Path]:
    spec = find_spec(module)
    if spec is None or not spec.submodule_search_locations:
        return [Path(spec.origin)] if spec and spec.origin else []
    return sorted(f for root in spec.submodule_search_locations for f in Path(root).rglob("*.py"))


def _imports_of(files: Iterable[Path]) -> Iterator[str]:
    return (name for file in files if file.is_file() for name in imported_by(file.read_bytes()))


def digest_of_files(files: Iterable[Path]) -> str:
    """Of their contents alone. A file that cannot be read counts as empty."""
    return hashlib.sha256(b"".join(map(_digest_now, files))).hexdigest()


def _digest_now(file: Path) -> bytes:
    try:
        status = file.stat()
        stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        return _digest(file, stamp)
    except OSError:
        return b""


@lru_cache(maxsize=4096)
def _digest(file: Path, stamp: tuple[int, ...]) -> bytes:
    """The stamp is part of the key, so that a notebook notices an edit between two studies."""
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()
