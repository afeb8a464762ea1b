"""A method that hangs, crashes or lies becomes a row, and the study goes on."""

import pytest

from support.commands import method_file, results
from support.marks import slow

pytestmark = pytest.mark.usefixtures("results_only")

CASES = {
    "raises": ("task.report(plain)\nraise KeyError('oops')", "error", True, "KeyError: 'oops'"),
    "exits": ("task.report(plain)\nos._exit(3)", "error", True, "status 3"),
    "killed": ("task.report(plain)\nos.kill(os.getpid(), 9)", "error", True, "signal 9"),
    "hangs": ("task.report(plain)\n10 ** 10 ** 10", "error", True, "did not stop"),
    "cheats": ("task.report(plain)\ntask.report(plain.entries[1:])", "invalid", True, "missing"),
    "boasts": (
        "task.report(plain)\ntask.report_bound(99)",
        "invalid",
        True,
        "claimed the bound 99",
    ),
    "claims": ("task.report(plain)\ntask.report_bound(plain.makespan)", "invalid", True, "another"),
    "late": ("time.sleep(task.seconds_left() + 0.1)\nreturn plain", "no_solution", False, ""),
    "floats": (
        "return [(*e[:3], 1.0 * e.start, 1.0 * e.end) for e in plain]",
        "feasible",
        True,
        "",
    ),
    "chatty": ("print('hello')\nos.write(1, b'raw')\nreturn plain", "feasible", True, ""),
    "junk": ("return 42", "error", False, "TypeError"),
}


@pytest.mark.parametrize(
    "name", [name if name in ("exits", "cheats", "claims") else slow(name) for name in CASES]
)
def test_it_becomes_a_row_with_its_reason_and_last_checked_schedule(cli, name):
    body, expected, has_schedule, reason = CASES[name]
    methods = f"{method_file('own.py', body)},cpsat"
    words = "--time-limit=1.5", "--jobs=1", "--out=o", "--figures=0"
    status, output, errors = cli("run", "prob2-1", "--methods", methods, *words)
    own, after = results("o")
    assert (own["status"], bool(own["makespan"])) == (expected, has_schedule)
    assert reason in own["reason"]
    assert (after["status"], after["gap"]) == ("optimal", "0")
    assert status == (expected in ("error", "invalid"))
    assert "hello" not in output
    assert "Traceback" not in errors


@pytest.mark.slow
def test_the_memory_cap(cli):
    method_file("own.py", "task.report(plain)\nheld = b'x' * 600_000_000\ntime.sleep(30)")
    cli("run", "prob1-1", "--methods=own.py", "--memory-limit=300", "--out=o", "--figures=0")
    (row,) = results("o")
    assert (row["status"], row["reason"]) == ("error", "it passed the memory limit of 300 MB")
    assert float(row["peak_memory_mb"]) > 300
    assert row["makespan"]


def test_a_method_is_never_shown_the_best_known_value(cli, tmp_path):
    (tmp_path / "bounds.csv").write_text("instance,best_known\nprob1-1,987654\n")
    method_file("own.py", "task.note('seen', (vars(task), vars(task._listener)))")
    cli("run", "prob1-1", "--methods=own.py", "--bounds=bounds.csv", "--out=o", "--figures=0")
    (row,) = results("o")
    assert row["best_known"] == "987654"
    assert "prob1-1" in row["notes"]
    assert "987654" not in row["notes"]


@pytest.mark.slow
def test_a_solver_with_a_soft_limit_is_killed_without_blame(cli, tmp_path):
    method_file("own.py", "task.report(plain)\ntime.sleep(600)")
    with (tmp_path / "own.py").open("a") as file:
        file.write("solve = ippsbench.Method(solve, soft_limit=True)\n")
    assert (
        cli("run", "prob1-1", "--methods=own.py", "--time-limit=1", "--out=o", "--figures=0")[0]
        == 0
    )
    (row,) = results("o")
    assert (row["status"], "was killed" in row["reason"]) == ("feasible", True)
