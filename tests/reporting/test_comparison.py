from dataclasses import replace
from pathlib import Path

import pytest

from support.studies import HERE, one_operation, record, write_store

METHOD = """import ippsbench

def solve(task):
    parameters = {{"population": 30, "active_decoding": {strong}, "seeding": {strong}}}
    budget = {{"evaluations": task.budget.evaluations, "seed": task.seed, "time_limit": 600}}
    return ippsbench.solve(task.instance, "ipplega", parameters=parameters, **budget).schedule
"""


@pytest.mark.slow
def test_it_passes_an_unchanged_heuristic_and_catches_a_weakened_one(cli):
    for folder, strong in (("base", True), ("same", True), ("weak", False)):
        Path("search.py").write_text(METHOD.format(strong=strong))
        words = "--evaluations=500", "--seeds=2", "--jobs=1", "--figures=0"
        cli("run", "prob2-4", "--methods=search.py", *words, "--out", folder)
    for _ in ("from the store", "from results.csv alone"):
        status, output, _ = cli("compare", "base", "same", "--no-timings")
        assert (status, "no regression" in output) == (0, True)
        status, output, _ = cli("compare", "base", "weak")
        assert (status, "REGRESSION: seed 0 worsened" in output) == (1, True)
        Path("base/runs.sqlite").unlink(missing_ok=True)


def run(seed=0, makespan=100, seconds=1.0, time=100, environment=HERE, **changes):
    made = record(one_operation("i", time), "m", seed, [(0.1, makespan)], seconds, environment)
    return replace(made, result=replace(made.result, **changes))


ELSEWHERE = HERE | {"machine": "b"}


@pytest.mark.parametrize(
    ("new", "expected", "text"),
    [
        ([run(0), run(1, makespan=120)], 0, "no regression\n"),
        ([run(0), run(1, makespan=110)], 0, "| better"),
        ([run(0), run(1, makespan=360)], 1, "seed 1 worsened from 120 to 360"),
        ([run(0, makespan=101), run(1)], 1, "seed 0 lost its proof"),
        ([run(0), run(1, status="invalid")], 1, "seed 1 ended invalid"),
        ([run(0)], 1, "seed 1 is missing"),
        ([run(seed, seconds=3) for seed in (0, 1)], 1, "slower"),
        ([run(seed, seconds=3, environment=ELSEWHERE) for seed in (0, 1)], 0, "different machines"),
        ([run(seed, time=99) for seed in (0, 1)], 2, "the instance's content changed"),
        ([replace(run(0), given_parameters={"x": 1}), run(1)], 2, "the parameters changed"),
        ([run(0), run(7)], 2, "unlike experiments"),
    ],
)
def test_each_rule(cli, new, expected, text):
    write_store(Path("base"), [run(0), run(1, makespan=120)])
    status, output, errors = cli("compare", "base", write_store(Path("new"), new))
    assert status == expected
    assert text in output + errors


@pytest.mark.parametrize(
    ("base_seconds", "new_seconds", "makespan", "expected", "text"),
    [
        ((10, 10), (10, 10), 360, 0, "comparison: not judged"),
        ((10, 10), (10, 10), 110, 0, "| not judged"),
        ((1, 10), (1, 10), 360, 0, "ok; 1 of 2 seeds not judged"),
        ((10, 10), (10, 1), 360, 1, "seed 1 worsened"),
        ((10, 1), (10, 10), 360, 1, "seed 1 worsened"),
    ],
)
def test_a_value_is_judged_unless_both_runs_met_the_time_limit(
    cli, base_seconds, new_seconds, makespan, expected, text
):
    write_store(Path("base"), [run(0, 120, base_seconds[0]), run(1, 120, base_seconds[1])])
    write_store(Path("new"), [run(0, 120, new_seconds[0]), run(1, makespan, new_seconds[1])])
    status, output, _ = cli("compare", "base", "new", "--no-timings")
    assert (status, text in output) == (expected, True)
    assert "no regression\n" not in output
