"""Plain tables for a terminal."""

from collections.abc import Iterable, Sequence

from tabulate import tabulate

from ippsbench.problem.instance import Instance, clock_of
from ippsbench.records.result import Result
from ippsbench.reporting.document import one_line


def print_table(rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> None:
    cells = [[one_line(str(cell)) for cell in row] for row in rows]
    print(tabulate(cells, header, tablefmt="simple" if header else "plain", disable_numparse=True))


def moment_text(instance: Instance, time: float) -> str:
    clock = clock_of(instance)
    return clock.text(time) if clock else str(time)


def span_text(instance: Instance, time: float) -> str:
    return f"{time} {instance.unit}" if instance.unit else str(time)


def effort_and_notes(result: Result) -> dict[str, object]:
    """The last rows of a run's summary."""
    notes: dict[str, object] = dict(result.notes)
    if result.evaluations is not None:
        remark = notes.pop("evaluations", None)
        notes = {"evaluations": f"{result.evaluations}{f', {remark}' if remark else ''}", **notes}
    return {"seconds": result.seconds and f"{result.seconds:.2f}", **notes}
