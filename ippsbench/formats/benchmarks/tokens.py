"""Reads the numeric text formats word by word, keeping track of the line."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.draft import DraftJob, DraftOperation
from ippsbench.formats.text.numbers import looks_numeric, parse_time
from ippsbench.problem.units import Time


class Parsed(NamedTuple):
    jobs: list[DraftJob]
    machines: list[str]
    plant: Mapping[str, Any] = {}
    is_assembly: bool = False
    doubt: str = ""
    """Is told if the format was guessed."""
    workers: Sequence[str] = ()


def content_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """Numbered lines without comments, blank lines, or a title before the first numbers."""
    number, position, in_title = first, 0, True
    for match in re.finditer("[^\n]+", text):
        number += text.count("\n", position, match.start())
        position = match.end()
        line = match[0].partition("#")[0].replace(";", " ").replace("\u200b", "").strip()
        if not line or line.startswith(("//", "%")):
            continue
        if in_title and (not looks_numeric(line.split(None, 1)[0]) or _has_words(line)):
            continue
        in_title = False
        yield number, line


def _has_words(line: str) -> bool:
    return bool(re.search(r"[^\W\d]{2}", line[:500]))


def whole_number(word: str, what: str) -> int:
    digits = word.removesuffix(".0")
    if not digits.isdecimal() or len(digits) > 18:
        raise InputError(f"expected {what}, a whole number, but found {quoted(word)}")
    return int(digits)


class Tokens:
    def __init__(self, text: str, decimal_mark: str | None = None, first_line: int = 1) -> None:
        self.text = text
        self._lines = content_lines(text, first_line)
        self._words: list[str] = []
        self._mark = decimal_mark
        self.line = self._first_line = first_line
        self.consumed = 0
        self.aligned = 0
        """How many records ended with their line; the format that fits best has the most."""

    def restarted(self) -> "Tokens":
        return Tokens(self.text, self._mark, self._first_line)

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def _fill(self, what: str) -> None:
        if not self._words:
            found = next(self._lines, None)
            if found is None:
                raise InputError(f"the file ends where {what} should be")
            self.line, self._words = found[0], found[1].split()[::-1]

    def word(self, what: str) -> str:
        self._fill(what)
        self.consumed += 1
        return self._words.pop()

    def peek(self, what: str) -> str:
        self._fill(what)
        return self._words[-1]

    def keyword(self, *allowed: str) -> str:
        what = " or ".join(map(repr, allowed))
        word = self.word(what)
        if word.upper() not in allowed:
            raise InputError(f"expected {what} but found {quoted(word)}")
        return word.upper()

    def rest_of_line(self, what: str) -> list[str]:
        self._fill(what)
        words, self._words = self._words[::-1], []
        return words

    def whole(self, what: str) -> int:
        return whole_number(self.word(what), what)

    def time(self) -> Time:
        return self.time_of(self.word("a time"))

    def time_of(self, word: str) -> Time:
        return parse_time(word, self._mark)

    def remaining_lines(self) -> Iterator[tuple[int, list[str]]]:
        if self._words:
            yield self.line, self.rest_of_line("")
        yield from ((number, line.split()) for number, line in self._lines)

    def header(self, names: tuple[str, ...], spare: int = 0) -> list[int]:
        words = self.rest_of_line("the header")
        extra = words[len(names) :]
        if len(words) < len(names) or len(extra) > spare or not all(map(looks_numeric, extra)):
            found = quoted(" ".join(words[:20]))
            raise InputError(f"expected the header '{' '.join(names)}' but found {found}")
        pairs = zip(words, names, strict=False)
        return [whole_number(word, f"the number of {name}") for word, name in pairs]

    def at_end_of_line(self) -> bool:
        return not self._words

    def end_line(self, after: str) -> None:
        if self._words:
            raise InputError(f"unexpected {quoted(self._words[-1])} after {after}")
        self.aligned += 1

    def end_record(self) -> None:
        self.aligned += not self._words

    def end_file(self, after: str) -> None:
        try:
            extra = self.word("")
        except InputError:
            return
        raise InputError(f"unexpected {quoted(extra)} after {after}")

    def count_of(self, noun: str, operation: DraftOperation) -> int:
        """How many machines, or workers, an operation can choose from."""
        count = self.whole(f"the number of {noun}s for an operation")
        if count == 0:
            raise InputError(f"operation {quoted(operation.name)} has no {noun}")
        limits.require_within(count, limits.MACHINES, "options")
        return count

    def options(self, operation: DraftOperation, machine: Callable[[str], str]) -> None:
        """A count, then that many (machine, time) pairs."""
        for _ in range(self.count_of("machine", operation)):
            operation.add_option(machine(self.word("a machine")), self.time())


class MachineNumbers:
    """Machines keep their numbers as names, whether the file counts from 0 or from 1."""

    def __init__(self, count: int, usual_first: int) -> None:
        limits.require_within(count, limits.MACHINES, "machines")
        self._count, self._usual_first = count, usual_first
        self._first: int | None = None
        self._names: dict[str, str] = {}

    def name(self, word: str) -> str:
        if word not in self._names:
            number = whole_number(word, "a machine")
            if number in (0, self._count) and self._first is None:
                self._first = int(number > 0)
            if number > self._count or (number, self._first) in ((0, 1), (self._count, 0)):
                counted = "" if self._first is None else f", counted from {self._first}"
                raise InputError(f"machine {number} is not among the {self._count}{counted}")
            self._names[word] = str(number)
        return self._names[word]

    def names(self) -> list[str]:
        first = self._usual_first if self._first is None else self._first
        return [str(first + index) for index in range(self._count)]
