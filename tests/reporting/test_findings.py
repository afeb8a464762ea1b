"""The sentences of the index page, from runs whose outcome is known."""

from dataclasses import replace
from pathlib import Path

import pytest

from ippsbench.records.store import open_store
from ippsbench.reporting.analysis.leaders import lead_over_time
from ippsbench.reporting.analysis.loading import load
from ippsbench.reporting.analysis.summaries import by_method
from ippsbench.reporting.pages.findings import findings
from support.studies import one_operation, record, table_rows, write_store

TIMES = range(100, 1100, 100)


def runs(method, value, seconds=1.0, times=TIMES, seeds=1, **changes):
    """`value` gives the makespan, or None, from the optimum and the seed."""
    made = []
    for time in times:
        for seed in range(seeds):
            trace = [(0.5, found)] if (found := value(time, seed)) else []
            run = record(one_operation(f"i{time}", time), method, seed, trace, seconds)
            made.append(replace(run, result=replace(run.result, **changes)))
    return made


def optimal(time, _):
    return time


def tenth_above(time, _):
    return time * 11 // 10


def proofs(method):
    return [run for t in TIMES for run in runs(method, optimal, 2.0, [t], method_bound=t)]


@pytest.fixture
def said(tmp_path):
    def of(records, kinds=None):
        with open_store(write_store(tmp_path, records)) as store:
            data = load(store)
        data.runs["kind"] = data.runs["method"].map(kinds or {})
        return list(findings(data, by_method(data.compared), lead_over_time(data)))

    return of


def test_the_findings_of_an_ordinary_study(said):
    records = proofs("solver") + runs("search", tenth_above, 10.0)
    assert said(records, {"solver": "exact", "search": "heuristic"}) == [
        "The exact method solver is ahead of the heuristic search on average: it is better on 10, "
        "equal on 0 and worse on 0 of 10 instances.",
        "A schedule that is proven optimal was found for 10 of 10 instances: 10 of 10 runs of "
        "solver ended with a proof.",
        "The mean distance above the optimal makespan is 0.00% for solver and 10.00% for search, "
        "on 10 instances.",
        "On average a run took 2.00 s for solver and 10.00 s for search, but the time limit ended "
        "10 runs of search, and a heuristic's time depends on how long it is allowed to search.",
    ]


def test_a_search_that_reaches_a_bound_is_not_said_to_prove(said):
    records = proofs("solver") + runs("search", optimal, method_bound=None)
    assert said(records)[1].endswith(
        ": 10 of 10 runs of solver ended with a proof, while 10 of 10 runs of search reached a "
        "lower bound computed from the instance alone."
    )


def test_a_heuristic_can_win_and_a_penalty_is_named(said):
    records = runs("solver", lambda time, _: time if time < 500 else None) + runs(
        "search", tenth_above
    )
    verdict, _, gaps, _ = said(records, {"solver": "exact", "search": "heuristic"})
    assert verdict.startswith("The heuristic search is ahead of the exact method solver")
    assert "better on 6, equal on 0 and worse on 4" in verdict
    assert "runs without a schedule are penalised" in verdict
    assert "60.00% for solver (with a penalty for 6 runs without a schedule)" in gaps


def test_a_lead_from_one_instance_could_be_chance(said):
    records = runs("a", optimal) + runs("b", lambda time, _: time + 50 * (time == 100))
    assert said(records)[0].endswith("but the lead could be chance.")


def test_equal_methods_are_level(said):
    assert "a is level with b" in said(runs("a", optimal) + runs("b", optimal))[0]


def test_a_lone_method_is_not_measured_against_itself(said):
    assert (
        "gap to the proven lower bound on the makespan is 10.00%" in said(runs("a", tenth_above))[1]
    )


def test_instances_that_a_method_declined_are_said_to_be_left_out(said):
    declined = runs("b", lambda *_: None, times=TIMES[:3], status="unsupported")
    text = " ".join(said(runs("a", optimal) + declined + runs("b", optimal, times=TIMES[3:])))
    assert "b does not support 3 instances" in text
    assert "on 7 instances, leaving out 3 instances that not every method ran on" in text


def test_the_overview_counts_proofs_as_its_table_does(cli, monkeypatch):
    labels = []
    monkeypatch.setattr(
        "matplotlib.axes.Axes.bar_label", lambda _, __, own, **___: labels.extend(own)
    )
    records = runs("a", lambda time, seed: time + seed, times=TIMES[:3], seeds=2)
    records += runs("b", tenth_above, times=TIMES[:2])
    cli("report", write_store(Path("o"), records), "--figures=0")
    header, *rows = table_rows(Path("o/index.md"))
    counts = [f"{row[header.index('proved')]} of {row[header.index('runs')]}" for row in rows]
    assert labels == counts == ["2 of 4", "0 of 2"]
