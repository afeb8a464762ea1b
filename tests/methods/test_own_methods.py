import json
import os
import shutil
import sys
import tomllib
from pathlib import Path

import pytest

from support.commands import EXAMPLES, is_running, results, start, wait_until

pytestmark = pytest.mark.usefixtures("results_only")


def test_a_function_in_a_file(cli):
    method = EXAMPLES / "random_restarts.py"
    output = cli("solve", EXAMPLES / "shop.json", "--method", method, "--param=tries=7", "--json")[
        1
    ]
    result = json.loads(output)
    assert (result["method"], result["evaluations"]) == ("random_restarts", 7)
    assert result["makespan"] >= 7.5


def test_an_installed_entry_point(tmp_path):
    project = tomllib.loads((EXAMPLES / "plugin/pyproject.toml").read_text())["project"]
    ((name, target),) = project["entry-points"]["ippsbench.methods"].items()
    info = tmp_path / "plugin-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: plugin\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[ippsbench.methods]\n{name} = {target}\n")
    shutil.copy(EXAMPLES / "plugin/best_rule.py", tmp_path)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    process = start(
        "solve", "prob1-1", "--method", name, "--param=rounds=2", "--json", env=environment
    )
    result = json.loads(process.communicate()[0])
    assert (result["status"], result["parameters"]) == ("feasible", {"rounds": 2})


@pytest.mark.skipif(not shutil.which("node"), reason="the example program needs Node.js")
def test_a_program_in_another_language(cli):
    assert cli("run", EXAMPLES / "program.toml", "--out=o", "--figures=0")[0] == 0
    assert (results("o")[0]["method"], results("o")[0]["makespan"]) == ("serial", "50")


def run_program(cli, code, *arguments, limit=30):
    Path("program.py").write_text(code)
    command = json.dumps([sys.executable, "program.py", *arguments])
    head = f'instances = ["prob1-1"]\ntime_limit = {limit}\n'
    Path("e.toml").write_text(f'{head}[[methods]]\nname = "p"\ncommand = {command}\n')
    cli("run", "e.toml", "--out=o", "--figures=0")
    return results("o")[0]


def test_arguments_reach_a_program_untouched_by_any_shell(cli):
    row = run_program(cli, "import sys; sys.exit(repr(sys.argv[1:]))", "$HOME; touch x", "-s{seed}")
    assert row["reason"] == "the program ended with status 1: ['$HOME; touch x', '-s0']"


def test_garbled_output_is_an_error_with_its_line(cli):
    row = run_program(cli, "print('log'); print('{\"schedule\": 3}')")
    assert (row["status"], row["reason"][:30]) == ("error", "line 2 of the program's output")


@pytest.mark.slow
def test_a_program_is_stopped_at_the_limit_and_keeps_its_schedule(cli):
    cli("solve", "prob1-1", "--method=cpsat", "--save=best.json")
    code = (
        "import json, os, time\n"
        "open('pid', 'w').write(str(os.getpid()))\n"
        "print(json.dumps({'schedule': json.load(open('best.json'))['schedule']}), flush=True)\n"
        "time.sleep(600)"
    )
    row = run_program(cli, code, limit=2)
    assert (row["status"], row["makespan"]) == ("feasible", "14")
    wait_until(lambda: not is_running(int(Path("pid").read_text())))
