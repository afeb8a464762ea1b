"""Reading and writing the rules of the full shop."""

import json
import sqlite3
import warnings
from contextlib import closing, suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.problem.fingerprint import fingerprint
from support.commands import EXAMPLES, results
from support.outcomes import sometimes_exercised
from support.wild import wild_full_shops

HERE = Path(__file__).parent
SHOP = "job,operation,machine,time,family\nA,1,M,2,red\nA,2,N,3,\nB,1,M,4,blue\n"
JOBS = "2 2\n2 1 1 3 1 2 4\n1 1 1 2\n"


def with_table(tmp_path, kind, text):
    (tmp_path / "shop.csv").write_text(SHOP)
    (tmp_path / f"shop.{kind}.csv").write_text(text)
    return ib.load(tmp_path / "shop.csv")


@pytest.mark.parametrize(
    "text",
    [
        "machine,from,to,time\nM,red,blue,1.5\nM,,red,2\n",
        "Set-ups\n\nMachine;From;To;Set-up time (h)\nM;red;blue;1,5\nM;start;red;2\n",
        "M,red,blue\nred,-,1.5\nstart,2,\n",
        "machine\tfrom\tred\tblue\nM\tred\t0\t1.5\nM\tstart\t2\t0\n",
        "machine,from,to,time\n*,red,blue,1.5\nN,red,blue,0\nM,initial,red,2\n",
    ],
)
def test_set_ups_long_or_as_a_matrix(tmp_path, text):
    shop = with_table(tmp_path, "setups", text)
    assert (shop.setups, shop.initial_setups) == ({"M": {"red": {"blue": 15}}}, {"M": {"red": 20}})
    assert shop.jobs[0].operations[0].options == {"M": 20}


@pytest.mark.parametrize("text", ["from,to,time\nM,N,5\n,M,1\n", ",M,N\nstart,1,0\nM,0,5\nN,0,0\n"])
def test_transport_is_row_to_column(tmp_path, text):
    shop = with_table(tmp_path, "transport", text)
    assert (shop.transport, shop.initial_transport) == ({"M": {"N": 5}}, {"M": 1})


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("setups", "from,to,time\nred,blue,1\nred,blue,2\n", "line 3: there are two values"),
        ("setups", "from,to,time\nred,any,1\n", "line 2: unknown family 'any'"),
        ("transport", ",M,X\nM,0,1\n", "line 2: unknown machine 'X'"),
        ("transport", ",M,N\nM,0,1,2\n", "past the last column"),
        ("downtime", "machine,start,end\nM,2026-03-01 08:00,9\n", "is a calendar date"),
        ("downtime", "machine,start,end\nM,5,4\n", "before it starts"),
        ("setups", "press,from,to,time\nM,red,blue,1\n", "call the column 'press' 'machine'"),
        ("setups", "m,red,blue\nred,0,1\n", "in the corner, unknown machine 'm'"),
        ("setups", "M\n,red,blue\nred,0,1\n", "name the machine in the matrix's corner"),
        (
            "setups",
            "machine,from,red,blue\nM,red,0,5\n,blue,7,0\n",
            "line 3: the machine is missing",
        ),
        ("transport", "to/from,M,N\nM,0,1\n", "transpose it"),
        ("rates", "machine,rate\nM,-1\n", "negative"),
        ("rates", "M,1\n", "found no header with the columns machine, rate"),
    ],
)
def test_a_bad_table_is_named_with_its_line(tmp_path, kind, text, words):
    with pytest.raises(ib.InputError, match=f"shop.{kind}.csv: .*{words}"):
        with_table(tmp_path, kind, text)


def test_sheets_and_flags(cli):
    sheets = {"Set-ups M": [[None, "blue"], ["red", 7]], "Rates": [["notes on rates"]]}
    workbook("shop.xlsx", {"jobs": [row.split(",") for row in SHOP.split()], **sheets})
    Path("down.csv").write_text("machine,from,to\n*,0,1\n")
    status, _, errors = cli("convert", "shop.xlsx", "shop.json", "--downtime=down.csv")
    shop = ib.load("shop.json")
    assert (status, "ignoring the sheet 'Rates'" in errors) == (0, True)
    assert shop.setups == {"M": {"red": {"blue": 7}}}
    assert shop.downtime == dict.fromkeys("MN", ((0, 1),))


