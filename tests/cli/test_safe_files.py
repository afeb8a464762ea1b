"""No command replaces an input or a user's own file, or loses a plan that it has found."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ippsbench as ib
from ippsbench.catalog.resolve import Target
from ippsbench.methods.spec import MethodSpec
from ippsbench.records.ownership import is_ours
from ippsbench.records.store import open_store
from support.commands import ROOT
from support.studies import one_operation, record, write_store

FILES = {
    "shop.csv": "job,operation,machine,time\nA,cut,saw,3\nB,cut,saw,2\n",
    "shop.downtime.csv": "machine,start,end\nsaw,1,2\n",
    "costs.csv": "machine,rate\nsaw,2\n",
    "old-1.csv": "job,operation,machine,start,end\nA,cut,saw,2,5\nB,cut,saw,5,7\n",
    "weights.json": "[1]",
    "own.py": "def solve(task): pass",
}
QUICK = ["--method=greedy"]
FRONT = ["front", "shop.csv", "--objectives=makespan,flow-time"]


@pytest.fixture
def shop(cli):
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "shop.csv", "--save=shop.csv"],
        ["solve", "shop.csv", "--save=shop.downtime.csv"],
        ["solve", "shop.csv", "--save=link.csv"],
        ["solve", "shop.csv", "--rates=costs.csv", "--save=folder/../costs.csv"],
        ["solve", "shop.csv", "--start=old-1.csv", "--save=old-1.csv"],
        ["solve", "shop.csv", "--method=own.py", "--param=w=weights.json", "--save=weights.json"],
        [*FRONT, "--start=old-1.csv", "--save=old.csv"],
        ["convert", "shop.csv", "shop.downtime.csv", "--to=json"],
    ],
)
def test_an_input_is_never_replaced(cli, shop, words):
    Path("link.csv").symlink_to("shop.downtime.csv")
    Path("folder").mkdir()
    status, output, errors = cli(*words)
    assert (status, output, "this is the input file" in errors) == (2, "", True)
    assert {name: Path(name).read_text() for name in FILES} == FILES


@pytest.mark.parametrize("name", ["index.md", "results.csv", "report.html", "tables.tex"])
def test_a_study_refuses_a_users_file_before_it_runs(cli, shop, name):
    Path("out").mkdir()
    Path("out", name).write_text("instance,method,seed\nmine")
    for words in (
        ["run", "shop.csv", "--methods=greedy"],
        ["run-all"],
        ["import", "old-1.csv", "--name=old", "--instances=shop.csv"],
    ):
        status, _, errors = cli(*words, "--out=out")
        assert (status, f"out/{name}: ippsbench did not write" in errors) == (2, True)
    with pytest.raises(ib.InputError, match="did not write"):
        ib.run("shop.csv", "greedy", out="out")
    assert [path.name for path in Path("out").iterdir()] == [name]


@pytest.mark.parametrize("name", ["tuning.md", "tuned.toml", "held-out/index.md"])
def test_tune_refuses_a_users_file(cli, name):
    pytest.importorskip("optuna")
    Path("out/held-out").mkdir(parents=True)
    Path("out", name).write_text("mine")
    status, _, errors = cli("tune", "prob1-1", "prob2-1", "--method=ga", "--out=out")
    assert (status, "did not write" in errors, Path("out", name).read_text()) == (2, True, "mine")


def test_a_report_replaces_and_removes_only_its_own_files(cli):
    write_store(Path("out"), [record(one_operation("i"), m, 0, [(0.1, 100)]) for m in "ab"])
    assert cli("report", "out", "--figures=1")[0] == 0
    written = [p for p in Path("out").rglob("*.*") if not p.name.startswith("runs.sqlite")]
    assert [path for path in written if not is_ours(path)] == []
    chart = next(Path("out/figures").glob("gantt-*"))
    own = [Path("out/figures/gantt-9-mine.png"), Path("out/learning.md")]
    for path in own:
        path.write_text("mine")
    assert cli("schedule", "out", "--method=a", "--gantt=out/figures/gantt-1-saved.png")[0] == 0
    assert cli("report", "out", "--figures=0")[0] == 0
    assert Path("out/figures/gantt-1-saved.png").exists()
    assert (chart.exists(), [path.read_text() for path in own]) == (False, ["mine", "mine"])
    chart.write_text("mine")
    assert (cli("report", "out", "--figures=1")[0], chart.read_text()) == (2, "mine")


@pytest.mark.parametrize("release", ["54a985a", "4e5aa76"])
def test_the_reports_of_released_versions_are_recognised(tmp_path, release):
    command = ["git", "-C", ROOT, "archive", "--output", tmp_path / "old.zip", f"{release}:reports"]
    if not shutil.which("git") or subprocess.run(command, check=False).returncode:
        pytest.skip("this checkout lacks the released commits")
    shutil.unpack_archive(tmp_path / "old.zip", tmp_path)
    names = ["index.md", "results.md", "results.csv", "report.html", "tables.tex"]
    files = [*(tmp_path / name for name in names), *tmp_path.glob("figures/*")]
    assert len(files) > 20
    assert [path.name for path in files if not is_ours(path)] == []


def test_a_closed_pipe_does_not_lose_the_plan(cli, shop):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-u", "-m", "ippsbench", "solve", "shop.csv", "--save=plan.csv"]
    status = subprocess.call([*command, *QUICK], stdout=writing, stderr=writing)
    os.close(writing)
    assert (status, cli("check", "shop.csv", "plan.csv")[0]) == (1, 0)


def test_a_missing_stream_does_not_lose_the_plan(cli, shop, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", None)
        assert cli("solve", "shop.csv", "--save=plan.csv", *QUICK)[0] == 0
    assert Path("plan.csv").is_file()


def test_what_tune_wrote_is_ours_only_until_it_is_edited(cli, shop):
    pytest.importorskip("optuna")
    from ippsbench.harness.studies.experiment import Terms
    from ippsbench.harness.tuning.held_out import write_experiment

    instance = ib.load("shop.csv")
    with open_store(Path("out/held-out"), write=True) as store:
        settings = write_experiment(
            Path("out"), MethodSpec.named("ga"), {}, [Target(instance)], Terms()
        )
        store.add_instances([ib.load(copy := Path("out/held-out/instances/1.json"))])
    for path, old, new in ((settings, "seeds = 1", "seeds = 30"), (copy, "saw", "axe")):
        assert is_ours(path)
        path.write_text(path.read_text().replace(old, new))
        assert not is_ours(path)


def test_every_chart_is_drawn_and_one_failure_loses_nothing_else(cli, shop):
    files = ["--save=shop.csv/plan.csv", "--save=plan.json", "--gantt=a.svg", "--gantt=b.html"]
    status, output, errors = cli("solve", "shop.csv", *QUICK, *files)
    assert (status, "makespan" in output, "cannot be written" in errors) == (2, True, True)
    assert all(Path(name).is_file() for name in ("plan.json", "a.svg", "b.html"))
