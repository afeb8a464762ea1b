"""Finds installed methods, the built-in ones included, through their entry points."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

from ippsbench.errors import InputError, unknown
from ippsbench.methods.interface import Method, supports


@cache
def installed() -> dict[str, EntryPoint]:
    points = entry_points(group="ippsbench.methods")
    return {point.name: point for point in sorted(points, key=lambda point: point.name)}


def find_method(name: str) -> Method:
    if name not in installed():
        raise unknown("method", name, installed())
    try:
        return as_method(installed()[name].load())
    except Exception as error:
        raise InputError(f"method {name!r} cannot be loaded: {error}") from None


def as_method(target: object) -> Method:
    """A plain function is a heuristic whose parameters arrive as a dictionary."""
    if isinstance(target, Method):
        return target
    if not callable(target):
        raise InputError(f"expected a function or a Method, found {type(target).__name__}")
    return supports()(target)


def name_of(method: Method) -> str:
    return str(getattr(method.run, "__name__", "custom"))


def require_seeder(name: str | None) -> None:
    if name is not None and find_method(name).kind != "heuristic":
        raise InputError(f"parameter 'seeded_by' must name a heuristic or be none, not {name!r}")
