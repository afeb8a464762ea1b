"""The planner's workbook: orders, work centres, workers, shifts and dates, in and out."""

import json
import warnings
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.errors import InputWarning
from ippsbench.formats.text.dates import parse_date
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.reporting.figures.lanes import distinct_parts

MONDAY = "2027-01-04T06:00"
SHOP = {
    "routings": "product,operation,machine,time (h)\npin,turn,Turning,2\npin,wash,Tub,1",
    "orders": "order,product,quantity,due\nA,pin,3,2027-01-04\nB,pin,1,2027-01-05 12:00",
    "machines": "work centre,count\nTurning,2\nTub,1",
    "shifts": "shift,days,date,from,to\nDay,Mon-Fri,,06:00,14:00",
}


@pytest.fixture
def load(tmp_path):
    def read(begin=MONDAY, options=None, **sheets):
        for title, text in (SHOP | sheets).items():
            (tmp_path / f"{title}.csv").write_text(text + "\n")
        with warnings.catch_warnings(action="error", category=InputWarning):
            return ib.load(tmp_path, begin=begin, **options or {})

    return read


def test_orders_are_jobs_on_their_products_routings(load):
    first, second = load().jobs
    assert first.operations[0].options == {"Turning 1": 6, "Turning 2": 6}
    assert (first.product, first.quantity, first.due, second.due) == ("pin", 3, 18, 30)


def test_shifts_repeat_without_end_and_know_holidays_and_single_dates(load):
    shop = load(
        orders="order,product,quantity\nA,pin,1000",
        shifts=SHOP["shifts"] + "\nExtra,,2027-01-09,22:00,02:00",
        holidays="date\n2027-01-05",
    )
    # The first week has 4 x 8 + 4 hours. Then 3,000 need 74 weeks of 40, and 4 hours more.
    assert ib.solve(shop, "greedy").makespan == 75 * 168 + 4


def test_a_machine_in_anyones_skills_needs_a_worker_whose_shift_meets_its_own(load):
    shop = load(
        machines="machine,work centre,shifts\nL1,Turning,Day\nL2,Turning,\nTub,,",
        shifts=SHOP["shifts"] + "\nNight,Mon-Fri,,22:00,06:00",
        workers="worker,skills,shifts\nW1,Turning,Night\nW2,L1,",
        downtime="machine,start,end\nTurning,2027-01-05,2027-01-05",
    )
    turn, wash = shop.jobs[1].operations
    assert (turn.workers, wash.workers) == ({"L1": {"W2": 2}, "L2": {"W1": 2}}, {})
    assert shop.downtime == {"L1": ((18, 42),), "L2": ((18, 42),)}


def test_a_rate_gives_the_time_and_a_third_of_an_hour_gives_minutes(load, tmp_path):
    routings = "product,operation,machine,pieces per hour\npin,turn,Tub,0.5"
    assert load(routings=routings).jobs[0].operations[0].options == {"Tub": 6}
    with pytest.raises(InputWarning, match="in minutes"):
        load(shifts="shift,days,from,to\nDay,Mon-Fri,06:20,14:00")
    with warnings.catch_warnings(action="ignore"):
        shop = ib.load(tmp_path, begin=MONDAY)
    assert (shop.unit, shop.jobs[1].operations[0].options["Turning 1"]) == ("minutes", 120)
    assert shop.repeating_breaks["Tub"][0] == (0, 20)


@pytest.mark.parametrize(
    ("sheets", "complaint"),
    [
        ({"orders": "order,product\nA,pin\nB,pen"}, "sheet 'orders': line 3: .*product 'pen'"),
        ({"machines": "work centre,count\nTurning,2"}, "sheet 'routings': line 3: .*'Tub'"),
        ({"orders": "order,product,due\nA,pin,03/04/2027"}, "line 2.*--dates day-first"),
        ({"orders": "order,product\nA,pin\nA,pin"}, "line 3: order 'A' appears twice"),
        ({"workers": "worker,skills\nW,Milling"}, "sheet 'workers': line 2: .*'Milling'"),
        ({"workers": "worker,shifts\nW,Dya"}, "line 2: unknown shift 'Dya'"),
        ({"shifts": "days,from,to\nMon-Fry,6,14"}, "line 2: 'fry' is no day of the week"),
        ({"begin": None}, "--begin"),
        ({"orders": "order,product,due\nA,pin,14:00"}, "line 2.*'14:00' has no date"),
        ({"downtime": "machine,start,end\nTub,10:00,12:00"}, "line 2: '10:00' has no date"),
        ({"orders": "order,product,due\nA,pin,27.01.05"}, "read as 2005-01-27"),
        ({"orders": "order,product,qty (1000 pcs)\nA,pin,1"}, "counts in lots"),
        ({"routings": "product,operation,machine,time\npin,turn,Tub,2"}, "--unit"),
        (
            {"routings": "product,operation,machine,time (h),pauses\npin,cure,Tub,3,no"},
            "'cure' of job 'A' may not pause",
        ),
    ],
)
def test_a_fault_is_named_with_its_place(load, sheets, complaint):
    with pytest.raises(ib.InputError, match=complaint):
        load(**sheets)


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"holidays": "date,until\n2027-01-05,2027-01-08"}, "ignoring the columns 'until'"),
        ({"shifts": "date,from,to\n2027-01-04,6,14"}, "shifts only on single dates"),
        (
            {
                "routings": "product,operation,machine,pcs/h\npin,turn,Tub,30",
                "setups": "from,to,time\nA,B,15",
            },
            "times with no unit are read in hours",
        ),
    ],
)
def test_a_doubt_is_named(load, sheets, doubt):
    with pytest.raises(InputWarning, match=doubt):
        load(**sheets)


