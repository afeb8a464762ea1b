"""What all figures share: colours, fonts and saving."""

import colorsys
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ippsbench.errors import InputError
from ippsbench.formats.text.files import write_file
from ippsbench.reporting.document import one_line

_WIDE_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Arial Unicode MS")


def require_figure_extension(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: a figure is saved as .png, .svg or .pdf")


@contextmanager
def canvas(path: Path, width: float, height: float) -> Iterator[Any]:
    """A figure that is saved on leaving. Names are never read as mathematics."""
    require_figure_extension(path)
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    fonts = ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed)]
    style: Any = {"text.parse_math": False, "font.family": fonts, "font.size": 10}
    style |= {"axes.spines.top": False, "axes.spines.right": False}
    with matplotlib.rc_context(style), warnings.catch_warnings(action="ignore"):
        figure = Figure(figsize=(width, height), dpi=100, layout="constrained")
        yield figure
        buffer = io.BytesIO()
        kind = path.suffix[1:].lower()
        # The mark lets a later report tell its own figures from a user's.
        mark = {"Software": "ippsbench"} if kind == "png" else None
        figure.savefig(buffer, format=kind, metadata=mark)
    write_file(path, buffer.getvalue())


def job_colour(number: int) -> str:
    """Light enough for black labels; the golden angle keeps neighbouring jobs apart."""
    channels = colorsys.hls_to_rgb(number * 0.381966 % 1, (0.76, 0.86, 0.68)[number % 3], 0.65)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def short(text: str, most: int = 28) -> str:
    return one_line(text if len(text) <= most else f"{text[: most - 1]}…")
