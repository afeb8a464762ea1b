"""Plain tables for a terminal."""

from collections.abc import Iterable, Sequence

from tabulate import tabulate

from ippsbench.reporting.document import one_line


def print_table(rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> None:
    cells = [[one_line(str(cell)) for cell in row] for row in rows]
    print(tabulate(cells, header, tablefmt="simple" if header else "plain", disable_numparse=True))
