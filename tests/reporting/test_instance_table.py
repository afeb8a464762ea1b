"""The table for a paper: who is in bold, and what may not be averaged."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Budget
from ippsbench.records.store import open_store
from ippsbench.reporting.analysis.instance_results import Outcome
from ippsbench.reporting.analysis.loading import load
from ippsbench.reporting.contents import PAGE_NAMES
from ippsbench.reporting.document import Bold, Table
from ippsbench.reporting.pages.instances import _mean_cells, instances_page
from support.studies import one_operation, record, table_rows, write_store


def runs(method, values, instance="i", **changes):
    """A run for each value, where None is no schedule. The optimum is 100."""
    made = (
        record(one_operation(instance), method, seed, [(1, value)] if value else [])
        for seed, value in enumerate(values)
    )
    return [replace(run, result=replace(run.result, **changes)) for run in made]


@pytest.fixture
def tables(tmp_path):
    def of(records):
        with open_store(write_store(tmp_path, records)) as store:
            return [b for b in instances_page(load(store)).blocks if isinstance(b, Table)]

    return of


def cells(table, row=0):
    """By column, with a star after what is bold."""
    shown = (cell + "*" * isinstance(cell, Bold) for cell in table.rows[row])
    return dict(zip(table.header, shown, strict=True))


def test_the_best_and_the_mean_have_their_own_winners_in_every_format(cli):
    records = runs("lucky", [101, 111]) + runs("steady", [103, 104]) + runs("twin", [104, 103])
    cli("report", write_store(Path("o"), records), "--figures=0")
    header, row = table_rows(Path("o/instances.md"))
    assert dict(zip(header, row, strict=True)) == {
        "instance": "i",
        "lower bound": "100",
        "best known": "n/a",
        "steady best": "103",
        "steady mean": "**103.50**",
        "twin best": "103",
        "twin mean": "**103.50**",
        "lucky best": "**101**",
        "lucky mean": "106.00",
    }
    assert Path("o/tables.tex").read_text().count(r"\textbf{103.50}") == 2
    assert Path("o/report.html").read_text().count("<b>101</b>") == 1
    assert {path.stem for path in Path("o").glob("*.md")} <= set(PAGE_NAMES)


def test_a_mean_of_only_the_successful_runs_is_not_given(tables):
    (table,) = tables(runs("flaky", [100, None]) + runs("a", [150, 150]) + runs("no", [None] * 2))
    row = cells(table)
    assert (row["flaky best"], row["flaky mean"]) == ("100*", "n/a (1/2)")
    assert (row["a best"], row["a mean"]) == ("150", "150.00*")
    assert (row["no best"], row["no mean"]) == ("n/a", "n/a (0/2)")
    assert row["best known"] == "100"


def test_a_run_with_a_false_proof_wins_nothing(tables):
    records = runs("liar", [105], method_bound=105) + runs("a", [103]) + runs("b", [110])
    row = cells(tables(records)[0])
    assert [row[method] for method in ("liar", "a", "b")] == ["n/a", "103*", "110"]


def test_a_method_that_ran_alone_is_no_winner(tables):
    records = runs("a", [103]) + runs("b", [None], status="unsupported")
    (table,) = tables(records + runs("a", [103], "j") + runs("b", [102], "j"))
    assert [cells(table)[method] for method in "ab"] == ["103", "not run"]
    assert [cells(table, 1)[method] for method in "ab"] == ["103", "102*"]


def test_unequal_seeds_and_budgets_go_with_the_table(tables):
    longer = [replace(run, budget=Budget(60)) for run in runs("b", [101, 102, 103])]
    (table,) = tables(runs("a", [102]) + longer)
    assert "1 run for a; 3 runs for b" in table.note
    assert "10 s on 1 thread for a; 60 s on 1 thread for b" in table.note


def test_each_objective_has_its_own_table(tables):
    makespan, cost = tables(runs("a", [103]) + runs("a", [103], "j", objective="cost", value=100))
    assert ("makespan" in makespan.caption, cells(makespan)["a"]) == (True, "103")
    assert ("cost" in cost.caption, cells(cost)["a"]) == (True, "100")


def test_a_reconstructed_instance_is_marked_in_latex_too(cli):
    cli("run", "prob2-1", "prob2-2", "--methods=greedy", "--out=o", "--figures=0")
    assert [row[0] for row in table_rows(Path("o/instances.md"))[1:]] == ["prob2-1", r"prob2-2\*"]
    assert "An instance with {*} is reconstructed" in Path("o/tables.tex").read_text()


def test_the_recorded_best_known_value_is_shown_even_when_it_is_beaten(cli):
    Path("bounds.csv").write_text("instance,best_known\nprob1-1,15\n")
    cli("run", "prob1-1", "--methods=cpsat", "--bounds=bounds.csv", "--out=o", "--figures=0")
    assert table_rows(Path("o/instances.md"))[1] == ["prob1-1", "14", "15", "14"]


VALUES = st.lists(st.integers(1000, 1004).map(lambda n: Fraction(n, 1000)), min_size=1, max_size=4)


@given(st.lists(VALUES, min_size=2, max_size=4))
def test_a_mean_is_bold_exactly_when_it_reads_as_the_lowest(methods):
    shown = _mean_cells({str(n): Outcome(len(own), own) for n, own in enumerate(methods)})
    lowest = min(map(Fraction, shown.values()))
    for cell, own in zip(shown.values(), methods, strict=True):
        assert isinstance(cell, Bold) == (Fraction(cell) == lowest)
        assert Fraction(cell) >= min(own)
