import json
from pathlib import Path

import pytest

from support.commands import EXAMPLES
from support.marks import LOCAL_SEARCH


def test_solve_prints_the_contracts_object_and_check_reads_it(cli):
    status, output, _ = cli("solve", "prob1-1", "--method", "cpsat", "--json")
    result = json.loads(output)
    expected = {"instance": "prob1-1", "method": "cpsat", "seed": 0, "status": "optimal"}
    expected |= {"makespan": 14, "lower_bound": 14, "evaluations": None}
    assert (status, {key: result[key] for key in expected}) == (0, expected)
    assert result["trace"][-1][1] == 14
    assert result["trace"][-1][0] <= result["seconds"]
    assert list(result["schedule"][0]) == ["job", "operation", "machine", "start", "end"]
    Path("s.json").write_text(output)
    assert cli("check", "prob1-1", "s.json")[:2] == (0, "valid: makespan 14\n")
    assert cli("check", "prob2-1", "s.json")[0] == 1


@LOCAL_SEARCH
def test_a_planner_gets_a_summary_a_table_and_a_chart(cli):
    status, output, _ = cli("solve", EXAMPLES / "shop.csv", "--save=plan.csv", "--gantt=plan.svg")
    assert status == 0
    summary = dict(line.split(None, 1) for line in output.splitlines()[:4])
    assert summary == {"instance": "shop", "method": "hybrid", "status": "optimal", "makespan": "6"}
    assert cli("check", EXAMPLES / "shop.csv", "plan.csv")[:2] == (0, "valid: makespan 6\n")
    assert Path("plan.svg").stat().st_size > 1000


def operations(*rows):
    return json.dumps({"jobs": [{"operations": rows}]})


@pytest.mark.parametrize(
    ("content", "words", "message"),
    [
        (operations({"options": {"M": 1}, "after": ["1"]}), "solve bad.json", "cycle"),
        (operations({"options": {}}, {"options": {"M": 1}}), "solve bad.json", "no machine"),
        (operations({"options": {"M": -1}}), "solve bad.json", "negative time"),
        ("", "solve prob1-1 --method cpsta", "unknown method 'cpsta'; did you mean 'cpsat'"),
        ("", "solve prob1-1 --method ga --param size=3", "unknown parameter 'size'"),
        ("", "solve prob1-1 --method ga --param population=many", "must be a whole number"),
        ("", "solve prob1-1 --time-limit nan", "a number above 0"),
        ("", "solve prob1-1 --save plan.pdf", ".json, .csv or .xlsx"),
        ("", "solve bad.json --save bad.json", "this is the input file"),
        ("", "solve prob4-1", "prints no data"),
        ("", "solve nowhere.csv", "no such file"),
        ("", "run prob1-1 --out o", "--methods"),
        ("", "run prob1-1 --methods greedy --out bad.json", "cannot be written"),
        ("", "report .", "no runs.sqlite"),
        ("", "fetch kym", "did you mean 'kim'"),
        ("", "generate --routing 2", "from 0 to 1"),
        ("", "convert prob1-1 x.fjs", "cannot hold operations in free order"),
        ("", "", "COMMAND"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, content, words, message):
    Path("bad.json").write_text(content)
    status, output, errors = cli(*words.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors


def test_list_shows_instances_suites_methods_and_parameters(cli):
    assert {"prob2-4", "hurink-vdata", "mip-tight"} <= set(cli("list")[1].split())
    assert "update_every" in cli("list", "ipplega")[1]
    assert cli("list", "kacem")[1].split() == ["kacem1", "kacem2", "kacem3", "kacem4"]


def test_generate_convert_and_info(cli):
    cli("generate", "--jobs=4", "--operations=9", "--process=0.5", "--seed=2", "--out=g.json")
    assert cli("convert", "g.json", "g.ipps")[0] == 0
    facts = [
        json.loads(cli("info", f, "--json", "--draw=job.png")[1]) for f in ("g.json", "g.ipps")
    ]
    assert facts[0] | {"instance": "g"} == facts[1]
    assert (facts[0]["operations"], facts[0]["or_choices"] > 0) == (36, True)
    assert Path("job.png").stat().st_size > 1000
