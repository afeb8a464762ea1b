"""The files that `solve`, `front` and `schedule` write for a schedule."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from ippsbench.errors import InputError
from ippsbench.formats.schedules.writing import require_schedule_extension, write_schedule
from ippsbench.problem.instance import Instance
from ippsbench.problem.schedule import Schedule
from ippsbench.reporting.writers.gantt_file import require_gantt_extension, save_gantt

Write = Callable[[], None]


def require_extensions(options: Namespace) -> None:
    for path in options.save:
        require_schedule_extension(path)
    for path in options.gantt:
        require_gantt_extension(path)


def schedule_writes(
    options: Namespace,
    instance: Instance,
    schedule: Schedule,
    details: Mapping[str, Any],
    objective: str,
) -> list[Write]:
    title = f"{instance.name} by {details['method']}" if "method" in details else instance.name
    return [
        *(partial(write_schedule, instance, schedule, path, details) for path in options.save),
        *(partial(save_gantt, instance, schedule, p, title, objective) for p in options.gantt),
    ]


@contextmanager
def after_writing(writes: Iterable[Write]) -> Iterator[None]:
    """The block prints the result. One file that fails costs neither the others nor that."""
    failures = []
    for write in writes:
        try:
            write()
        except InputError as error:
            failures.append(error)
    yield
    if failures:
        more = len(failures) - 1
        raise InputError(
            f"{failures[0]}" + f" (and {more} more files were not written)" * bool(more)
        )
