"""Breaks. A mode's starts are grouped by how long it then lasts, so every interval is fixed."""

from collections import defaultdict
from collections.abc import Iterator

from ippsbench.problem.graph import Graph
from ippsbench.problem.rules.calendars import Calendar

Starts = dict[int, list[list[int]]]
"""For each time from start to end, the ranges of starts that give it."""


def starts_by_length(calendar: Calendar, time: int, earliest: int, latest_end: int) -> Starts:
    found: Starts = defaultdict(list)
    stretches = list(calendar.stretches(earliest, latest_end))
    for first, (opens, closes, _) in enumerate(stretches):
        for low, high, paused in _ends_in_each(stretches, first, time):
            low, high = max(low, opens, earliest), min(high, closes - 1, latest_end - time - paused)
            if low <= high:
                found[time + paused].append([low, high])
    return found


def _ends_in_each(
    stretches: list[tuple[int, int, bool]], first: int, time: int
) -> Iterator[tuple[int, int, int]]:
    """The starts in one stretch that end in each later one, and the pauses on the way."""
    paused, first_close = 0, stretches[first][1]
    for index in range(first, len(stretches)):
        opens, closes, is_blocked = stretches[index]
        paused += opens - stretches[index - 1][1] if index > first else 0
        low = opens + 1 - paused - time
        if index > first and (is_blocked or low >= first_close):
            return
        yield low, closes - paused - time, paused


def stretch_count(graph: Graph, horizon: int) -> int:
    """About how many ranges of starts the model needs."""
    if not graph.rules.has_breaks:
        return 0
    most = max(calendar.count_until(horizon) for calendar in graph.longest_by_calendar)
    return most * graph.mode_count


def size_of_breaks(graph: Graph, horizon: int) -> int:
    """What they add to building the model, in options. Set-ups need a literal for each stretch."""
    stretches = stretch_count(graph, horizon)
    return 4 * stretches if graph.rules.has_setups else stretches // 4
