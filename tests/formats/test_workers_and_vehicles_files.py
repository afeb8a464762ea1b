import json
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings

import ippsbench as ib
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.suites import member_named, suites
from ippsbench.errors import InputWarning
from ippsbench.problem.fingerprint import fingerprint
from support.wild import wild_staffed_shops

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
WORKERS = "2 2 3\n2  1 1 2 1 3 2 4  2 1 1 3 5 2 1 1 2\n1  1 2 1 2 6\n"
TRAVEL = "1 2\n2  1 1 3  1 2 4\n0 1 2\n7.5 0 3\n8 4 0\n"
HEADER = "job,operation,machine,worker,time\n"


def loaded(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return ib.load(tmp_path / name, **options)


def steps(shop):
    return [{**op.options, **op.workers} for job in shop.jobs for op in job.operations]


def test_a_worker_file_is_told_from_a_flexible_job_shop(tmp_path):
    shop = loaded(tmp_path, "w.fjs", WORKERS)
    assert shop.workers == ("W1", "W2", "W3")
    assert steps(shop) == [
        {"1": {"W1": 3, "W2": 4}},
        {"1": {"W3": 5}, "2": {"W1": 2}},
        {"2": {"W2": 6}},
    ]
    ib.save(shop, tmp_path / "copy.fjs")
    assert steps(ib.load(tmp_path / "copy.fjs")) == steps(shop)
    assert not loaded(tmp_path, "f.fjs", "2 2 3\n2  2 1 3 2 4  1 2 2\n1  1 2 2\n").workers


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 2 6", "1 4 6", "line 3: worker 4 is not among the 3"),
        ("1 2 6", "2 2 6 2 7", "line 3: operation '1' has two times on machine '2' with 'W2'"),
        ("1 2 6", "1 2", r"the file ends where a time should be \(read as workers\)"),
        ("1 2 6", "1 2 6\n1", "line 4: unexpected '1' after the 2 jobs"),
    ],
)
def test_a_damaged_worker_file_is_refused_as_one(tmp_path, old, new, message):
    with pytest.raises(ib.InputError, match=message):
        loaded(tmp_path, "w.fjs", WORKERS.replace(old, new))


def test_return_times_are_read_along_with_a_fleet_and_never_lost_silently(tmp_path):
    unlimited, limited = (loaded(tmp_path, "t.dat", TRAVEL, vehicles=n) for n in (None, 2))
    assert (unlimited.decimals, unlimited.return_transport) == (0, {})
    assert (limited.vehicles, limited.return_transport) == (2, {"1": 75, "2": 80})
    with pytest.raises(ib.InputError, match="return times were left out"):
        replace(unlimited, vehicles=2)
    with pytest.warns(InputWarning, match="return times of vehicles are left out"):
        ib.save(unlimited, tmp_path / "t.json")
    assert json.loads((tmp_path / "t.json").read_text())["version"] == 2
    with pytest.warns(InputWarning, match="no return times"):
        assert ib.load(tmp_path / "t.json", vehicles=1).vehicles == 1


def test_a_table_names_one_worker_or_several_or_none(tmp_path):
    rows = "A,cut,saw,Ada;Bo,2\nA,cut,saw,Cy,2.5\nA,cut,laser,-,1\nA,dry,oven,,4\n"
    with warnings.catch_warnings(action="error"):
        shop = loaded(tmp_path, "s.csv", HEADER + rows)
    assert steps(shop) == [{"saw": {"Ada": 20, "Bo": 20, "Cy": 25}, "laser": 10}, {"oven": 40}]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,cut,saw,Ada,2\nA,cut,saw,Ada,3\n", "line 3: .* two times on machine 'saw' with 'Ada'"),
        ("A,cut,saw,Ada,2\nA,cut,saw,,3\n", "line 3: .* both with a worker and without"),
        ("A,cut,saw,Ada,2\nA,dry,oven,saw,3\n", "line 3: 'saw' is the name of both"),
        ("A,cut,saw,Ada,2\nA,dry,oven,,0\n", "line 3: a shop with workers allows no time of 0"),
    ],
)
def test_a_table_that_contradicts_itself_names_the_line(tmp_path, rows, message):
    with pytest.raises(ib.InputError, match=message):
        loaded(tmp_path, "s.csv", HEADER + rows)


@pytest.mark.parametrize(
    ("header", "cell", "workers", "doubt"),
    [
        ("Operator", "Ada", (), "ignoring the columns 'Operator'"),
        ("Workers", "2", (), "which holds numbers"),
        ("worker", "Ada + Bo", ("Ada + Bo",), "is read as one worker"),
    ],
)
def test_a_doubtful_column_of_workers_gets_a_warning(tmp_path, header, cell, workers, doubt):
    with pytest.warns(InputWarning, match=doubt):
        shop = loaded(tmp_path, "s.csv", f"{HEADER.replace('worker', header)}A,cut,saw,{cell},2\n")
    assert shop.workers == workers


def test_a_worker_may_be_away(tmp_path):
    (tmp_path / "s.downtime.csv").write_text("worker,start,end\nAda,1,5\n")
    assert loaded(tmp_path, "s.csv", HEADER + "A,cut,saw,Ada,2\n").downtime == {"Ada": ((1, 5),)}


def test_downtime_may_have_a_column_for_machines_and_one_for_workers(tmp_path):
    rows = "machine,worker,start,end\nsaw,,0,1\n,Ada,2,3\nsaw,Ada,4,5\n"
    (tmp_path / "s.downtime.csv").write_text(rows)
    shop = loaded(tmp_path, "s.csv", HEADER + "A,cut,saw,Ada,2\n")
    assert shop.downtime == {"saw": ((0, 1), (4, 5)), "Ada": ((2, 3), (4, 5))}


