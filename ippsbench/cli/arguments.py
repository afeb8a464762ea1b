"""Values that several commands take."""

import argparse
import json
import math
from collections.abc import Callable
from typing import Any

from ippsbench.errors import InputError
from ippsbench.formats.dating import as_date
from ippsbench.formats.mapping import with_mapping_file
from ippsbench.formats.options import CHOICES, ReadOptions
from ippsbench.formats.tables.plant.gathering import KINDS
from ippsbench.problem.objectives import front_named


def _number(kind: type, accepts: Callable[[Any], bool], expected: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            if accepts(value := kind(text)):
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")

    return parse


count = _number(int, lambda value: 0 < value < 2**62, "a whole number above 0")
whole = _number(int, lambda value: 0 <= value < 2**62, "a whole number from 0")
amount = _number(float, lambda value: 0 < value < math.inf, "a number above 0")


def assignment(text: str) -> tuple[str, Any]:
    """KEY=VALUE. The value is read as a JSON number or truth value where it is one."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise argparse.ArgumentTypeError(f"expected KEY=VALUE, not {text!r}")
    try:
        typed = json.loads(value)
    except (ValueError, RecursionError):
        return key.strip(), value
    return key.strip(), typed if isinstance(typed, int | float) and abs(typed) < 1e300 else value


def names(text: str) -> list[str]:
    found = list(dict.fromkeys(name.strip() for name in text.split(",") if name.strip()))
    if not found:
        raise argparse.ArgumentTypeError("expected names separated by commas")
    return found


def objectives(text: str) -> str:
    try:
        return front_named(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def column(text: str) -> tuple[str, str]:
    role, _, header = text.partition("=")
    if not role.strip() or not header.strip():
        raise argparse.ArgumentTypeError(f"expected ROLE=HEADER, such as job=Order, not {text!r}")
    role = role.strip().lower().replace("_", " ").replace("-", " ")
    return {"order": "job"}.get(role, role), header


def read_options(
    options: argparse.Namespace, tell: Callable[[str], object] | None = None
) -> ReadOptions:
    flags = ReadOptions(
        options.format,
        options.encoding,
        options.decimal_mark,
        options.sheet,
        tables=tuple((kind, path) for kind in KINDS if (path := getattr(options, kind))),
        columns=tuple(options.column),
        not_eligible=tuple(options.not_eligible),
        machine_separator=options.machine_separator,
        tell=tell,
        vehicles=options.vehicles,
        begin=as_date(options.begin, options.dates, "--begin"),
        **{name: getattr(options, name) for name in CHOICES},
    )
    return with_mapping_file(flags, options.mapping)
