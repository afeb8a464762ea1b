"""Every table of a report as LaTeX, to be read with \\input. Each fits the width of the text."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ippsbench.reporting.document import Bold, Page, Table
from ippsbench.reporting.writers.latex_text import DEFINITIONS, escape, normalised, spelled

# In points, for \footnotesize in a 10 pt article. Widths are written as shares of the line.
_LINE, _PADDING = 342.0, 5.0
_SMALL_LINE = 1.06 * _LINE
_LONGEST_PIECE = 56.0
_MOST_KEYS = 5
_BOLD_WIDENING = 1.16
_WIDTHS = dict.fromkeys("ijl.,:;'![] ", 2.7) | dict.fromkeys("ftr-()", 3.5)
_WIDTHS |= dict.fromkeys("mwMW%@#&", 8.8) | dict.fromkeys("+=<>_", 6.7)


class _Column(NamedTuple):
    least: float
    wanted: float


def _width(text: str) -> float:
    letters = "".join(map(spelled, text))
    latin = sum(
        _WIDTHS.get(c, 6.7 if c.isupper() else 4.3 if c.isdigit() else 4.6) for c in letters
    )
    return latin if text.isascii() else max(latin, 6.0 * len(text))


def _pieces(word: str) -> list[str]:
    """A long word is cut so that it can wrap, after punctuation where there is some."""
    if _width(word) <= _LONGEST_PIECE:
        return [word]
    pieces = [""]
    for character in word:
        if pieces[-1].endswith(tuple("_=[/-")) or _width(pieces[-1] + character) > _LONGEST_PIECE:
            pieces.append("")
        pieces[-1] += character
    return pieces


def _words(text: str) -> list[list[str]]:
    return [_pieces(word) for word in normalised(text).split()]


def _wrappable(text: str) -> str:
    return " ".join(r"\allowbreak{}".join(map(escape, word)) for word in _words(text))


def _narrowest(text: str) -> float:
    return max((_width(piece) for word in _words(text) for piece in word), default=0)


def _cell(text: str) -> str:
    return rf"\textbf{{{_wrappable(text)}}}" if isinstance(text, Bold) else _wrappable(text)


def _groups(table: Table) -> list[list[int]]:
    """The columns that stay side by side. One that is in no group stands alone."""
    names = table.groups or [""] * len(table.header)
    return [list(own) for _, own in groupby(range(len(names)), lambda i: names[i] or i)]


def _labels(table: Table) -> list[str]:
    """The names of the columns, less any start that a heading above them already says."""
    labels = list(table.header)
    for own in _groups(table):
        for index in own if len(own) > 1 else ():
            labels[index] = labels[index].removeprefix(table.groups[index]).strip()
    return labels


def _measure(table: Table) -> list[_Column]:
    columns, labels, numeric = [], _labels(table), table.numeric_columns()
    for own in _groups(table):
        for index in own:
            cells = {row[index] for row in table.rows}
            bold = {row[index] for row in table.rows if isinstance(row[index], Bold)}
            widest = max([0, *map(_width, cells), *(_BOLD_WIDENING * _width(c) for c in bold)])
            least = widest if numeric[index] else max(map(_narrowest, cells), default=0)
            heading = max(_narrowest(labels[index]), _narrowest(table.header[index]) / len(own))
            least = max(least, heading) + _PADDING
            wanted = max(widest, _width(labels[index]) / 2) + _PADDING
            columns.append(_Column(least, max(least, wanted)))
    return columns


def _needed(columns: list[_Column]) -> float:
    return sum(column.least for column in columns)


def _key_columns(table: Table) -> list[int]:
    """The fewest leading columns that tell the rows apart, or all that are in no group."""
    if table.groups:
        return [index for index, group in enumerate(table.groups) if not group]
    for count in range(1, min(len(table.header), _MOST_KEYS) + 1):
        if len({tuple(row[:count]) for row in table.rows}) == len(table.rows):
            return list(range(count))
    return [0]


def _parts(table: Table) -> Iterator[tuple[Table, list[_Column]]]:
    """A table that is too wide becomes several, each with the columns that name its rows."""
    columns = _measure(table)
    if _needed(columns) <= _SMALL_LINE:
        yield table, columns
        return
    roomy = [max(column.least, min(column.wanted, _LONGEST_PIECE)) for column in columns]
    keys = _key_columns(table)
    keys = keys if sum(roomy[index] for index in keys) < 0.7 * _SMALL_LINE else [0]
    parts = [list(keys)]
    for own in (group for group in _groups(table) if group[0] >= len(keys)):
        if parts[-1] != keys and sum(roomy[i] for i in [*parts[-1], *own]) > _SMALL_LINE:
            # A heading that recurs, such as "improvement %", belongs to the column on its left.
            is_attached = not table.groups and table.header.count(table.header[own[0]]) > 1
            moved = [parts[-1].pop()] if is_attached and len(parts[-1]) > len(keys) + 1 else []
            parts.append([*keys, *moved])
        parts[-1] += own
    for number, part in enumerate(parts, start=1):
        caption = f"{table.caption} ({number} of {len(parts)})"
        yield table.columns(part)._replace(caption=caption), [columns[i] for i in part]


def _shares(columns: list[_Column], line: float) -> list[float]:
    least, wanted = (sum(widths) for widths in zip(*columns, strict=True))
    stretch = min(1.0, max(0.0, line - least) / max(wanted - least, 1e-9))
    return [(c.least + stretch * (c.wanted - c.least)) / line for c in columns]


def _column_type(share: float) -> str:
    return rf"p{{\dimexpr{share:.4f}\linewidth-2\tabcolsep\relax}}"


def _group_headings(table: Table, shares: list[float]) -> list[str]:
    """The lines that set each group's name above its columns, if any group has several."""
    cells, rules = [], ""
    for own in _groups(table):
        if len(own) == 1:
            cells.append("")
            continue
        kind, name = _column_type(sum(shares[i] for i in own)), _wrappable(table.groups[own[0]])
        cells.append(rf"\multicolumn{{{len(own)}}}{{{kind}}}{{\centering {name}}}")
        rules += rf"\cmidrule(l){{{own[0] + 1}-{own[-1] + 1}}}"
    return [" & ".join(cells) + r" \tabularnewline", rules] if rules else []


