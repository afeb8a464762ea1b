from pathlib import Path

import pandas as pd
import pytest

from ippsbench.reporting.analysis.statistics import bootstrap_interval, duels, friedman, holm
from support.commands import results
from support.studies import one_operation, record, table_rows, write_store


@pytest.fixture
def race(cli):
    """One method is quick but stuck 10% above; one is late but optimal; one fails a seed."""
    records = []
    for time in range(100, 900, 100):
        instance = one_operation(f"i{time}", time)
        for seed in (0, 1):
            records.append(record(instance, "quick", seed, [(0.001, time * 11 // 10)]))
            records.append(record(instance, "late", seed, [(2.0, time)]))
            records.append(record(instance, "flaky", seed, [(5.0, time)] * seed))
    assert cli("report", write_store(Path("o"), records), "--figures=1")[0] == 0
    return Path("o")


def test_who_leads_when_and_where_it_changes(race):
    rows = table_rows(race / "lead.md")
    assert ["all", "8", "quick", "quick", "quick", "late"] in rows
    (change,) = (row for row in rows if row[0] == "all" and len(row) == 4)
    assert change[2:] == ["quick", "late"]
    assert 2 <= float(change[1]) < 2.3


def test_primal_integrals(race):
    integrals = {row[0]: row[-1] for row in table_rows(race / "lead.md")}
    assert [integrals[name] for name in ("quick", "late", "flaky")] == ["9.10", "20.00", "75.00"]


def test_a_run_without_a_schedule_is_never_dropped_from_a_mean(race):
    assert ["flaky", "50.00", "50.00", "50.00", "3.00"] in table_rows(race / "statistics.md")
    assert next(row for row in table_rows(race / "index.md") if row[0] == "flaky")[7] == "50.00"
    cell = next(row for row in table_rows(race / "results.md") if row[:2] == ["i100", "flaky"])
    assert cell[3:5] == ["100", "n/a"]
    assert results(race)[2]["makespan"] == ""


def test_instances_not_seeds_are_the_unit(race):
    # Eight wins of eight give 2 / 2**8, and Holm triples the least of three.
    assert ["late", "quick", "8", "0", "0", "0.0078", "0.0234"] in table_rows(
        race / "statistics.md"
    )


def test_statistics_against_values_worked_out_on_paper():
    assert holm([0.01, 0.04, 0.03]) == pytest.approx([0.03, 0.06, 0.06])
    scores = pd.DataFrame({"a": [1.0] * 4, "b": [2.0] * 4, "c": [3.0] * 4})
    assert friedman(scores) == pytest.approx((8, 0.0183), abs=1e-4)
    assert friedman(scores * 0) is None
    assert duels(scores * 0)[0][2:] == (0, 4, 0, 1, 1)
    assert bootstrap_interval(pd.Series([0.0, 1.0] * 50)) == pytest.approx((0.4, 0.6), abs=0.02)


def test_mixed_hardware_is_flagged(cli):
    elsewhere = {"hardware": "laptop", "machine": "b"}
    records = [
        record(one_operation("i"), "m", 0, []),
        record(one_operation("i"), "m", 1, [], 1, elsewhere),
    ]
    assert "mix hardware" in cli("report", write_store(Path("o"), records))[2]
    assert "mix hardware" in Path("o/index.md").read_text()


def test_a_users_bounds_and_published_results(cli):
    Path("bounds.csv").write_text("Instance;Lower bound;Best known\nprob2-1;27;30\n")
    rows = "prob2-1,Old,40,Their table\nprob2-1,New,25,Their table\nghost,Old,9,Their table\n"
    Path("published.csv").write_text("instance,method,makespan,source\n" + rows)
    words = "--bounds=bounds.csv", "--published=published.csv", "--out=o", "--figures=0"
    errors = cli("run", "prob2-1", "--methods=cpsat", *words)[2]
    assert "BELOW A RECORDED LOWER BOUND" in errors
    assert (results("o")[0]["flag"], results("o")[0]["gap"]) == ("BELOW RECORDED LOWER BOUND", "0")
    table = table_rows(Path("o/published.md"))
    assert ["prob2-1", "40", "25", "37.50", "26", "35.00", ""] in table
    verdicts = {tuple(row[:2]): row[5] for row in table if len(row) == 7}
    assert verdicts["prob2-1", "New"] == "BELOW A PROVEN BOUND of 26"
    assert verdicts["prob2-1", "Old"] == "53.85% above the optimum"
    assert verdicts["ghost", "Old"] == "published only, data unavailable"
