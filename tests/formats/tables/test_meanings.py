"""Numbers that are not what they seem: totals, rates, masses, dates and computed cells."""

import datetime
import warnings
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.errors import InputWarning
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import parse_instance
from ippsbench.formats.tables.planner import vocabulary
from support.files import routes, xlsx

HEAD = "job,operation,machine"


def parsed(text):
    return parse_instance(text.encode(), "shop", ReadOptions(), "shop")


def only_time(instance):
    return routes(instance)["A"][0]["M"]


@pytest.mark.parametrize(
    "header",
    [
        "time",
        "Time [min]",
        "time (h:mm)",
        "Time per piece (h)",
        "Run time (min/pc)",
        "run_time_per_unit",
        "HoursPerPiece",
        "min/pc",
        "Unit processing time",
        "Cycle time",
        "Zeit je Stück",
        "Temps unitaire",
        "单件工时",
    ],
)
def test_a_time_per_piece_is_multiplied_without_a_word(quietly, header):
    assert only_time(quietly(f"{HEAD},qty,{header}\nA,1,M,10,2\n")) == 20


@pytest.mark.parametrize(
    "header", ["Processing time", "processing_time", "Run time (h)", "Hours", "Zeit", "工时"]
)
def test_any_other_time_beside_a_quantity_is_doubted(read, quietly, header):
    text = f"{HEAD},Qty,{header}\nA,1,M,10,2\n"
    with pytest.warns(InputWarning, match="--column ignore='Qty'.*--column quantity='Qty'"):
        assert only_time(read(text)) == 20
    assert only_time(quietly(text, columns={"ignore": "Qty"})) == 2
    assert only_time(quietly(text, columns={"quantity": "Qty"})) == 20
    assert only_time(quietly(text.replace("10", "1"))) == 2


@pytest.mark.parametrize(
    "header",
    [
        *("Total run time", "total_hours", "Time per batch", "Gesamtdauer", "Temps total"),
        *("Cycle time (total)", "Time (each order)", "Time (each job)", "Total cycle time"),
        *("Batch cycle time", "Lot cycle time", "Cycle time per batch", "Total time per part"),
    ],
)
def test_a_total_is_not_multiplied(read, header):
    with pytest.warns(InputWarning, match="since the times are totals"):
        assert only_time(read(f"{HEAD},qty,{header}\nA,1,M,10,2\n")) == 2


@pytest.mark.parametrize(
    "header", ["units_per_hour", "PartsPerMinute", "pcs/h", "Stk/Std", "UPH", "件/小时"]
)
def test_a_piece_takes_one_over_the_rate(quietly, header):
    assert only_time(quietly(f"{HEAD},qty,{header}\nA,1,M,120,60\n")) == 2


@pytest.mark.parametrize("header", ["Speed", "Run rate", "kg/h", "1000 pcs/h"])
def test_another_rate_is_no_time(read, header):
    with pytest.raises(ib.InputError, match=r"is a rate.*time of one piece"):
        read(f"{HEAD},{header}\nA,1,M,60\n", columns={"time": header})


@pytest.mark.parametrize(
    "text",
    [
        "job,op,M1 (pcs/h),M2 (pcs/h)\nA,1,60,30\n",
        f"{HEAD},time,unit\nA,1,M,60,pcs/h\n",
    ],
)
def test_a_rate_is_found_wherever_units_stand(read, text):
    with pytest.raises(ib.InputError, match="is a rate"):
        read(text)


def test_a_rate_may_stand_in_a_row_of_units(quietly):
    assert only_time(quietly(f"{HEAD},time\n,,,pcs/h\nA,1,M,0.5\n")) == 2


@pytest.mark.parametrize("header", ["Time / min", "Dauer/h", "Run rate (min/pc)"])
def test_a_unit_after_a_slash_is_no_rate(quietly, header):
    assert only_time(quietly(f"{HEAD},{header}\nA,1,M,6\n", columns={"time": header})) == 6


@pytest.mark.parametrize("unit", ["/min", " / h", "/мин"])
def test_no_name_for_a_time_is_a_rate_before_its_unit(unit):
    names = f"{vocabulary._USUAL['time']},{vocabulary._LOOSE['time']},{vocabulary._TOTAL_TIMES}"
    for name in map(str.strip, names.split(",")):
        assert only_time(parsed(f"{HEAD},{name}{unit}\nA,1,M,6\n")) == 6, name


@pytest.mark.parametrize("header", ["Speed", "kg/h"])
def test_a_rate_in_place_of_the_times_is_named_at_once(read, header):
    with pytest.raises(ib.InputError, match=f"line 1: '{header}' is a rate"):
        read(f"{HEAD},{header}\nA,1,M,60\n")


def test_a_step_out_of_order_names_the_column_of_its_number(read):
    with pytest.warns(InputWarning, match="step 'y' .* higher number in the column 'Seq'"):
        read(f"{HEAD},time,Seq\nA,x,M,1,20\nA,y,M,1,10\n")


def test_a_rate_is_no_quantity(read):
    with pytest.warns(InputWarning, match="ignoring the columns 'Pieces per hour'"):
        assert only_time(read(f"{HEAD},time,Pieces per hour\nA,1,M,2,30\n")) == 2


@pytest.mark.parametrize(
    "rest",
    [
        *(f"Weight {unit}\nA,1,M,2,250" for unit in ("(kg)", "[t]", "(lbs)", "(g/pc)", "in kg")),
        "weight\n,,,h,kg\nA,1,M,2,250",
        "weight,UoM\nA,1,M,2,250,KG",
    ],
)
def test_a_mass_is_no_priority(read, rest):
    with pytest.warns(InputWarning, match="(?i)ignoring the columns? 'weight"):
        assert read(f"{HEAD},time,{rest}\n").jobs[0].weight == 1


