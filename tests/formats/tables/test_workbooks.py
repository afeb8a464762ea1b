"""Durations, sheets that are not read, standing tables, and large sheets."""

import datetime
import gc
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import ippsbench as ib
from ippsbench import limits
from ippsbench.errors import InputWarning
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import parse_instance
from ippsbench.formats.tables.columns import Columns, read_table
from ippsbench.formats.tables.workbooks import read_workbook
from ippsbench.formats.tables.workbooks import xlsx as xlsx_reader
from support.files import ods, routes, xlsx, zipped

HEAD = ["job", "operation", "machine", "time"]
JOBS = [[*HEAD, "family"], ["A", 1, "M", 3, "white"], ["B", 1, "M", 2, "black"]]
SETUPS = {"M": {"white": {"black": 2}, "black": {"white": 5}}}
DAYS = [0.25, 1.5, 59.5, 60.5, 61.5, 400.25, 2000.5]


def minutes(data):
    shop = parse_instance(data, "shop", ReadOptions(), "shop")
    return [own[0]["M"] for own in routes(shop).values()]


@pytest.mark.parametrize("is_1904", [False, True])
@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm", "d hh:mm"])
def test_a_duration_keeps_its_days_in_xlsx_and_xls(shown, is_1904):
    rows = [HEAD, *([f"J{n}", 1, "M", days] for n, days in enumerate(DAYS))]

    def show(sheet):
        if is_1904:
            sheet.parent.epoch = CALENDAR_MAC_1904
        for cell in sheet["D"]:
            cell.number_format = shown

    assert minutes(xlsx(show, S=rows)) == [days * 1440 for days in DAYS]
    xlwt = pytest.importorskip("xlwt")
    sheet = (book := xlwt.Workbook()).add_sheet("S")
    book.dates_1904 = is_1904
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value, xlwt.easyxf(num_format_str=shown * (column == 3)))
    book.save(buffer := io.BytesIO())
    assert minutes(buffer.getvalue()) == [days * 1440 for days in DAYS]


@pytest.mark.parametrize("epoch", ["1899-12-30", "1900-01-01", "1904-01-01"])
def test_a_duration_keeps_its_days_in_ods(epoch):
    def cell(days):
        date = datetime.datetime.fromisoformat(epoch) + datetime.timedelta(days)
        return [f'office:value-type="date" office:date-value="{date.isoformat()}"']

    with zipfile.ZipFile(io.BytesIO(ods(HEAD, *([d, 1, "M", cell(d)] for d in DAYS)))) as archive:
        files = {name: archive.read(name).decode() for name in archive.namelist()}
    settings = f'<table:null-date table:date-value="{epoch}"/>'
    settings = f"<table:calculation-settings>{settings}</table:calculation-settings>"
    start = "<office:spreadsheet>"
    files["content.xml"] = files["content.xml"].replace(start, start + settings)
    assert minutes(zipped(files)) == [days * 1440 for days in DAYS]


def test_a_date_is_no_duration_even_if_only_its_clock_shows(read):
    def show(sheet):
        sheet["D2"].number_format = "h:mm"

    with pytest.raises(ib.InputError, match="'2027-01-04 06:00:00' is a calendar date"):
        read(xlsx(show, S=[HEAD, ["A", 1, "M", 46391.25]]))


VALUES = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-5, 2**52),
    st.integers(-(10**18), 10**18),
    st.floats(-1e9, 1e9),
    st.sampled_from(["A_x000D_", "A_x0020_1", "_x005F_x0041_"]),
    st.sampled_from(["a", "é <b>", "1,5", "007", "#N/A", "=1+1"]),
    st.datetimes(datetime.datetime(1900, 1, 1)),
    st.times(),
)


@given(st.lists(st.lists(VALUES, max_size=3), min_size=1, max_size=3))
def test_a_large_sheet_is_read_like_a_small_one(rows):
    data, readings = xlsx(S=[[], *rows]), []
    for size in (0, 10**9):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(xlsx_reader, "LARGE_MARKUP", size)
            lines = read_workbook.__wrapped__(data)["S"].rows
        readings.append({(n, at): c for n, cells in lines for at, c in enumerate(cells) if c})
    assert readings[0] == readings[1]


