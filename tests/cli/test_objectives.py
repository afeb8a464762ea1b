"""Objectives and rules through the commands, and users' methods that predate them."""

import json
import sys
from pathlib import Path

import pytest

import ippsbench as ib
from support.commands import EXAMPLES, method_file, results
from support.studies import table_rows

PLANTS = EXAMPLES / "two-plants.csv"
DATED = "job,operation,machine,time,due\nA,1,M,5,9\nB,1,M,4,4\n"


def test_solve_prints_every_value_and_each_jobs_lateness_and_check_agrees(cli):
    words = "solve", PLANTS, "--method=cpsat", "--objective=tardiness"
    lines = [line.split() for line in cli(*words, "--save=s.json")[1].splitlines()]
    saved = json.loads(Path("s.json").read_text())
    assert (saved["version"], saved["status"], saved["value"]) == (
        2,
        "optimal",
        saved["lower_bound"],
    )
    assert all([name, str(value)] in lines for name, value in saved["values"].items())
    printed = (line for line in lines if len(line) == 4 and line[0] in saved["lateness"])
    assert {line[0]: float(line[3]) for line in printed} == saved["lateness"]
    shop = ib.load(PLANTS)
    late = [
        e._replace(start=e.start + 200, end=e.end + 200) for e in ib.load_schedule(shop, "s.json")
    ]
    ib.plot_gantt(shop, ib.Schedule(late), "g.svg")
    assert all(
        key in Path("g.svg").read_text() for key in ("set-up", "trip", "downtime", "late job")
    )
    assert cli("check", PLANTS, "s.json")[0] == 0
    Path("s.json").write_text(json.dumps(saved | {"value": saved["value"] - 1}))
    assert "tardiness: the file states" in cli("check", PLANTS, "s.json")[1]


@pytest.mark.slow
def test_a_method_that_has_not_opted_in_is_unsupported_and_never_called(cli):
    method_file("own.py", "task.report_bound(9)\nreturn plain")
    Path("dated.csv").write_text(DATED)
    for words in ([PLANTS], ["dated.csv", "--objective=tardiness"]):
        status, output, _ = cli("run", *words, "--methods=own.py,greedy", "--out=o", "--figures=0")
        own = results("o")[0]
        assert (status, own["status"], own["lower_bound"]) == (0, "unsupported", "")
        assert "own does not support 1 instance" in output
    assert cli("run", PLANTS, "--methods=own.py", "--out=o")[0] == 0
    cli("run", "dated.csv", "--methods=own.py", "--out=o", "--figures=0")
    assert results("o")[0]["status"] == "optimal"


def test_a_function_opts_in(cli):
    Path("dated.csv").write_text(DATED)
    words = "--method", EXAMPLES / "earliest_due.py", "--objective=tardiness", "--json"
    assert json.loads(cli("solve", "dated.csv", *words)[1])["value"] == 0
    assert "the rule setups" in json.loads(cli("solve", PLANTS, *words)[1])["reason"]
    with pytest.raises(ib.InputError, match="did you mean 'setups'"):
        ib.supports(rules=["setup"])(print)


def test_a_program_sees_version_2_and_the_objective_only_if_it_opts_in(cli):
    Path("dated.csv").write_text(DATED)
    Path("tell.py").write_text(
        "import json, sys\nsys.exit(f\"{json.load(open(sys.argv[1]))['version']} {sys.argv[2]}\")"
    )
    command = f"command = {json.dumps([sys.executable, 'tell.py', '{instance}', '{objective}'])}"
    methods = f'{{name = "old", {command}}}, {{name = "new", objectives = "all", {command}}}'
    head = 'instances = "dated.csv"\nobjective = ["makespan", "cost"]'
    Path("e.toml").write_text(f"{head}\nmethods = [{methods}]")
    cli("run", "e.toml", "--out=o", "--figures=0")
    said = {(r["instance"], r["method"]): r["reason"].rpartition(": ")[2] for r in results("o")}
    assert said["dated (makespan)", "old"] == "1 makespan"
    assert said["dated (cost)", "new"] == "2 cost"
    assert "does not declare" in said["dated (cost)", "old"]


@pytest.mark.slow
def test_scores_stay_in_order_above_an_optimum_of_0(cli):
    Path("dated.csv").write_text(DATED)
    cli("run", "dated.csv", "--methods=cpsat", "--objective=tardiness", "--out=o", "--figures=0")
    for name, start in (("near", 5), ("far", 50)):
        rows = f"B,1,M,0,4\nA,1,M,{start},{start + 5}\n"
        Path("s.csv").write_text(f"job,operation,machine,start,end\n{rows}")
        assert cli("import", "s.csv", "--name", name, "--out=o", "--figures=1")[0] == 0
    assert [row["value"] for row in results("o")] == ["0", "1", "46"]
    assert [float(row["gap"]) for row in results("o")] == pytest.approx([0, 100 / 5.5, 4600 / 50.5])
    assert [row[0] for row in table_rows(Path("o/index.md"))[1:]] == ["cpsat", "near", "far"]


@pytest.mark.slow
def test_a_recorded_value_belongs_to_its_objective(cli):
    Path("dated.csv").write_text(DATED)
    Path("b.csv").write_text("instance,best_known\ndated,9\n")
    words = "run", "dated.csv", "--methods=cpsat", "--objective=flow-time", "--bounds=b.csv"
    assert "no row is for this study's objective" in cli(*words, "--out=o", "--figures=0")[2]
    assert results("o")[0]["best_known"] == ""
    rows = "dated,9,makespan\ndated,13,flow-time\n"
    Path("b.csv").write_text(f"instance,best_known,objective\n{rows}")
    cli(*words, "--out=o", "--figures=0")
    assert [results("o")[0][key] for key in ("best_known", "deviation")] == ["13", "0"]
    cli("run", "dated.csv", "--methods=cpsat", "--out=p", "--figures=0")
    assert "the objective changed" in cli("compare", "o", "p")[2]


def test_a_folder_takes_side_tables_as_part_of_their_instance(cli):
    Path("shops").mkdir()
    for file in EXAMPLES.glob("two-plants*"):
        Path("shops", file.name).write_bytes(file.read_bytes())
    assert cli("run", "shops", "--methods=greedy", "--objective=cost", "--out=o")[0] == 0
    assert [(row["instance"], row["status"]) for row in results("o")] == [("two-plants", "optimal")]
    assert '"setups": [[' in Path("o/report.html").read_text()


def test_generate_and_info_know_the_rules(cli):
    flags = "--release=.2", "--due=2", "--setups=.3", "--transport=.2", "--downtime=.1"
    cli("generate", *flags, "--out=g.json")
    facts = json.loads(cli("info", "g.json", "--objective=flow-time", "--json")[1])
    assert facts["rules"] == ["release", "setups", "transport", "downtime"]
    assert (
        0
        < facts["lower_bound"]
        <= ib.solve(ib.load("g.json"), "greedy", objective="flow-time").value
    )
