from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd
import pytest

from ippsbench import Instance, Job, Operation
from ippsbench.problem.related import families, traits
from ippsbench.records.knowledge import KnownBounds, standing
from ippsbench.reporting.analysis.statistics import bootstrap_interval, friedman, holm, paired_tests
from ippsbench.reporting.figures import curves
from ippsbench_heuristics.ipplega.parameters import IpplegaParameters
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
    header, *rows = table_rows(race / "index.md")
    flaky = dict(zip(header, rows[-1], strict=True))
    shown = [flaky[name] for name in ("method", "runs", "no schedule", "mean distance %")]
    assert shown == ["flaky", "16", "8", "50.00"]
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
    assert paired_tests(scores * 0)[0][2:] == (0, 4, 0, None, None)
    assert bootstrap_interval(pd.Series([0.0, 1.0] * 50)) == pytest.approx((0.4, 0.6), abs=0.02)


def leaders(cli, traces):
    """The cells for 0.01, 0.1, 1 and 10 s; `traces` gives each method's by instance and seed."""
    records = [
        record(one_operation(f"i{time}", time), method, seed, trace(time, seed))
        for time in range(100, 900, 100)
        for method, trace in traces.items()
        for seed in (0, 1)
    ]
    cli("report", write_store(Path("o"), records), "--figures=0")
    return next(row[2:] for row in table_rows(Path("o/lead.md")) if row[0] == "all")


NOBODY = "no clear leader"


def test_a_lead_that_a_little_timing_noise_would_flip_is_not_named(cli):
    traces = {"a": lambda time, _: [(0.09, time)], "b": lambda time, _: [(0.11, time)]}
    assert leaders(cli, traces) == [NOBODY] * 4


def test_a_lead_from_one_instance_is_not_named(cli):
    traces = {"a": lambda t, _: [(0.001, t)], "b": lambda t, _: [(0.001, t + 50 * (t == 100))]}
    assert leaders(cli, traces) == [NOBODY] * 4


def test_a_lead_within_the_spread_of_the_seeds_is_not_named(cli):
    traces = {
        "a": lambda t, seed: [(0.001, t + t * seed // 2)],
        "b": lambda t, _: [(0.001, t * 13 // 10)],
    }
    assert leaders(cli, traces) == [NOBODY] * 4


def test_no_test_is_printed_that_could_not_be_significant():
    scores = pd.DataFrame({name: [float(rank)] * 6 for rank, name in enumerate("abc")})
    assert [duel.p_value for duel in paired_tests(scores)] == [None] * 3
    assert paired_tests(scores[["a", "b"]])[0].adjusted == 2 / 2**6
    assert friedman(scores[:2]) is None


@pytest.mark.slow
def test_findings_carry_their_caveats(cli):
    Path("e.toml").write_text(
        'instances = ["prob2-1", "prob2-2"]\n'
        'methods = [{name = "greedy", time_limit = 1}, {name = "spt", time_limit = 2}]'
    )
    findings = cli("run", "e.toml", "--out=o", "--figures=0")[1]
    assert (
        "2 instances (1 reconstructed), where the methods had different time limits "
        "(1 s for greedy; 2 s for spt)" in findings
    )
    assert "2 of the 2 instances share jobs or operations" in findings
    assert "Wilcoxon" not in Path("o/statistics.md").read_text()
    assert "deviation %" not in Path("o/index.md").read_text()


@pytest.mark.slow
def test_a_run_at_the_optimum_is_told_apart_from_one_that_proved_it(cli):
    words = "--methods=cpsat,ipplega", "--param=population=50", "--evaluations=20000"
    cli("run", "prob1-1", *words, "--out=o", "--figures=0")
    header, *rows = table_rows(Path("o/index.md"))
    counts = {row[0]: [row[header.index(k)] for k in ("at optimum", "proved")] for row in rows}
    assert counts == {"cpsat": ["1", "1"], "ipplega": ["1", "0"]}
    header, *rows = table_rows(Path("o/results.md"))[3:6]
    assert [row[header.index("proven bound")] for row in rows] == ["14", "14"]


def test_an_unimproved_seed_is_marked(cli):
    cli(
        "run", "prob2-4", "--methods=cpsat", "--param=strategy=relaxation", "--out=o", "--figures=0"
    )
    assert results("o")[0]["flag"] == "unimproved seed"
    assert "feasible, unimproved seed" in Path("o/results.md").read_text()


def test_a_parts_effect_is_the_paired_mean_with_students_interval(cli):
    on = asdict(IpplegaParameters(population=50))
    records = []
    for time, longer in ((100, 101), (200, 204), (300, 309)):
        for label, makespan, settings in (
            ("on", time, on),
            ("off", longer, on | {"seeding": False}),
        ):
            made = record(one_operation(f"i{time}", time), label, 0, [(1, makespan)])
            records.append(
                replace(made, solver="ipplega", result=replace(made.result, parameters=settings))
            )
    assert "IPPLEGA" not in cli("report", write_store(Path("o"), records), "--figures=0")[1]
    assert (
        "- IPPLEGA without seeding changes its makespan by +2.00% "
        "(95% interval -0.48% to +4.48%, no clear effect, from few or related instances) at 10 s"
    ) in Path("o/learning.md").read_text()


def test_contradictory_records_prove_nothing():
    mine, theirs = KnownBounds("f", 12, None, "mine"), KnownBounds("f", 9, 11, "theirs")
    assert standing([mine, theirs], proven=8, found=12) == (
        theirs,
        theirs,
        [],
        [],
        [(mine, theirs)],
    )


def test_lines_that_coincide_get_layers_of_their_own():
    same, other = ([1, 2, 3], [5, 4, 4]), ([1, 2, 3], [9, 8, 7])
    assert curves._layers([same, other, same, same]) == [0, 0, 1, 2]


def test_mixed_hardware_is_flagged(cli):
    elsewhere = {"hardware": "laptop", "machine": "b"}
    records = [
        record(one_operation("i"), "m", 0, []),
        record(one_operation("i"), "m", 1, [], 1, elsewhere),
    ]
    assert "mix hardware" in cli("report", write_store(Path("o"), records))[2]
    assert "mix hardware" in Path("o/index.md").read_text()


@pytest.mark.slow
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
    verdicts = {tuple(row[:2]): row[5] for row in table if len(row) == 6}
    assert verdicts["prob2-1", "New"] == "BELOW A PROVEN BOUND of 26"
    assert verdicts["prob2-1", "Old"] == "53.85% above the optimum"
    assert verdicts["ghost", "Old"] == "published only, data unavailable"


def test_a_shop_made_flexible_at_the_same_times_is_related_to_its_source():
    def shop(name, times, machines):
        steps = [Operation(str(time), dict.fromkeys(machines, time)) for time in times]
        return traits(Instance(name, [Job("1", steps)]))

    found = {"a": shop("a", range(1, 6), "A"), "b": shop("b", range(1, 6), "AB")}
    assert families(found | {"c": shop("c", range(2, 7), "A")}) == [["a", "b"], ["c"]]


def test_proofs_by_the_first_releases_solvers_are_doubted(cli):
    made = record(
        one_operation("i"), "cpsat", 0, [(1, 100)], environment={"versions": {"ippsbench": "0.1.0"}}
    )
    made = replace(made, result=replace(made.result, method_bound=100))
    assert (
        "could prove a false optimum"
        in cli("report", write_store(Path("o"), [made]), "--figures=0")[2]
    )
