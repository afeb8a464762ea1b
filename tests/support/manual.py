"""Reads the manual's pages, and runs their code blocks as a reader would.

A block fenced as `sh` or `python` is run and must succeed. A `text` block that follows one in the
same section is an excerpt of what it printed. A comment on the line above a block changes that:

    <!-- not run: REASON -->    the block is not run, and no output is compared with it
    <!-- status: 1 -->          the block's last command must end with this status
    <!-- needs: PROGRAM -->     the page is skipped from here on if the program is missing
    <!-- file: NAME -->         the block is written to this file instead
    <!-- from: NAME -->         the block is an excerpt of this file
    <!-- varies: REASON -->     the output differs from run to run, so it is not compared
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pytest

from ippsbench.cli.main import main

MARKS = {"not run", "status", "needs", "file", "from", "varies"}
_BLOCK = re.compile(
    r"(?P<marks>(?:^ *<!--.*-->\n)*)"
    r"^(?P<indent> *)```(?P<language>\w*)\n(?P<body>(?s:.*?))^(?P=indent)```$",
    re.MULTILINE,
)
_HEADING = re.compile(r"^#+ +(.*)$", re.MULTILINE)
_MISSING_EXTRA = re.compile(r"pip install \S*\[\w+\]")


class Block(NamedTuple):
    line: int
    language: str
    body: str
    marks: dict[str, str]
    is_first_of_section: bool


def blocks(text):
    previous_end = 0
    for found in _BLOCK.finditer(text):
        yield Block(
            text.count("\n", 0, found.start("indent")) + 1,
            found["language"],
            re.sub(f"(?m)^{found['indent']}", "", found["body"]),
            dict(re.findall(r"<!-- *([^:]*?) *(?:: *(.*?))? *-->", found["marks"])),
            bool(_HEADING.search(text[previous_end : found.start()])),
        )
        previous_end = found.end()


def run_page(page, capfd):
    """Run a page's blocks in order, in the current folder."""
    variables, printed = {"__name__": "__main__"}, None
    for block in blocks(page.read_text(encoding="utf-8")):
        place, marks = f"{page.name}, line {block.line}", block.marks
        assert marks.keys() <= MARKS, f"{place}: the comment is none of {sorted(MARKS)}"
        if block.is_first_of_section or "not run" in marks:
            printed = None
        if "needs" in marks and not shutil.which(marks["needs"]):
            pytest.skip(f"{place} needs the program {marks['needs']}")
        if "not run" in marks or "varies" in marks:
            continue
        if "file" in marks:
            Path(marks["file"]).parent.mkdir(parents=True, exist_ok=True)
            Path(marks["file"]).write_text(block.body, encoding="utf-8")
        elif "from" in marks:
            _require_excerpt(block, Path(marks["from"]).read_text(encoding="utf-8"), place)
        elif block.language in ("sh", "python"):
            printed = _run_block(block, variables, capfd, place)
        elif block.language == "text" and printed is not None:
            _require_excerpt(block, printed, place)


def _run_block(block, variables, capfd, place):
    """Return what it printed. Warnings come first, as they do on a terminal."""
    capfd.readouterr()
    if block.language == "python":
        exec(compile(block.body, place, "exec"), variables)
        statuses = [0]
    else:
        statuses = _run_commands(block.body)
    output, errors = capfd.readouterr()
    expected = [0] * (len(statuses) - 1) + [int(block.marks.get("status", 0))]
    if statuses != expected and (advice := _MISSING_EXTRA.search(errors + output)):
        pytest.skip(f"{place} needs an optional extra: {advice[0]}")
    assert statuses == expected, f"{place}: exit statuses {statuses}\n{errors}{output}"
    return errors + output


def _run_commands(script):
    """Plain calls of ippsbench run in this process, which saves its start-up each time."""
    lines = [line for line in script.replace("\\\n", " ").splitlines() if line.strip()]
    if all(line.startswith("ippsbench ") and not re.search(r"[|&;<>$*`]", line) for line in lines):
        return [_call(shlex.split(line, comments=True)[1:]) for line in lines]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    shell = ["bash", "-e", "-o", "pipefail", "-c", script]
    return [subprocess.run(shell, env=os.environ | {"PATH": path}, timeout=600).returncode]


def _call(words):
    try:
        return main(words)
    except SystemExit as ending:
        return ending.code


def _require_excerpt(block, whole, place):
    """Each line must occur, in order. '...' stands for lines left out, or for a line's end."""
    remaining = map(_comparable, whole.splitlines())
    for line in filter(None, map(_comparable, block.body.splitlines())):
        start = line.removesuffix("...")
        is_found = not start or any(
            real == line or (start != line and real.startswith(start)) for real in remaining
        )
        assert is_found, (
            f"{place}: {line!r} is not in the real output below. If that differs from run to run, "
            f"put <!-- varies: REASON --> above the block.\n{whole}"
        )


def _comparable(line):
    """Without the widths of columns, and without a run's seconds."""
    line = re.sub(r"-{2,}", "--", " ".join(line.split()))
    return re.sub(r'^("?seconds"?:?) [\d.]+', r"\1", line)


def broken_links(page):
    """The relative links and pictures that lead to no file, or to no heading in it."""
    prose = re.sub(r"`[^`\n]*`", "", _BLOCK.sub("", page.read_text(encoding="utf-8")))
    for link in re.findall(r"(?<!\\)\]\((?![a-z]+:)([^)\s]+)\)", prose):
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in _anchors(target)):
            yield link


def _anchors(page):
    """As GitHub makes them from the headings."""
    headings = _HEADING.findall(_BLOCK.sub("", page.read_text(encoding="utf-8")))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
