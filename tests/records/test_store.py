import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from support.commands import EXAMPLES, results


@pytest.mark.slow
def test_report_needs_only_the_store_and_recheck_finds_damage(cli):
    cli("run", EXAMPLES / "shop.json", "--methods=cpsat,greedy", "--out=o", "--figures=0")
    Path("copy").mkdir()
    Path("copy/runs.sqlite").write_bytes(Path("o/runs.sqlite").read_bytes())
    assert cli("report", "copy", "--recheck", "--figures=0")[0] == 0
    for name in ("results.csv", "index.md", "results.md", "statistics.md"):
        assert Path("copy", name).read_bytes() == Path("o", name).read_bytes()
    with closing(sqlite3.connect("copy/runs.sqlite")) as connection, connection:
        connection.execute("UPDATE runs SET fields = json_set(fields, '$.makespan', 1)")
    assert cli("report", "copy", "--recheck")[0] == 1
    assert all("states the makespan 1" in row["reason"] for row in results("copy"))


def test_a_newer_store_is_refused_and_left_alone(cli):
    Path("o").mkdir()
    with closing(sqlite3.connect("o/runs.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = Path("o/runs.sqlite").read_bytes()
    assert "store version 4, not 99" in cli("run", "prob1-1", "--methods=greedy", "--out=o")[2]
    assert Path("o/runs.sqlite").read_bytes() == before