def test_a_priority_is_kept(read, quietly):
    assert quietly(f"{HEAD},time,Weight (1 to 5)\nA,1,M,2,3\n").jobs[0].weight == 3
    text = f"{HEAD},time,Weight (kg)\nA,1,M,2,250\n"
    assert quietly(text, columns={"weight": "Weight (kg)"}).jobs[0].weight == 250
    with pytest.warns(InputWarning, match="ignoring the columns 'Weight .kg.'"):
        assert read(f"{HEAD},time,Weight (kg),weight\nA,1,M,2,250,3\n").jobs[0].weight == 3


DATE_FORMS = [
    *(f"{{:{form}}}".format for form in ("%Y%m%d", "%Y%m%d%H%M", "%y%m%d", "%d%m%Y", "%Y%W")),
    lambda moment: (moment - datetime.datetime(1899, 12, 30)).days + 0.25,
    lambda moment: int((moment - datetime.datetime(1970, 1, 1)).total_seconds()),
    lambda moment: 1000 * int((moment - datetime.datetime(1970, 1, 1)).total_seconds()),
]
MOMENTS = st.datetimes(datetime.datetime(2010, 1, 1), datetime.datetime(2049, 1, 1))


@given(MOMENTS, st.sampled_from(DATE_FORMS), st.sampled_from(["due", "Due date", "release"]))
def test_a_date_that_is_written_as_a_number_is_doubted(moment, form, header):
    with pytest.warns(InputWarning, match="looks like a calendar date"):
        parsed(f"{HEAD},time,{header}\nA,1,M,30,{form(moment)}\n")


def test_dates_in_downtime_and_beside_long_work_are_doubted(read, quietly):
    jobs = [[*HEAD.split(","), "time"], ["A", 1, "M", 5]]
    with pytest.warns(InputWarning, match="sheet 'downtime': 20270104 in the column 'start'"):
        read(xlsx(jobs=jobs, downtime=[["machine", "start", "end"], ["M", 20270104, 20270105]]))
    text = f"{HEAD},time,Due date\nA,1,M,30000,46391\nB,1,M,30000,46398\n"
    with pytest.warns(InputWarning, match="count of days since 1900"):
        read(text)
    assert quietly(text.replace("date", "date (min)")).jobs[0].due == 46391


@pytest.mark.parametrize(
    ("time", "header", "date"),
    [
        ("time", "Due date (d)", 20270104),
        ("time", "Due date (day)", 46391),
        ("time", "Due date (week)", 202701),
        ("time (min)", "due (h)", 20270104),
        ("time (h)", "due (min)", 20270104),
        *(("time", header, 46391) for header in ("Due", "Deadline", "Release")),
    ],
)
def test_neither_a_unit_nor_long_work_hides_a_date(read, quietly, time, header, date):
    rows = f"\nA,1,M,30000,{date}\nB,1,M,30000,{date + 7}\n"
    with pytest.warns(InputWarning, match=f"{date} in the column .*minutes since start"):
        read(f"{HEAD},{time},{header}{rows}")
    assert quietly(f"{HEAD},time,due (minutes since start){rows}").jobs[0].due == date


@pytest.mark.parametrize("time", ["time", "time (min)"])
def test_a_unit_hides_no_date_in_downtime(read, time):
    jobs = [[*HEAD.split(","), time], ["A", 1, "M", 5]]
    downtime = [["machine", "start (h)", "end (h)"], ["M", 20270104, 20270105]]
    with pytest.warns(InputWarning, match="20270104 in the column 'start .h.'"):
        read(xlsx(jobs=jobs, downtime=downtime))


@pytest.mark.parametrize("dues", [[46391, 46391], [42100, 46391, 50500], [900, 46391, 46398]])
def test_common_or_scattered_due_dates_raise_no_alarm(quietly, dues):
    rows = [f"J{n},1,M,30000,{due}" for n, due in enumerate(dues)]
    assert [job.due for job in quietly("\n".join([f"{HEAD},time,due", *rows])).jobs] == dues


@given(st.lists(st.integers(1, 10**6), min_size=2, max_size=8), st.data())
def test_due_dates_within_the_work_raise_no_alarm(times, data):
    dues = [data.draw(st.integers(0, sum(times))) for _ in times]
    rows = [f"J{n},1,M{n},{time},{dues[n]}" for n, time in enumerate(times)]
    with warnings.catch_warnings(action="error"):
        assert [job.due for job in parsed("\n".join([f"{HEAD},time,due", *rows])).jobs] == dues


@given(st.integers(1, 10**6), st.integers(0, 10**6))
def test_binary_noise_is_rounded_without_a_word(hundredths, offset):
    computed = (hundredths + offset) / 100 - offset / 100
    with warnings.catch_warnings(action="error"):
        shop = parsed(f"{HEAD},time,due\nA,1,M,{computed!r},{computed!r}\n")
    assert Decimal(shop.jobs[0].due).scaleb(2 - shop.decimals) == hundredths
    assert shop.jobs[0].operations[0].options == {"M": shop.jobs[0].due}


def test_a_third_is_rounded_last_and_said_once(read, quietly):
    with pytest.warns(InputWarning, match="line 2: 0.333333333333 is rounded to 0.333333") as told:
        assert only_time(read(f"{HEAD},time\nA,1,M,{1 / 3}\nB,1,M,{2 / 3}\n")) == 0.333333
    assert len(told) == 1
    assert only_time(quietly(f"{HEAD},time,qty\nA,1,M,{1 / 3},3000\n")) == 1000
    assert only_time(quietly(f"{HEAD},time (h),setup (min)\nA,1,M,{1 / 3},5\n")) == 25
