"""The modules that a method imports, so that an edit or an upgrade of one counts as a change."""

import ast
import hashlib
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import PathFinder
from pathlib import Path

_OWN_PACKAGES = ("ippsbench", "ippsbench_heuristics", "ippsbench_models", "ippsbench_instances")
_LIBRARIES = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib"))


def is_library(module: str, file: str) -> bool:
    is_known = module.partition(".")[0] in (*_OWN_PACKAGES, *sys.stdlib_module_names)
    return is_known or file.startswith(_LIBRARIES) or "site-packages" in file


def imported_by(source: bytes) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module


def digest_of_modules(names: Iterable[str], folders: Iterable[str] = ()) -> str:
    """Of the user's whole packages, what those import in turn, and the libraries' versions."""
    pending, sources, path = list(names), dict[str, list[bytes]](), [*sys.path, *folders]
    while pending:
        if (top := pending.pop().partition(".")[0]) not in sources:
            sources[top] = [file.read_bytes() for file in _files(top, path) if file.is_file()]
            pending += [name for source in sources[top] for name in imported_by(source)]
    texts = [source for top in sorted(sources) for source in sources[top]]
    libraries = versions_of(top for top, own in sources.items() if not own)
    return hashlib.sha256(b"\0".join(texts)).hexdigest() + libraries


def versions_of(modules: Iterable[str]) -> str:
    """The installed releases of the libraries among these modules, apart from ippsbench."""
    tops = {name.partition(".")[0] for name in modules} - {"", "__main__", *_OWN_PACKAGES}
    libraries = sorted(tops - sys.stdlib_module_names)
    return " ".join(f"{top}={version}" for top in libraries for version in _versions(top))


def _versions(top: str) -> list[str]:
    with suppress(metadata.PackageNotFoundError):
        return [metadata.version(top)]
    # A library may be installed under another name, as sklearn is under scikit-learn.
    found = []
    for name in sorted(set(_distributions().get(top, ()))):
        with suppress(metadata.PackageNotFoundError):
            found.append(metadata.version(name))
    return found


@cache
def _distributions() -> Mapping[str, list[str]]:
    return metadata.packages_distributions()


def _files(top: str, path: list[str]) -> list[Path]:
    spec = PathFinder.find_spec(top, path) if top else None
    places = [*(spec.submodule_search_locations or [spec.origin or ""])] if spec else []
    own = (Path(place) for place in places if not is_library(top, place))
    return [file for place in own for file in (sorted(place.rglob("*.py")) or [place])]
