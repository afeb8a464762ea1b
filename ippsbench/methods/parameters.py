"""Turns what the user typed into a method's parameter object."""

import dataclasses
import io
import json
import math
import pickle
import types
import typing
from collections.abc import Mapping
from typing import Any

from ippsbench.errors import InputError, quoted, unknown
from ippsbench.methods.interface import Method

_TRUTH = {"true": True, "on": True, "yes": True, "1": True}
_TRUTH |= {"false": False, "off": False, "no": False, "0": False}
_EXPECTED = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def build_parameters(method: Method, given: Mapping[str, object]) -> Any:
    if method.parameters is dict:
        return dict(given)
    hints = typing.get_type_hints(method.parameters) if method.parameters else {}
    values = {}
    for key, value in given.items():
        name = key.replace("-", "_")
        if name not in hints:
            raise unknown("parameter", key, hints)
        values[name] = _convert(name, value, hints[name])
    return method.parameters(**values) if method.parameters else None


def parameter_values(parameters: Any) -> dict[str, Any]:
    """Every value, the defaults included."""
    if parameters is None or isinstance(parameters, dict):
        return dict(parameters or {})
    return dataclasses.asdict(parameters)


def require_portable(values: Mapping[str, Any]) -> None:
    """A study sends parameters to its workers, and stores them."""
    for name, value in values.items():
        try:
            _ImportOnlyPickler(io.BytesIO()).dump(value)
            json.dumps(value, sort_keys=True, default=str)
        except Exception as error:
            raise InputError(
                f"parameter {quoted(name)} cannot be sent and stored ({error}); give numbers, "
                "text, lists or arrays, and let the function itself refer to anything else"
            ) from None


class _ImportOnlyPickler(pickle.Pickler):
    """Refuses what another process could not import."""

    def reducer_override(self, value: Any) -> Any:
        if getattr(value, "__module__", None) == "__main__":
            raise pickle.PicklingError("it is defined in this session")
        return NotImplemented


def require_between(parameters: object, low: float, high: float, *names: str) -> None:
    for name in names:
        value = getattr(parameters, name)
        if value is not None and not low <= value <= high:
            raise InputError(f"parameter {name!r} must be from {low} to {high}, not {value}")


def _convert(name: str, value: object, hint: Any) -> object:
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    allowed = typing.get_args(hint) if is_union else (hint,)
    text = str(value).strip()
    if type(None) in allowed and text.lower() == "none":
        return None
    kind = allowed[0]
    if kind not in _EXPECTED:
        return value
    try:
        converted = _TRUTH[text.lower()] if kind is bool else kind(text)
        if kind is not float or math.isfinite(converted):
            return converted
    except (KeyError, ValueError):
        pass
    raise InputError(f"parameter {name!r} must be {_EXPECTED[kind]}, not {quoted(value)}")