@pytest.mark.parametrize("shown", ["[h]:mm", "h:mm", "yyyy-mm-dd"])
@pytest.mark.parametrize("days", [4e15, -1e12, 20270104, -700000])
def test_an_extreme_date_leaves_a_large_sheet_readable(monkeypatch, shown, days):
    def show(sheet):
        sheet["B1"].number_format = shown

    data = xlsx(show, S=[["A", days]])
    small = read_workbook.__wrapped__(data)
    monkeypatch.setattr(xlsx_reader, "LARGE_MARKUP", 0)
    assert read_workbook.__wrapped__(data) == small


def test_long_ids_stay_apart_in_a_large_sheet(monkeypatch):
    with zipfile.ZipFile(io.BytesIO(xlsx(S=[[771], [772]]))) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    data = zipped({n: own.replace(b"<v>77", b"<v>1" + b"0" * 16) for n, own in files.items()})
    monkeypatch.setattr(xlsx_reader, "LARGE_MARKUP", 0)
    rows = read_workbook.__wrapped__(data)["S"].rows
    assert rows == [(n, [str(10**17 + n)]) for n in (1, 2)]


@pytest.mark.parametrize("cells", [["saw down 0 to 100", "saw down 200 to 300"], ["2027-01-06"]])
def test_a_sheet_with_digits_is_no_note(read, cells):
    with pytest.warns(InputWarning, match="the data on the sheet 'Down' is not read"):
        read(xlsx(Jobs=JOBS, Down=[[cell] for cell in cells]))


def test_text_that_looks_like_an_error_may_be_a_known_name():
    def as_text(sheet):
        sheet["A2"].data_type = "s"

    columns = Columns(["name", "end"], numeric=["end"], names={"name": {"#N/A"}})
    rows = [["name", "end"], ["#N/A", 1]]
    for data in (xlsx(as_text, S=rows), b"name,end\n#N/A,1\n"):
        assert read_table(data, columns, ReadOptions(), "").rows[0][1]["name"] == "#N/A"
    with pytest.raises(ib.InputError, match="sheet 'S': line 2: the name holds the spreadsheet"):
        read_table(xlsx(S=rows), columns, ReadOptions(), "")


@pytest.mark.parametrize(
    "rows", [[["machine", "count"], ["M", 3]], [["Date"], [datetime.date(2027, 3, 8)]]]
)
def test_a_sheet_with_data_that_is_not_read_is_named(read, quietly, rows):
    for options in ({}, {"sheet": "Jobs"}):
        with pytest.warns(InputWarning, match="sheet 'More' is not read.*start its name with '# '"):
            read(xlsx(Jobs=JOBS, More=rows), **options)
    quietly(xlsx(Jobs=JOBS, Notes=[["Week plan"], ["see the other tabs"]], **{"# More": rows}))


def test_a_table_of_operations_may_have_a_rules_name(quietly):
    wide = [["job", "op", "M1", "M2"], ["A", 1, 2, 3]]
    assert routes(quietly(xlsx(Maintenance=wide, Notes=[["x"]]))) == {"A": [{"M1": 2, "M2": 3}]}


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD, ["A", 1, "M", "soon"]],
        [[*HEAD, "after"], ["A", 1, "M", 1, 1]],
        [[*HEAD, "release"], ["A", 1, "M", 1, "1 Mar 2027"]],
    ],
)
def test_an_error_names_its_sheet(read, rows):
    with pytest.raises(ib.InputError, match="sheet 'Steps': line 2"):
        read(xlsx(Notes=[["x"]], Steps=rows))


def long_table(header, triples):
    return [header, *(["M", *triple][-len(header) :] for triple in triples)]


STANDING = [("white", "black", 2), ("black", "white", 5), ("white", "grey", 1)]
STANDING += [("grey", "white", 3), ("grey", "black", 1), ("black", "grey", 4)]


