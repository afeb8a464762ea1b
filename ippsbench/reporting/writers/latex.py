"""Every table of a report as LaTeX, to be read with \\input."""

from collections.abc import Sequence

from ippsbench.reporting.document import Page, Table, one_line

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def escape(text: str) -> str:
    return one_line(text).translate(_ESCAPES)


def _row(cells: Sequence[str]) -> str:
    return " & ".join(map(escape, cells)) + r" \\"


def _table(table: Table) -> str:
    alignment = "".join("r" if numeric else "l" for numeric in table.numeric_columns())
    opening = [rf"\begin{{longtable}}{{{alignment}}}", rf"\caption{{{escape(table.caption)}}} \\"]
    head = [r"\toprule", _row(table.header), r"\midrule", r"\endhead"]
    return "\n".join([*opening, *head, *map(_row, table.rows), r"\bottomrule", r"\end{longtable}"])


def tables_latex(pages: Sequence[Page]) -> str:
    tables = [_table(block) for page in pages for block in page.blocks if isinstance(block, Table)]
    return "\n\n".join([r"% Needs \usepackage{booktabs,longtable}.", *tables]) + "\n"
