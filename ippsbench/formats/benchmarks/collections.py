"""Files that hold several instances, as OR-Library's and Taillard's do."""

import re
from typing import NamedTuple

from ippsbench.errors import InputError, quoted

_NAMED = re.compile(r"^[ \t]*instance[ \t]+(\S+)[ \t]*$", re.IGNORECASE | re.MULTILINE)
_HEADED = re.compile(r"^[ \t]*(nb|number) of jobs[ \t]*[,;].*", re.IGNORECASE | re.MULTILINE)
_RULED = re.compile(r"^[ \t]*(\+{5}.*|EOF[ \t]*$)", re.MULTILINE)


class Part(NamedTuple):
    text: str
    first_line: int = 1


def split_collection(text: str) -> dict[str, Part]:
    """By name, or counted from 1 where they have none. A lone instance has the name ""."""
    is_ruled = "+++++" in text and bool(_RULED.search(text))
    text = _RULED.sub("", text) if is_ruled else text
    starts = list(_NAMED.finditer(text)) or list(_HEADED.finditer(text))
    if len(starts) < 2 and not (starts and is_ruled):
        return {"": Part(text)}
    parts: dict[str, Part] = {}
    line, position = 1, 0
    ends = [start.start() for start in starts[1:]] + [len(text)]
    for number, (start, end) in enumerate(zip(starts, ends, strict=True), start=1):
        line += text.count("\n", position, position := start.start())
        name = start[1] if start.re is _NAMED else str(number)
        if name in parts:
            raise InputError(f"line {line}: the instance {quoted(name)} appears twice")
        parts[name] = Part(text[position:end], line)
    return parts