@pytest.mark.parametrize(
    "rows",
    [
        long_table(["from", "to", "time"], STANDING),
        long_table(["Work centre", "Previous colour", "Next colour", "Minutes"], STANDING),
        long_table(["Line", "FromProduct", "ToProduct", "Changeover time (min)"], STANDING),
        long_table(["resource_id", "family_from", "family_to", "setup_hours"], STANDING),
        [
            ["machine", "grey", "white", "black"],
            ["grey", 0, 3, 1],
            ["white", 1, 0, 2],
            ["black", 4, 5],
        ],
    ],
)
def test_a_standing_table_may_list_families_that_nobody_ordered(quietly, rows):
    assert quietly(xlsx(Jobs=JOBS, Changeovers=rows)).setups == SETUPS


@pytest.mark.parametrize(
    ("triples", "doubt"),
    [
        ([("white", "balck", 2), ("balck", "white", 5)], "resembles 'black'"),
        ([*STANDING[2:], ("White", "black", 2), ("black", "White", 5)], "resembles 'white'"),
        ([("white", "noir", 2), ("noir", "white", 5)], "does not list 'black'"),
        ([*STANDING, ("idle", "white", 1), ("idle", "black", 1)], "under 'from' only"),
    ],
)
def test_a_misspelt_family_is_noticed(read, triples, doubt):
    with pytest.warns(InputWarning, match=f"sheet 'setups': line .*{doubt}"):
        read(xlsx(Jobs=JOBS, setups=long_table(["from", "to", "time"], triples)))


def test_the_top_of_a_second_matrix_is_no_unused_family(read):
    rows = [["M", "white", "black"], ["white", 0, 2], ["N", "black", "white"], ["black", 0, 5]]
    with pytest.raises(ib.InputError, match="line 3: unknown family 'N'"):
        read(xlsx(Jobs=JOBS, setups=rows))


def test_a_machine_with_no_work_is_left_out_with_a_warning(read):
    rows = [["Equipment", "Start time", "Until"], ["M", 2, 8], ["N", 0, 1]]
    with pytest.warns(InputWarning, match="ignoring the rows of 'N'"):
        assert read(xlsx(Jobs=JOBS, Maintenance=rows)).downtime == {"M": ((2, 8),)}


@pytest.mark.parametrize(("title", "corner"), [("Setups (h)", "from"), ("Setups", "from/to (h)")])
def test_a_matrix_may_name_its_unit(quietly, title, corner):
    jobs = [[*HEAD[:3], "time (min)", "family"], *JOBS[1:]]
    shop = quietly(xlsx(Jobs=jobs, **{title: [[corner, "black"], ["white", 0.5]]}))
    assert shop.setups == {"M": {"white": {"black": 30}}}


def test_a_column_of_units_is_not_dropped_in_silence(read):
    rows = [["machine", "start", "end", "unit"], ["M", 2, 8, "h"]]
    with pytest.warns(InputWarning, match="ignoring the column 'unit'; name the unit in the"):
        read(xlsx(Jobs=JOBS, downtime=rows))


def test_a_matrix_past_the_limit_is_refused_before_its_cells_are_parsed(read, monkeypatch):
    monkeypatch.setattr(limits, "RULE_ENTRIES", 1)
    monkeypatch.setattr(limits, "OPERATIONS", 3)
    setups = [["from", "white", "black"], ["white", 0, "bad"], ["black", 5, 0]]
    with pytest.raises(ib.InputError, match="2 set-up times exceed the limit"):
        read(xlsx(Jobs=JOBS, setups=setups))
    with pytest.raises(ib.InputError, match="4 operations exceed the limit"):
        read("job,M1,M2\nA,1,bad\nB,3,4\n", format="flowshop")
    assert gc.isenabled()


def test_a_maintenance_log_that_is_no_downtime_is_a_warning_and_adds_nothing(read):
    rows = [["machine", "start", "end"], ["M", 2, 8], ["M", "2027-01-04", "2027-01-05"]]
    with pytest.warns(InputWarning, match=r"ignoring the sheet 'Maintenance'.*calendar date"):
        assert read(xlsx(Jobs=JOBS, Maintenance=rows)).downtime == {}
    with pytest.raises(ib.InputError, match="calendar date"):
        read(xlsx(Jobs=JOBS, Downtime=rows))
