"""A method that is an external program. It reads a JSON file and prints lines of JSON."""

import json
import queue
import re
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.native import format_native, version_needed
from ippsbench.formats.schedules.reading import schedule_from_json
from ippsbench.formats.text.json_values import expect, expect_number, expect_time, parse_json
from ippsbench.methods.interface import Method, Task, supports
from ippsbench.methods.sending.files import ShippedFile
from ippsbench.problem.instance import without_extras, without_idle_rules
from ippsbench.processes import kill_tree

_LONGEST_LINE = 100_000_000


def locate_command(command: Sequence[str], base: Path) -> tuple[list[str], list[ShippedFile]]:
    """Arguments that name files beside the experiment become absolute, and travel with runs."""
    arguments, files = list(command), []
    for index, argument in enumerate(command):
        is_on_path = index == 0 and shutil.which(argument) and not (base / argument).is_file()
        is_system = index == 0 and Path(argument).is_absolute() and _is_binary(Path(argument))
        with suppress(OSError):
            if not is_on_path and not is_system and (base / argument).is_file():
                files.append(ShippedFile.read(base / argument))
                arguments[index] = files[-1].path
    if not shutil.which(arguments[0]):
        raise InputError(f"the program {quoted(command[0])} is not found or cannot be run")
    return arguments, files


def _is_binary(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(2) != b"#!"
    return False


def program_method(
    command: Sequence[str], files: Sequence[ShippedFile], handles: Mapping[str, Any]
) -> Method:
    """`handles` may name its `objectives` and `rules`, and whether it takes `fronts`."""
    local = {file.path: str(file.local_path()) for file in files}
    arguments = [local.get(argument, argument) for argument in command]
    return supports(**handles)(lambda task: _run(arguments, task, bool(handles)))


def _run(command: Sequence[str], task: Task, has_opted_in: bool) -> None:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as errors:
        path, instance = Path(folder, "instance.json"), without_idle_rules(task.instance)
        # A program that has not opted in may read nothing but version 1.
        if not has_opted_in and version_needed(instance) > 1:
            instance = without_extras(instance)
        path.write_text(format_native(instance), "utf-8")
        process = subprocess.Popen(
            _filled_in(command, task, path),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
        )
        try:
            status = _follow(process, task)
        finally:
            kill_tree(process.pid)
            process.wait()
        if status:
            errors.seek(max(0, errors.seek(0, 2) - 300))
            last_words = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise InputError(f"the program ended with status {status}: {last_words}".rstrip(": "))


def _filled_in(command: Sequence[str], task: Task, path: Path) -> list[str]:
    values = {"objective": ",".join(task.objectives)}
    values |= {
        key: v if isinstance(v, str) else json.dumps(v) for key, v in task.parameters.items()
    }
    values |= {
        "instance": str(path),
        "seed": str(task.seed),
        "seconds": f"{task.seconds_left():.3f}",
        "threads": str(task.budget.threads),
        "evaluations": str(task.budget.evaluations or 0),
    }
    return [re.sub(r"\{(\w+)\}", lambda m: values.get(m[1], m[0]), part) for part in command]


def _follow(process: subprocess.Popen[bytes], task: Task) -> int | None:
    """Take each line as it comes. Return the exit status, or None if the program was stopped."""
    lines: queue.Queue[bytes] = queue.Queue(maxsize=1000)
    threading.Thread(target=_pump, args=(process.stdout, lines), daemon=True).start()
    number = 0
    while not task.should_stop():
        try:
            line = lines.get(timeout=0.02)
        except queue.Empty:
            continue
        if not line:
            while process.poll() is None and not task.should_stop():
                time.sleep(0.002)
            return process.poll()
        number += 1
        if line.lstrip().startswith(b"{"):
            with located(f"line {number} of the program's output"):
                _take(line.decode(errors="replace"), task)
    if not task.seconds_left():
        task.note("stopped", "the program was still running at the time limit")
    return None


def _pump(stream: IO[bytes], lines: queue.Queue[bytes]) -> None:
    with stream, suppress(queue.Full):
        while line := stream.readline(_LONGEST_LINE):
            lines.put(line, timeout=60)
        lines.put(b"", timeout=60)


def _take(line: str, task: Task) -> None:
    message = expect(parse_json(line), dict, "it")
    decimals = task.instance.decimals
    if message.get("evaluations") is not None:
        task.count_evaluations(int(expect_time(message["evaluations"], "'evaluations'")))
    if message.get("schedule") is not None:
        task.report(schedule_from_json(message, task.instance).in_ticks(decimals))
    if message.get("lower_bound") is not None:
        bound = expect_number(message["lower_bound"], "'lower_bound'")
        task.report_bound(int(bound * 10**task.goal.decimals))