def test_a_blank_shift_is_the_one_above_and_a_far_due_date_is_no_doubt(load):
    shop = load(
        routings="product,operation,machine,time (min)\npin,turn,Tub,2",
        orders="order,product,due\nA,pin,2027-02-01",
        machines="machine,shifts\nTub,E",
        shifts="shift,days,from,to\nE,Mon-Fri,6:00,10:00\n,Mon-Fri,10:30,14:00",
    )
    assert (shop.repeating_breaks["Tub"][0], shop.jobs[0].due) == ((240, 270), 41400)


def test_a_priority_is_never_a_weight(load):
    with pytest.raises(InputWarning, match="a priority is no weight"):
        load(orders="order,product,priority\nA,pin,5")
    assert (
        load(options={"columns": {"ignore": "priority"}}, orders="order,product,priority\nA,pin,5")
        .jobs[0]
        .weight
        == 1
    )


@given(
    st.datetimes(datetime(2000, 1, 1), datetime(2099, 1, 1)),
    st.sampled_from(
        [
            ("%Y-%m-%dT%H:%M", None),
            ("%d.%m.%Y %H:%M", None),
            ("%d/%m/%y %H:%M", "day-first"),
            ("%m/%d/%Y %I:%M %p", "month-first"),
            ("%a %d %b %Y %H:%M", None),
            ("%B %d, %Y %H:%M", None),
        ]
    ),
)
def test_a_date_is_read_as_it_was_written(moment, form):
    moment = moment.replace(second=0, microsecond=0)
    assert parse_date(moment.strftime(form[0]), form[1]) == (moment, True)


def test_the_template_solves_and_its_plan_is_read_back_after_an_edit(cli):
    assert [cli("new", name)[0] for name in ("week.xlsx", "week", "week.xlsx")] == [0, 0, 2]
    assert fingerprint(ib.load("week")) == fingerprint(ib.load("week.xlsx"))
    saved = [f"--save=plan.{kind}" for kind in ("xlsx", "csv", "json")]
    status, output, errors = cli("solve", "week.xlsx", "--method=greedy", "--json", *saved)
    result = json.loads(output)
    assert (status, "warning" in errors, result["unit"]) == (0, False, "minutes")
    assert result["schedule"][0]["starts_at"] == "2027-01-04T06:00:00"
    for name in ("plan.xlsx", "plan.csv", "plan.json"):
        assert cli("check", "week.xlsx", name)[::2] == (0, "")
        assert cli("check", "week.xlsx", name, "--begin=2027-01-03")[::2] == (0, "")
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames[:4] == ["schedule", "orders", "loads", "Saw"]
    assert [cell.value for cell in book["orders"][2]][:3] == ["WO-101", "shaft", 60]
    assert sum(book[name].max_row - 1 for name in ib.load("week").machines if name in book) == 14
    book["schedule"]["D2"] = book["schedule"]["D2"].value + timedelta(hours=17)
    book.save("plan.xlsx")
    status, output, _ = cli("check", "week.xlsx", "plan.xlsx")
    assert (status, "starts at Mon 2027-01-04 23:00" in output) == (1, True)
    assert cli("draw", "week.xlsx", "plan.xlsx", "--gantt=a.html")[0] == 1
    assert cli("draw", "week.xlsx", "plan.csv", "--gantt=a.svg", "--gantt=a.html")[0] == 0
    assert "Tue 2027-01-05" in Path("a.svg").read_text()


def test_a_corrected_mapping_is_followed_and_nothing_new_is_guessed(cli):
    Path("shop.csv").write_text("Order,Step,Machine,Run (min),Qty,Lot\nA,turn,lathe,2,10,4\n")
    assert cli("info", "shop.csv", "--save-mapping=shop.toml")[0] == 0
    text = Path("shop.toml").read_text()
    assert 'columns."Qty" = "quantity"' in text
    text = text.replace('"Qty" = "quantity"', '"Qty" = "ignore"')
    Path("shop.toml").write_text(text.replace('"Lot" = "ignore"', '"Lot" = "quantity"'))
    with warnings.catch_warnings(action="error"):
        assert ib.load("shop.csv", mapping="shop.toml").jobs[0].operations[0].options == {
            "lathe": 8
        }
    Path("shop.csv").write_text("Order,Step,Machine,Run (min),Qty,Lot,Due\nA,turn,lathe,2,10,4,9\n")
    status, _, errors = cli("info", "shop.csv", "--mapping=shop.toml")
    assert (status, "does not say what the columns 'Due' hold" in errors) == (2, True)


def test_a_label_keeps_what_tells_a_name_from_the_others():
    assert list(distinct_parts(["WO-24001/a", "WO-24017/a"]).values()) == ["01", "17"]
    assert list(distinct_parts(["J1", "J10"]).values()) == ["1", "10"]


def test_the_shared_weeks(data):
    folder = data.parent / "cases" / "workbooks"
    small = ib.load(folder / "small_week.xlsx", begin="2027-03-05T06:00")
    assert [ib.solve(small, "cpsat", objective=o).value for o in ("makespan", "tardiness")] == [
        101,
        96,
    ]
    week = ib.load(folder / "week.xlsx", begin=MONDAY, columns={"ignore": ["Customer", "Priority"]})
    assert (len(week.jobs), len(week.machines), week.rules) == (40, 12, {"breaks", "setups"})
