"""Lets a method say that it has begun to compile, which a cached one never does."""

from collections.abc import Callable

listeners: list[Callable[[], object]] = []


def announce() -> None:
    for listener in listeners:
        listener()
