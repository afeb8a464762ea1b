import json
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import ippsbench as ib
from support.commands import results, start, wait_until

TWO = "--objectives=makespan,workload"
# Both jobs on the fast machine give (4, 4), and one on each gives (3, 5).
SHOP = ib.Instance(
    "pair",
    [ib.Job(name, [ib.Operation("1", {"A": 2, "B": 3})]) for name in "XY"],
)
OWN = """import ippsbench

@ippsbench.supports(objectives="all", fronts=True)
def solve(task):
    task.report([("X", "1", "A", 0, 2), ("Y", "1", "A", 2, 4)])
    if task.parameters.get("boasts"):
        task.report_bound([4, 10**30])
"""


@pytest.fixture
def shop(cli):
    ib.save(SHOP, "pair.json")
    Path("own.py").write_text(OWN)
    return "pair.json"


def test_a_front_is_printed_saved_drawn_and_checked(cli, shop):
    words = "--method=cpsat", "--json", "--save=plan.csv", "--draw=front.svg"
    status, output, _ = cli("front", shop, TWO, *words)
    front = json.loads(output)
    assert (status, front["objectives"], front["complete"]) == (0, ["makespan", "workload"], True)
    assert [point["values"] for point in front["points"]] == [[3, 5], [4, 4]]
    assert "proven complete" in Path("front.svg").read_text()
    assert cli("check", shop, "plan-2.csv")[:2] == (0, "valid: makespan 4\n")
    Path("front.json").write_text(output)
    assert cli("check", shop, "front.json")[0] == 0
    front["points"][0]["values"][1] = 4
    Path("front.json").write_text(json.dumps(front))
    status, output, _ = cli("check", shop, "front.json")
    assert (status, "point 1: workload" in output) == (1, True)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("makespan", "two or three"),
        ("makespan,makespan", "different"),
        ("makespan,cost,workload,flow-time", "two or three"),
        ("makespan,worklod", "did you mean 'workload'"),
        ("makespan,tardiness", "needs due dates"),
    ],
)
def test_bad_objectives_are_refused(cli, names, message):
    status, _, errors = cli("front", "prob1-1", "--objectives", names)
    assert (status, message in errors) == (2, True)


def test_ctrl_c_gives_the_points_so_far(shop):
    Path("own.py").write_text(f"{OWN}    open('begun', 'w')\n    while True: pass\n")
    process = start("front", shop, TWO, "--method=own.py", "--time-limit=600", "--json")
    wait_until(Path("begun").exists)
    process.send_signal(signal.SIGINT)
    front = json.loads(process.communicate()[0])
    assert (process.returncode, front["complete"], len(front["points"])) == (130, False, 1)


def test_a_study_of_fronts_is_measured_stored_and_resumed(cli, shop):
    command = "run", shop, TWO, "--methods=cpsat,own.py,greedy", "--out=o"
    assert cli(*command)[0] == 0
    exact, own, declined = results("o")
    # The box runs from (3, 4) to (4.1, 5.1), and the two points overlap in its corner.
    assert json.loads(exact["reference_point"]) == [4.1, 5.1]
    assert float(exact["hypervolume"]) == pytest.approx(0.21 / 1.21, abs=1e-6)
    assert float(own["hypervolume"]) == pytest.approx(0.11 / 1.21, abs=1e-6)
    assert [float(row["igd_plus"]) for row in (exact, own)] == pytest.approx(
        [0, 0.5 / 1.1], abs=1e-6
    )
    assert declined["status"] == "unsupported"
    assert "(4.1, 5.1)" in Path("o/index.md").read_text()
    assert "3 of 3 runs are already stored" in cli(*command)[2]
    assert "--point from 1 to 2" in cli("schedule", "o", "--method=cpsat")[2]
    assert json.loads(cli("schedule", "o", "--method=cpsat", "--point=2")[1])["makespan"] == 4
    stored = ib.read_results("o", schedules=True).at[0, "schedule"]
    assert [schedule.makespan for schedule in stored] == [3, 4]
    assert "fronts" in cli("compare", "o", "o")[2]

    assert "0 failed" in cli("report", "o", "--recheck")[1]
    with closing(sqlite3.connect("o/runs.sqlite")) as store, store:
        assert store.execute("PRAGMA user_version").fetchall() == [(3,)]
        store.execute("DELETE FROM schedules WHERE run LIKE '%:1'")
    assert cli("report", "o", "--recheck")[0] == 1


def test_a_front_called_complete_is_refuted_by_another_run(cli, shop):
    Path("e.toml").write_text(
        'version = 3\ninstances = "pair.json"\nobjectives = ["makespan", "workload"]\n'
        'methods = ["cpsat", { name = "own.py", parameters = { boasts = true } }]'
    )
    assert cli("run", "e.toml", "--out=o", "--figures=0")[0] == 1
    assert [row["status"] for row in results("o")] == ["optimal", "invalid"]


@pytest.mark.slow
def test_a_folder_keeps_fronts_and_single_runs_apart(cli, shop):
    for more in ([TWO], []):
        assert cli("run", shop, "--methods=cpsat", "--out=o", "--figures=0", *more)[0] == 0
    assert cli("report", "o", "--all", "--figures=0")[0] == 0
    assert [row["objective"] for row in results("o")] == ["makespan"]
    assert len(ib.read_results("o", everything=True, schedules=True)) == 2
    assert "choose with --objective" in cli("schedule", "o", "--all")[2]
    words = "schedule", "o", "--all", "--objective=makespan,workload", "--point=2"
    assert json.loads(cli(*words)[1])["makespan"] == 4


def test_huge_times_do_not_trap_the_solver_in_an_empty_box(cli):
    def step(name, time, family):
        return ib.Operation(name, {"A": time, "B": time}, after=[], family=family)

    first = [step("o1", 1335688477, "g"), step("o0", 7715263858, "f")]
    second = [step("o0", 10702536638, "g"), step("o2", 11222, "Y"), step("o1", 8030703850, "f")]
    jobs = [
        ib.Job("X", first, [[["o0"], ["o1"]]], release=561119318, due=0, weight=2),
        ib.Job("Y", second, due=11463980908, weight=0.5),
    ]
    setups = {
        "g": {"f": 5258515709},
        "f": {"g": 5775237183, "f": 6160595411, "Y": 1},
        "Y": {"g": 9431902706, "f": 1},
    }
    plant = {"setups": dict.fromkeys("AB", setups), "transport": {"B": {"A": 26341065657}}}
    ib.save(ib.Instance("huge", jobs, **plant), "huge.json")
    words = "--objectives=flow-time,max-workload,cost", "--method=cpsat", "--threads=1", "--json"
    front = json.loads(cli("front", "huge.json", *words, "--memory-limit=2000")[1])
    assert front["complete"]
    assert [point["values"][:2] for point in front["points"]] == [
        [12038002809, 10702547860],
        [12038002809.5, 10702536638],
    ]