def workbook(path, sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("title", ["M setups", "Setup times M (min)", "changeover_M"])
def test_a_sheets_name_gives_its_machine_also_in_a_workbook_of_its_own(tmp_path, title):
    matrix = {title: [[None, None, "blue"], [None, "red", 7]]}
    both = workbook(
        tmp_path / "both.xlsx", {"jobs": [r.split(",") for r in SHOP.split()], **matrix}
    )
    (tmp_path / "shop.csv").write_text(SHOP)
    apart = ib.load(tmp_path / "shop.csv", setups=workbook(tmp_path / "own.xlsx", matrix))
    assert ib.load(both).setups == apart.setups == {"M": {"red": {"blue": 7}}}
    with pytest.raises(ib.InputError, match="unknown machine 'M9'"):
        ib.load(tmp_path / "shop.csv", setups=workbook(both, {"setups M9": matrix[title]}))


def test_with_numbers_for_names_no_row_of_times_is_taken_for_a_header(tmp_path):
    (tmp_path / "n.csv").write_text("job,operation,machine,time\n1,1,1,1\n2,1,2,1\n3,1,3,1\n")
    (tmp_path / "t.csv").write_text(",1,2,3\n1,0,1,1\n2,1,2,3\n3,5,6,0\n")
    setups = ib.load(tmp_path / "n.csv", setups=tmp_path / "t.csv").setups["1"]
    assert (setups["2"], setups["3"]) == ({"1": 1, "2": 2, "3": 3}, {"1": 5, "2": 6})
    (tmp_path / "t.csv").write_text("0,2,3\n2,0,1\n3,1,0\n")
    with pytest.raises(ib.InputError, match="found no header"):
        ib.load(tmp_path / "n.csv", transport=tmp_path / "t.csv")


@pytest.mark.filterwarnings("ignore::ippsbench.errors.InputWarning")
def test_other_columns_never_change_how_the_times_are_read(tmp_path):
    rows = "A;1;M;1,500;2.5;2026-03-01;08:00\nB;1;M;4;1.5;2026-03-01;09:00\n"
    (tmp_path / "s.csv").write_text(f"job;operation;machine;time;weight;due date;due time\n{rows}")
    assert ib.solve(ib.load(tmp_path / "s.csv"), "greedy").makespan == 5.5


def test_contradictory_job_cells(tmp_path):
    (tmp_path / "shop.csv").write_text("job,operation,machine,time,due\nA,1,M,2,5\nA,2,M,2,6\n")
    with pytest.raises(ib.InputError, match="line 3: job 'A' has two values for due: 5 and 6"):
        ib.load(tmp_path / "shop.csv")


@pytest.mark.parametrize("date", ["2026-03-01", "01.03.2026", "3/1/26", "1 Mar 2026"])
def test_a_calendar_date_is_an_error_only_where_the_run_needs_it(cli, date):
    Path("shop.csv").write_text(f"job,operation,machine,time,Due date\nA,1,M,2.5,{date}\n")
    status, output, errors = cli("solve", "shop.csv", "--method=greedy", "--json")
    assert (status, json.loads(output)["makespan"], "calendar" in errors) == (0, 2.5, False)
    status, _, errors = cli("solve", "shop.csv", "--method=greedy", "--objective=tardiness")
    assert status == 2
    assert f"shop.csv: line 2, column 'due': '{date}' is a calendar date" in errors


def test_the_benchmark_formats(tmp_path):
    def read(matrices, **options):
        (tmp_path / "shop.fjs").write_text(JOBS + matrices)
        return ib.load(tmp_path / "shop.fjs", **options)

    assert read("0 5\n6 0\n\n0 7\n8 0\n").setups == {"1": {"1": {"2": 5}, "2": {"1": 6}}}
    by_operation = read("0 9 1\n9 9 9\n2 9 0\n" + "0 0 0\n" * 3)
    assert by_operation.setups == {"1": {"1.1": {"2.1": 1}, "2.1": {"1.1": 2}}}
    travel = read("0 1 2\n9 0 0.5\n9 4 0\n")
    assert (travel.initial_transport, travel.transport["1"]) == ({"1": 10, "2": 20}, {"2": 5})
    with pytest.raises(ib.InputError, match="do not make whole rows"):
        read("0 5\n6 0\n0 7\n")
    with pytest.raises(ib.InputError, match="do not make whole set-ups"):
        read("", format="setups")


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@sometimes_exercised
@given(shop=wild_full_shops(totals=[60, 10**8]))
def test_what_is_written_is_read_back_the_same(tmp_path_factory, suffix, count, shop):
    path = tmp_path_factory.mktemp("shop") / f"shop.{suffix}"
    ib.save(shop, path.with_suffix(".json"))
    shop = ib.load(path.with_suffix(".json"))
    with warnings.catch_warnings(action="ignore"):
        with suppress(*[ib.InputError] * (suffix != "json")):
            ib.save(shop, path)
        count(path.exists())
        if path.exists():
            assert fingerprint(ib.load(path)) == fingerprint(shop)
            assert suffix != "json" or ib.load(path) == shop


def test_the_example_survives_a_workbook_and_refuses_a_lone_csv(tmp_path):
    shop = ib.load(EXAMPLES / "two-plants.csv")
    ib.save(shop, tmp_path / "two-plants.xlsx")
    assert ib.load(tmp_path / "two-plants.xlsx") == shop
    with pytest.raises(ib.InputError, match="cannot hold setups or transport"):
        ib.save(shop, tmp_path / "shop.csv")


@sometimes_exercised
@given(
    pieces=st.lists(st.sampled_from([*'MN,,;\n 1-."*#', "red"]), max_size=20),
    header=st.sampled_from(["", "from,to,time\n", ",M,N\n", "M,red\n"]),
)
def test_any_side_table_is_read_or_refused_in_words(tmp_path_factory, count, pieces, header):
    for kind in ("setups", "transport", "downtime"):
        with suppress(ib.InputError), warnings.catch_warnings(action="ignore"):
            shop = with_table(tmp_path_factory.mktemp("shop"), kind, header + "".join(pieces))
            assert ib.solve(shop, "greedy").schedule is not None
            count(True)


def test_what_needs_nothing_new_stays_version_1_with_its_fingerprint(cli):
    frozen = ib.load(HERE / "version-1/instance.json")
    ib.save(replace(frozen, setups={}, rates={frozen.machines[0]: Decimal("1.0")}), "same.json")
    assert json.loads(Path("same.json").read_text())["version"] == 1
    assert fingerprint(frozen) in (HERE / "version-1/store.sql").read_text()
    cli("run", "same.json", "--methods=greedy", "--out=o", "--figures=0")
    with closing(sqlite3.connect("o/runs.sqlite")) as store:
        assert store.execute("PRAGMA user_version").fetchall() == [(1,)]
        cli("run", "same.json", "--methods=greedy", "--out=o", "--figures=0", "--objective=cost")
        assert store.execute("PRAGMA user_version").fetchall() == [(2,)]


@pytest.mark.slow
def test_the_suites_reproduce_published_optima(cli, data):
    assert cli("fetch", "setups", "transport", "tardiness", "--from", data)[0] == 0
    names = "fattahi3_setups", "fattahi11_setups", "mfjs01_transport", "la20_f15"
    cli("run", *names, "--methods=hybrid", "--time-limit=100", "--out=o", "--figures=0")
    assert [row["value"] for row in results("o")] == ["233", "482", "485", "0"]
    assert {(row["status"], row["deviation"]) for row in results("o")} == {("optimal", "0")}
    jobs = ib.load("la01_f13").jobs
    assert [job.weight for job in jobs] == [4, 4, 2, 2, 2, 2, 2, 2, 1, 1]
    assert jobs[0].due == 335
