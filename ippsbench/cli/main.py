"""Parses the command line and turns every outcome into an exit status."""

import io
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ippsbench.cli.parser import build_parser
from ippsbench.cli.status import BAD_INPUT, INTERRUPTED, NEGATIVE, SUCCESS
from ippsbench.cli.streams import tolerant_streams
from ippsbench.errors import InputError, InputWarning
from ippsbench.formats.text.files import protecting_inputs
from ippsbench.reporting.document import one_line


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with tolerant_streams() as output, protecting_inputs():
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
    return status or (NEGATIVE if output.was_closed else SUCCESS)


def _run(words: list[str]) -> int:
    try:
        with warnings.catch_warnings(action="default", category=InputWarning):
            warnings.showwarning = _show_warning
            options = build_parser().parse_args(words)
            options.words = words
            module, function = options.handler.split(":")
            status: int = getattr(import_module(f"{__package__}.{module}"), function)(options)
        sys.stdout.flush()
        return status
    except InputError as error:
        return _fail(str(error))
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED


def _fail(message: str) -> int:
    print(f"error: {one_line(message)}", file=sys.stderr)
    return BAD_INPUT


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    print(f"warning: {one_line(str(message))}", file=sys.stderr)
