import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

import ippsbench as ib
from ippsbench.catalog.resolve import find_targets
from ippsbench.formats.options import ReadOptions
from support.commands import logged, method_file, results

pytest.importorskip("optuna")
pytest.importorskip("tomli_w")

BODY = """log(task.instance.name)
delay = 20 - task.parameters.get("haste", 0)
return [entry._replace(start=entry.start + delay, end=entry.end + delay) for entry in plain]
"""


@pytest.fixture
def method(cli, monkeypatch):
    monkeypatch.setenv("RUN_LOG", str(Path("log").absolute()))
    path = Path(method_file("own.py", BODY))
    declared = "@ippsbench.supports(ranges={'haste': (1, 20), 'mood': ['a', 'b']})\ndef solve"
    path.write_text(path.read_text().replace("def solve", declared))
    return "--method=own.py"


@pytest.mark.slow
def test_tuning_trains_apart_resumes_and_writes_an_experiment(cli, method):
    cli("generate", "--jobs=2", "--out=made.json")
    words = "tune", "prob1-1", "--held-out=made.json", "--held-out=prob2-1", method, "--out=t"
    status, output, _ = cli(*words, "--trials=2", "--figures=0")
    assert (status, "Held out, on 2 instances" in output) == (0, True)
    assert logged("log")[:3] == ["prob1-1"] * 3
    assert "prob1-1" not in logged("log")[3:]

    assert cli(*words, "--trials=5", "--figures=0")[0] == 0
    trials = ib.read_results("t/training")
    assert logged("log").count("prob1-1") == trials["given_parameters"].map(str).nunique()
    default, tuned = tomllib.loads(Path("t/tuned.toml").read_text())["methods"]
    best = trials.at[trials["value"].idxmin(), "given_parameters"]
    assert (default["parameters"], tuned["parameters"]) == ({}, best)

    assert cli("run", "t/tuned.toml", "--out=again", "--figures=0")[0] == 0
    values = [row["value"] for row in results("again")]
    assert values == [row["value"] for row in results("t/held-out")]
    assert int(values[0]) - int(values[1]) == best["haste"]


@pytest.mark.slow
def test_an_output_among_the_instances_does_not_change_the_split(cli, method):
    Path("own").mkdir()
    for seed in (0, 1):
        cli("generate", "--jobs=2", f"--seed={seed}", f"--out=own/week{seed}.json")
    pages = []
    for _ in range(2):
        assert cli("tune", "own", method, "--trials=1", "--out=own/tuned", "--figures=0")[0] == 0
        pages.append(Path("own/tuned/tuning.md").read_text())
    assert pages[0] == pages[1]
    Path("own/tuned").rename("paper")
    assert len(find_targets([(Path(), "paper")], ReadOptions())) == 6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("condition", "finding"),
    [
        ("task.parameters", "in training (with a penalty for 1 run of the trials that failed"),
        ("task.parameters and task.instance.name == 'prob2-1'", "tuned is less reliable"),
        ("task.seed and not task.parameters", "default's (with a penalty for 1 run of the default"),
    ],
)
def test_failed_runs_are_in_the_findings(cli, method, condition, finding):
    source = Path("own.py").read_text()
    Path("own.py").write_text(
        source.replace("    delay =", f"    assert not ({condition})\n    delay =")
    )
    words = "prob1-1", "--held-out=prob2-1", method, "--trials=1", "--out=t", "--figures=0"
    status, output, _ = cli("tune", *words, f"--seeds={1 + ('seed' in condition)}")
    assert (status, finding in output) == (1, True), output


def test_a_win_by_overspending_says_so(cli, method):
    spending = "    task.count_evaluations(9 * bool(task.parameters))\n    delay ="
    Path("own.py").write_text(Path("own.py").read_text().replace("    delay =", spending))
    words = "prob1-1", "prob2-1", method, "--trials=1", "--evaluations=2", "--out=t", "--figures=0"
    assert "(tuned made up to 9 evaluations where it had 2), tuned is" in cli("tune", *words)[1]


def test_the_ranges_of_a_method_in_a_file_are_listed(cli, method):
    assert "(1, 20)" in cli("list", "own.py")[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["prob1-1", "--method=ipplega"], "an instance to test on"),
        (["prob1-1", "--held-out=copy.json", "--method=ipplega"], "keep the two sets apart"),
        (["prob2-1", "--held-out=reversed.json", "--method=ipplega"], "keep the two sets apart"),
        (["e.toml", "--method=ipplega"], "not an experiment file"),
        (["paper", "--method=greedy"], "declares no ranges"),
    ],
)
def test_unfair_or_empty_tuning_is_refused(cli, words, message):
    ib.save(ib.load("prob1-1"), "copy.json")
    shop = ib.load("prob2-1")
    jobs = [
        replace(
            j, operations=[replace(o, after=j.predecessors[o.name]) for o in j.operations[::-1]]
        )
        for j in shop.jobs
    ]
    ib.save(replace(shop, jobs=jobs, name="reversed"), "reversed.json")
    status, _, errors = cli("tune", *words, "--out=t")
    assert (status, message in errors) == (2, True)


@pytest.mark.parametrize("bad", [(2, 1), (0, 1, "log"), (1,), [], "ab", (0, float("inf"))])
def test_a_bad_range_is_refused(bad):
    with pytest.raises(ib.InputError, match="the range of 'x'"):
        ib.supports(ranges={"x": bad})(print)
