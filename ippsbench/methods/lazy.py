"""Lets a method be listed, and its parameters checked, without importing its solver."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy(module: str, function: str) -> Callable[[Any], Any]:
    def call(argument: Any) -> Any:
        return getattr(import_module(module), function)(argument)

    return call
