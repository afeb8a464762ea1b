"""JSON read strictly, with errors that say where."""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted, unknown
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes
from ippsbench.formats.text.numbers import parse_time
from ippsbench.problem.units import Time, decimal_places

_COMMENT_LINE = re.compile(r"^[ \t]*(#|//|```).*", re.MULTILINE)
_KINDS = {dict: "an object", list: "a list", bool: "true or false", str: "text"}


def looks_like_json(text: str) -> bool:
    opening = _COMMENT_LINE.sub("", text[:100_000])
    return bool(re.match(r"\s*(\{|\[\s*[\[\]{\"])", opening))


# Exact arithmetic on a number such as 1e-999999999 would never end.
_LARGEST_EXPONENT = 400


def parse_json(text: str) -> Any:
    """Whole lines of comment are allowed, since people write these files."""
    text = _COMMENT_LINE.sub("", text)
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = "the file ends too soon" if error.pos >= len(text.rstrip()) else error.msg
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {cause}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("the JSON holds a number that is too long") from None


def object_with(path: Path, *keys: str) -> dict[str, Any] | None:
    """A file's JSON object, if it has any of the keys. The reader tried next words any fault."""
    with suppress(InputError):
        data = read_bytes(path) if path.is_file() else b""
        narrow = data.replace(b"\0", b"")
        if any(key.encode() in narrow for key in keys):
            document = parse_json(decode(data, None, path))
            return document if isinstance(document, dict) and document.keys() & keys else None
    return None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        fields[key] = value
    return fields


def expect(value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        raise InputError(
            f"{what} " + ("is missing" if value is None else f"must be {_KINDS[kind]}")
        )
    return value


def expect_fields(value: Any, allowed: Collection[str], what: str) -> dict[str, Any]:
    """An object with no other keys: a misspelt one would otherwise be ignored."""
    for key in expect(value, dict, what):
        if key not in allowed:
            raise unknown("key", key, allowed)
    return dict(value)


def expect_name(value: Any, what: str) -> str:
    if isinstance(value, Decimal) and abs(value.adjusted()) < 18 and value == int(value):
        value = int(value)
    return str(value) if type(value) is int else str(expect(value, str, what))


def expect_time(value: Any, what: str) -> Time:
    if isinstance(value, str):
        return parse_time(value.strip())
    if type(value) is not int and not isinstance(value, Decimal):
        raise InputError(f"{what} must be a number, not {quoted(value)}")
    decimal_places(value)
    return value


def expect_number(value: Any, what: str) -> Time:
    """Unlike a time it may have any number of decimal places, as a time by a weight can."""
    if isinstance(value, Decimal) and value and abs(value.adjusted()) > _LARGEST_EXPONENT:
        raise InputError(f"{what} is too large or too close to 0: {quoted(str(value))}")
    if isinstance(value, Decimal) and abs(value) <= limits.TOTAL_TIME:
        return value or 0
    return expect_time(value, what)


def require_version(document: dict[str, Any], supported: int) -> None:
    version = document.get("version", 1)
    if not any(version in (known, str(known)) for known in range(1, supported + 1)):
        is_later = re.fullmatch("[1-9][0-9]*", str(version))
        raise InputError(
            f"this release reads up to format version {supported}, not {quoted(version)}"
            + ("; a newer ippsbench may read it" if is_later else "")
        )