def _table(table: Table, columns: list[_Column]) -> str:
    is_small = _needed(columns) > 0.9 * _LINE
    size, line = (r"\scriptsize", _SMALL_LINE) if is_small else (r"\footnotesize", _LINE)
    shares = [share - 0.0005 for share in _shares(columns, line)]
    sides = [r"\raggedleft" if numeric else r"\raggedright" for numeric in table.numeric_columns()]

    def row(cells: Sequence[str]) -> str:
        aligned = (f"{side} {_cell(cell)}" for side, cell in zip(sides, cells, strict=True))
        return " & ".join(aligned) + r" \tabularnewline"

    head = r"\toprule", *_group_headings(table, shares), row(_labels(table)), r"\midrule"
    lines = [
        rf"\begingroup{size}\setlength\tabcolsep{{2pt}}",
        r"\begin{longtable}{" + "".join(map(_column_type, shares)) + "}",
        rf"\caption{{{_wrappable(table.caption)}}} \\",
        *(*head, r"\endfirsthead"),
        *(*head, r"\endhead"),
        *map(row, table.rows),
        r"\bottomrule",
        r"\end{longtable}",
    ]
    meanings = (rf"\emph{{{_wrappable(n)}}}: {_wrappable(t)}" for n, t in table.legend())
    if legend := " ".join([_wrappable(table.note), *meanings]).strip():
        lines.append(rf"\noindent\raggedright {legend}\par")
    return "\n".join([*lines, r"\endgroup"])


def tables_latex(pages: Sequence[Page]) -> str:
    tables = [block for page in pages for block in page.blocks if isinstance(block, Table)]
    # The index may repeat a table of another page.
    parts = dict.fromkeys(_table(*part) for table in tables for part in _parts(table))
    return "\n\n".join([r"% Needs \usepackage{booktabs,longtable}.", DEFINITIONS, *parts]) + "\n"