def test_a_name_of_two_words_is_one_worker_but_numbered_names_are_a_list(tmp_path):
    cells = "Anna Maria", "Anna", "Maria", '"W1, W2"'
    rows = "".join(f"A,{step},saw,{cell},2\n" for step, cell in enumerate(cells))
    crews = [list(step["saw"]) for step in steps(loaded(tmp_path, "s.csv", HEADER + rows))]
    assert crews == [["Anna Maria"], ["Anna"], ["Maria"], ["W1", "W2"]]


@pytest.mark.filterwarnings("ignore")
def test_a_column_of_times_is_a_machine_even_if_it_is_called_worker(tmp_path):
    shop = loaded(tmp_path, "s.csv", "job,operation,robot,worker\nA,cut,2,3\n")
    assert steps(shop) == [{"robot": 2, "worker": 3}]


def test_a_schedule_may_have_dashes_or_floats_where_nothing_is_needed(tmp_path):
    shop = ib.Instance(
        "i",
        [ib.Job("A", [ib.Operation("1", {"M": {"Ada": 1}}), ib.Operation("2", {"M": 1})])],
        initial_transport={"M": 1},
        vehicles=1,
    )
    header = "job,operation,machine,start,end,worker,vehicle,departure\n"
    (tmp_path / "p.csv").write_text(header + "A,1,M,1,2,Ada,1.0,0\nA,2,M,2,3,-,-,-\n")
    blanks = [float("nan")] * 3
    rows = ib.Schedule([("A", "1", "M", 1, 2, "Ada", 1.0, 0.0), ("A", "2", "M", 2, 3, *blanks)])
    assert ib.load_schedule(shop, tmp_path / "p.csv") == rows
    assert ib.check(shop, rows) == []


@settings(max_examples=20)
@given(shop=wild_staffed_shops(totals=[60]))
def test_instances_and_schedules_survive_their_files(tmp_path_factory, shop):
    folder, schedule = tmp_path_factory.mktemp("files"), ib.solve(shop, "greedy").schedule
    ib.save(shop, folder / "shop.json")
    assert fingerprint(ib.load(folder / "shop.json")) == fingerprint(shop)
    for name in ("plan.json", "plan.csv"):
        ib.save_schedule(shop, schedule, folder / name)
        assert sorted(ib.load_schedule(shop, folder / name)) == sorted(schedule)


@pytest.mark.usefixtures("results_only")
def test_the_commands_carry_workers_and_vehicles_from_end_to_end(cli):
    shutil.copy(EXAMPLES / "workshop.csv", ".")
    assert "vehicles need transport times" in cli("info", "workshop.csv", "--vehicles=1")[2]
    shutil.copy(EXAMPLES / "workshop.transport.csv", ".")
    assert cli("convert", "workshop.csv", "shop.xlsx", "--vehicles=1")[0] == 0
    assert ib.load("shop.xlsx") == replace(ib.load("workshop.csv", vehicles=1), name="shop")
    facts = json.loads(cli("info", "shop.xlsx", "--json")[1])
    assert (facts["workers"], facts["vehicles"]) == (2, 1)
    assert cli("run", "shop.xlsx", "--methods=cpsat", "--jobs=1", "--out=o")[0] == 0
    (schedule,) = ib.read_results("o", schedules=True)["schedule"]
    shop = ib.load("shop.xlsx")
    assert (schedule.makespan, ib.check(shop, schedule)) == (11, [])
    ib.save_schedule(shop, schedule, "plan.xlsx")
    assert cli("check", "shop.xlsx", "plan.xlsx")[0] == 0
    ib.plot_gantt(shop, schedule, "plan.html")
    page = Path("plan.html").read_text()
    chart = json.loads(page.split('application/json">')[1].split("</script>")[0])
    assert chart["lanes"] == ["booth", "saw", "Ada", "Bo", "vehicle 1"]
    assert [end - start for _, start, end in chart["empty_drives"]] == [1, 1]
    assert len(chart["bars"]) == 12


def test_a_method_must_opt_in_to_each_of_the_two():
    shop = ib.load(EXAMPLES / "workshop.csv", vehicles=1)
    plan = ib.solve(shop, "greedy").schedule
    rules = ["transport", "workers", "vehicles"]
    for known, status in (
        (rules, "feasible"),
        (rules[:2], "unsupported"),
        (rules[::2], "unsupported"),
    ):
        assert ib.solve(shop, ib.supports(rules=known)(lambda task: plan)).status == status


@pytest.mark.parametrize(("name", "size"), [("workers", 402), ("vehicles", 97)])
def test_every_member_of_the_suites_has_a_value(name, size):
    names = [member.name for member in suites()[name].members]
    assert [row["instance"] for row in bundled_table(f"values/{name}.csv")] == names
    assert len(set(names)) == size


def test_a_file_name_means_what_it_did_before_the_suites_with_resources():
    assert [member_named(name)[1].name for name in ("sfjs1", "kacem1")] == [
        "sfjs01_transport",
        "kacem1",
    ]


@pytest.mark.slow
def test_the_published_schedules_are_valid_and_have_their_values(data):
    import pandas as pd

    folder = Path(__file__).parents[2] / "reports" / "benchmarks" / "resources"
    runs = pd.read_csv(folder / "runs.csv").query("suite != 'large'")
    assert len(runs)
    for run in runs.itertuples():
        suite, member = member_named(run.instance)
        path = data / suite.repository.split("/")[1] / member.pin.path
        if path.exists():
            shop = ib.load(path, format=suite.format, vehicles=suite.vehicles)
            schedule = ib.load_schedule(shop, folder / "schedules" / f"{run.instance}.csv")
            assert (ib.check(shop, schedule), ib.evaluate(shop, schedule)["makespan"]) == (
                [],
                run.value,
            )
