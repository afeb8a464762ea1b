import datetime
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.errors import InputWarning
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import parse_instance
from support.files import ods, routes, xlsx

HEAD = "job,operation,machine,time\n"
ROWS = "A,1,saw,5\nA,2,mill,7\nB,1,mill,3\n"
ROUTES = {"A": [{"saw": 5}, {"mill": 7}], "B": [{"mill": 3}]}
FLEXIBLE = {"A": [{"M1": 5, "M2": 6}, {"M2": 7}], "B": [{"M1": 3}]}


@pytest.mark.parametrize(
    "header",
    [
        "JobID,OperationNo,MachineId,ProcessingTime",
        "Work Order #,Op. No.,Work Center,Run Time [min]",
        "order_number,task,resource_name,duration_minutes",
        "Auftragsnummer,Vorgang,Arbeitsplatz,Bearbeitungszeit",
        "N° OF,Opération,Poste de charge,Durée",
        "Pedido,Operación,Máquina,Tiempo de proceso",
        "Commessa,Fase,Macchina,Durata",
        "Zlecenie,Operacja,Maszyna,Czas",
        "Заказ,Операция,Станок,Время",
        "工件编号,工序号,可选机器,加工时间（分钟）",
        "Jobs,Step,Eligible machines,Hours",
    ],
)
def test_headers_as_people_write_them(quietly, header):
    assert routes(quietly(f"{header}\n{ROWS}")) == ROUTES


def test_other_headers_are_listed_and_settled_by_a_flag(read, cli):
    text = "Ding,operation,Wo genau,time\n" + ROWS
    with pytest.raises(ib.InputError, match=r"no column 'job' among 'Ding', .*--column job=HEADER"):
        read(text)
    assert routes(read(text, columns={"job": "ding", "machine": "Wo genau"})) == ROUTES
    status, output, _ = cli("info", "shop.txt", "--column=job=Ding", "--column=machine=Wo genau")
    assert status == 0
    assert "a row per option, with job = 'Ding', machine = 'Wo genau'; steps in the order" in output
    with pytest.raises(ib.InputError, match="--column plan names 'Weg', but the headers are"):
        read(HEAD + ROWS, columns={"plan": "Weg"})


def test_two_claims_to_one_role_are_an_error_unless_they_agree(read):
    with pytest.raises(ib.InputError, match="'run time' and 'cycle time' could each be the time"):
        read("job,op,machine,run time,cycle time\nA,1,M,1,2\n")
    with pytest.warns(InputWarning, match="'Part' varies within one 'Order No'"):
        read("Order No,Part,op,machine,time\n7,a,1,M,1\n7,b,1,N,1\n")


@pytest.mark.parametrize(
    "text",
    [
        "job,op,M1,M2\nA,1,5,6\nA,2,,7\nB,1,3,x\n",
        "job\top\tM1\tM2\nA\t1\t5\t6\n\t2\tN/A\t7\nB\t1\t3\t—\nTotal\t\t8\t13\n",
        "job,op,Machines,\n,,M1,M2\nA,1,5,6\nA,2,inf,7\nB,1,3,-1\n",
        "job op M1 M2\nA 1 5 6\nA 2 - 7\nB 1 3 -\n",
        "job,op,machine 1,time 1,machine 2,time 2\nA,1,M1,5,M2,6\nA,2,M2,7,,\nB,1,M1,3,,\n",
        HEAD + "A,1,M1|M2,5|6\nA,2,M2,7\nB,1,M1,3\n",
        HEAD + 'A,1,"M1,M2","5,6"\nA,2,M2,7\nB,1,M1,3\n',
        HEAD + "A,1,\"['M1', 'M2']\",\"[5, 6]\"\nA,2,['M2'],[7]\nB,1,['M1'],[3]\n",
        HEAD + "A,1,M1,5\n,,M2,6\n,2,M2,7\nB,1,M1,3\n",
        HEAD + "A,1,M1,5\nA,1,M2,6\nA,2,M1,-\nA,2,M2,7\nB,1,M1,3\n",
        "| job | op | M1 | M2 |\n|---|---|---|---|\n| A | 1 | 5 | 6 |\n| A | 2 | | 7 |\n| B "
        "| 1 | 3 | |\n",
    ],
)
def test_shapes_of_one_flexible_shop(quietly, text):
    assert routes(quietly(text)) == FLEXIBLE


def test_ticks_and_lists_share_one_time(quietly):
    both = {"A": [{"M1": 5, "M2": 5}, {"M2": 7}]}
    assert routes(quietly("job,op,time,M1,M2\nA,1,5,x,x\nA,2,7,,x\n")) == both
    for cell in ("M1;M2", "M1 / M2", "M1 M2", "M1 or M2", '"M1, M2"'):
        assert routes(quietly(f"{HEAD}A,1,{cell},5\nA,2,M2,7\n")) == both


def test_a_name_that_may_be_a_list_stays_whole(read, quietly):
    assert quietly(HEAD + "A,1,Lathe 1,5\nA,2,Lathe 2,5\n").machines == ("Lathe 1", "Lathe 2")
    assert quietly(HEAD + 'A,1,"saw,mill",5\nA,2,"mill,lathe",5\n').machines == (
        "lathe",
        "mill",
        "saw",
    )
    text = HEAD + "A,1,saw/mill,5\n"
    with pytest.warns(InputWarning, match="--machine-separator"):
        assert read(text).machines == ("saw/mill",)
    assert quietly(text, machine_separator="/").machines == ("mill", "saw")
    assert quietly(HEAD + "A,1,a;b,5\n", machine_separator="none").machines == ("a;b",)
    with pytest.warns(InputWarning, match="no operation can hold two"):
        read(HEAD + "A,1,saw+mill,5\nA,2,saw,1\n")


def test_columns_of_numbers_are_not_taken_for_machines_in_silence(read):
    with pytest.warns(InputWarning, match="'Foo', 'Bar' are read as machines"):
        read("job,op,Foo,Bar\nA,1,1,5\nA,2,2,7\n")
    with pytest.raises(ib.InputError, match="line 3: the time '7o' is not a number"):
        read("job,op,M1,M2\nA,1,5,6\nA,2,1,7o\nB,1,1,1\n")


@pytest.mark.parametrize(
    ("columns", "cells", "time"),
    [
        ("time", "1:30", 90),
        ("time", "0:01:30", 90),
        ("time (mm:ss)", "1:30", 90),
        ("time", "1h30", 90),
        ("time", "1.5 h", 1.5),
        ("time,unit", "2,h", 2),
        ("time (s),setup (min),qty", "2,1,10", 80),
        ("time (h),setup (min)", "0.5,10", 40),
        ("Stückzeit,Rüstzeit,Menge", "0.25,5,10", 7.5),
    ],
)
def test_units_quantities_and_setups(quietly, columns, cells, time):
    assert routes(quietly(f"job,operation,machine,{columns}\nA,1,M,{cells}\n")) == {
        "A": [{"M": time}]
    }


def test_a_quantity_on_a_jobs_first_row_holds_for_the_rest(quietly):
    text = "job,operation,machine,time,quantity\nA,1,M,2,10\nA,2,M,3,\n"
    assert routes(quietly(text)) == {"A": [{"M": 20}, {"M": 30}]}
    assert routes(quietly(text, columns={"ignore": "quantity"})) == {"A": [{"M": 2}, {"M": 3}]}


def test_a_total_time_is_not_multiplied_again(read):
    with pytest.warns(InputWarning, match="since the times are totals"):
        assert routes(read("job,op,machine,qty,total time\nA,1,M,10,20\n")) == {"A": [{"M": 20}]}


def test_dates_and_other_tables_follow_the_unit_of_the_times(quietly):
    shop = quietly(
        xlsx(
            steps=[
                ["job", "op", "machine", "time", "due (h)"],
                ["A", 1, "M", datetime.time(1, 5), 2],
            ],
            downtime=[
                ["machine", "start", "end"],
                ["M", datetime.time(8), datetime.timedelta(1.5)],
            ],
        )
    )
    assert (routes(shop), shop.jobs[0].due) == ({"A": [{"M": 65}]}, 120)
    assert list(shop.downtime["M"]) == [(480, 2160)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "A,1,M,1:30\nA,2,M,45\n", "line 3: '45' has no unit"),
        ("job,op,machine,time (days),setup (h)\nA,1,M,1,1\n", "a working day has no fixed length"),
        (HEAD + "A,1,M,1\nA,2,M,1\n,3,M,1\n", "line 4: the job is missing"),
        (HEAD + "A,1,M;N,1;2;3\n", "line 2: it lists 2 machines but 3 times"),
        (HEAD + "A,1,M,-\n", "line 2: '-' is not a time, so no machine is eligible"),
        (HEAD + "A,1,#N/A,1\n", "line 2: the column 'machine' holds the spreadsheet error"),
        ("job,op,M1,M2\nA,1,1,2\nA,2,-,-\n", "line 3: no machine is eligible"),
        ("job,machine,time,Foo\nA,M,1,x\nA,N,1,x\nA,M,1,y\n", "no column 'operation'"),
    ],
)
def test_what_cannot_be_read_is_refused(read, text, message):
    with pytest.raises(ib.InputError, match=message):
        read(text)


def test_a_sequence_column_orders_steps_and_tells_visits_apart(quietly):
    shop = quietly("job,seq,op,machine,time\nA,30,sand,M,3\nA,10,sand,M,1\nA,20,paint,N,2\n")
    assert routes(shop) == {"A": [{"M": 1}, {"N": 2}, {"M": 3}]}


def test_a_step_with_two_times_on_one_machine_is_visited_twice(read):
    with pytest.warns(InputWarning, match="line 4: .* also on line 2, and is read as a further"):
        job = read(HEAD + "A,sand,M,1\nA,paint,N,2\nA,sand,M,3\n").jobs[0]
    assert [operation.name for operation in job.operations] == ["sand", "paint", "sand (2)"]


@pytest.mark.parametrize("word", ["none", "-", "0", "n/a", "[]", "keine"])
def test_words_for_no_predecessor(quietly, word):
    job = quietly(f'{HEAD[:-1]},after\nA,1,M,1,{word}\nA,2,M,1,{word}\nA,3,M,1,"1, 2"\n').jobs[0]
    assert list(job.predecessors.values()) == [(), (), ("1", "2")]


def test_a_plan_that_is_written_once(read, quietly):
    text = HEAD[:-1] + ",plan\nJ,cut,M,5,A\nJ,weld,M,5,\nJ,cast,M,4,B\nJ,mill,M,4,\n"
    with pytest.warns(InputWarning, match="line 3: a blank plan is read as every plan"):
        assert read(text).jobs[0].choices == ((("cut",), ("cast",)),)
    assert quietly(text, blank_plan="above").jobs[0].choices == (
        (("cut", "weld"), ("cast", "mill")),
    )


@pytest.mark.parametrize("odd", ["Drill", "dril", "dirll", "drill_"])
def test_near_twins_are_named(read, quietly, odd):
    with pytest.warns(InputWarning, match=f"line 4: 'drill' and '{odd}'"):
        read(f"{HEAD}A,1,drill,1\nA,2,drill,1\nA,3,{odd},1\n")
    quietly(f"{HEAD}A,1.1,M1,1\nA,11,M1,1\nA,12,M11,1\nA,13,M1.1,1\n")


def test_hidden_rows_are_named_and_can_be_skipped(read, quietly):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    book = xlsx(hide, S=[line.split(",") for line in (HEAD + ROWS).split()])
    with pytest.warns(InputWarning, match="on lines 3; settle it with --hidden"):
        assert routes(read(book)) == ROUTES
    assert routes(quietly(book, hidden="skip"))["A"] == [{"saw": 5}]


def test_times_headed_by_machines_are_not_taken_for_times_by_step(quietly):
    machines = [["job", "first", "second"], ["A", 2, 1]]
    by_machine = quietly(xlsx(Machines=machines, Times=[["job", "M1", "M2"], ["A", 5, 7]]))
    assert routes(by_machine) == {"A": [{"2": 7}, {"1": 5}]}
    bare = quietly(xlsx(Machines=[[2, 1]], Times=[[5, 7]]))
    assert routes(bare) == {"1": [{"2": 5}, {"1": 7}]}


def test_a_matrix_may_have_a_row_per_machine(quietly):
    shop = quietly(",J1,J2\nM1,1,2\nM2,3,4\n", format="flowshop")
    assert routes(shop) == {"J1": [{"M1": 1}, {"M2": 3}], "J2": [{"M1": 2}, {"M2": 4}]}


def test_ods_with_merged_hidden_faulty_and_long_cells(read, quietly):
    head = HEAD.strip().split(",")
    job = ['office:value-type="string" table:number-rows-spanned="2"', "<text:p>A</text:p>"]
    long = ['office:value-type="time" office:time-value="PT26H30M00S"']
    rows = head, [job, 1, "M", "0:05"], [{"visibility": "collapse"}, None, 2, "N", long]
    assert routes(quietly(ods(*rows), hidden="read")) == {"A": [{"M": 5}, {"N": 1590}]}
    assert routes(quietly(ods(*rows), hidden="skip")) == {"A": [{"M": 5}]}
    error = [
        'table:formula="of:=1/0" office:value-type="float" office:value="0"',
        "<text:p>#DIV/0!</text:p>",
    ]
    with pytest.raises(
        ib.InputError, match="line 2: the column 'time' holds the spreadsheet error"
    ):
        read(ods(head, ["A", 1, "M", error]))
    with pytest.raises(ib.InputError, match="cells exceed the limit"):
        read(ods(head, [{"number-rows-repeated": 10**9}, "A", 1, "M", 1]))


def test_xls_with_merged_and_faulty_cells(read, quietly):
    xlwt = pytest.importorskip("xlwt")

    def book(is_faulty):
        sheet = (whole := xlwt.Workbook()).add_sheet("S")
        for line, row in enumerate([["plan", *HEAD.strip().split(",")], [None, "J", 1, "M", 1.5]]):
            for column, value in enumerate(row):
                if value is not None:
                    sheet.write(line, column, value)
        sheet.write_merge(1, 2, 0, 0, "A")
        for column, value in enumerate(["J", 2, "M"], start=1):
            sheet.write(2, column, value)
        sheet.row(2).set_cell_error(4, "#REF!") if is_faulty else sheet.write(2, 4, 2)
        whole.save(buffer := io.BytesIO())
        return buffer.getvalue()

    shop = quietly(book(False))
    assert routes(shop) == {"J": [{"M": 1.5}, {"M": 2}]}
    assert [operation.plan for operation in shop.jobs[0].operations] == ["A", "A"]
    with pytest.raises(ib.InputError, match=r"line 3: the column 'time' holds .*#REF!"):
        read(book(True))


OPTIONS = st.dictionaries(st.sampled_from(["M1", "M2", "M3"]), st.integers(20, 98), min_size=1)


@given(st.lists(st.lists(OPTIONS, min_size=1, max_size=4), min_size=1, max_size=4), st.booleans())
def test_every_shape_gives_the_same_shop(jobs, is_written_once):
    steps = [(f"J{j}", s, own) for j, job in enumerate(jobs) for s, own in enumerate(job)]
    tables = [
        [("job", "op", "machine", "time")]
        + [(j, s, *option) for j, s, own in steps for option in own.items()],
        [("job", "op", "machines", "times")]
        + [(j, s, ";".join(own), ";".join(map(str, own.values()))) for j, s, own in steps],
        [("job", "op", "M1", "M2", "M3")]
        + [(j, s, *(own.get(m, "-") for m in ("M1", "M2", "M3"))) for j, s, own in steps],
    ]
    for rows in tables:
        names = [
            "" if is_written_once and i and rows[i - 1][0] == r[0] else r[0]
            for i, r in enumerate(rows)
        ]
        text = "\n".join(",".join(map(str, (n, *r[1:]))) for n, r in zip(names, rows, strict=True))
        shop = parse_instance(text.encode(), "shop", ReadOptions(), "shop")
        assert routes(shop) == {f"J{j}": job for j, job in enumerate(jobs)}


@pytest.mark.parametrize(
    ("text", "steps", "doubt"),
    [
        ("job,op,M1,M2,cost M1\nA,1,3,4,1", [{"M1": 3, "M2": 4}], "ignoring the columns 'cost M1'"),
        (
            "job,op,M1,M2,Foo\nA,1,3,4,1\nA,2,3,,",
            [{"M1": 3, "M2": 4, "Foo": 1}, {"M1": 3}],
            "'Foo' are read",
        ),
        (
            HEAD + 'A,1,"Lathe, small",3\nA,2,"Mill, small",4',
            [{"Lathe, small": 3}, {"Mill, small": 4}],
            "one machine",
        ),
        (HEAD + "A,1,4711/01,3\nA,2,4711/02,4", [{"4711/01": 3}, {"4711/02": 4}], "one machine"),
        (HEAD + "A,1,M1-M3,3", [{"M1-M3": 3}], "if it stands for several"),
        ("job,op,machine,Std Time,Setup (min)\nA,1,M,5,10", [{"M": 15}], "has no unit"),
        ("job,op,machine,duration,qty\nA,1,M,5,10", [{"M": 50}], "if it is the total"),
        ("job,op,machine,time (total),qty\nA,1,M,5,10", [{"M": 5}], "the times are totals"),
        ("job,op,machine,time (min)\nA,1,M,1:30", [{"M": 90}], "read as hours and minutes"),
        (HEAD[:-1] + ",pos\nA,a,M,1,2\nA,b,M,2,1", [{"M": 1}, {"M": 2}], "--order numbers"),
        (HEAD[:-1] + ",precedence\nA,1,M,1,high", [{"M": 1}], "names no operation"),
        ("job;op;machine;time\nA;1;M1,M2;2,5", [{"M1": 2.5, "M2": 2.5}], "read as decimal marks"),
        (HEAD + "A,1,M,3\nTotal,x1,M,3", [{"M": 3}], "may be a total"),
    ],
)
def test_a_reading_that_may_be_wrong_is_never_silent(read, text, steps, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert routes(read(text))["A"] == steps


@pytest.mark.parametrize(
    "content",
    [
        "job,op,saw (min),oven (h)\nA,1,30,\nA,2,,2\nA,Total,30,2",
        "job,op,saw,oven\n,,min,h\nA,1,30,\nA,2,,2",
        "job,machine 1,time 1 (min),machine 2,time 2 (h)\nA,saw,30,oven,2",
        HEAD[:-1] + ",time unit\nA,1,saw,30,min\nA,2,oven,2,h\nTotal,-,-,32,\n\nPrinted in May",
        "job,op,machine,setup,unit,machine time,unit\nA,1,saw,0,h,30,min\nA,2,oven,1,h,60,min",
        xlsx(
            Machines=[["ID", "Op1", "Op2"], ["A", "saw", "oven"]],
            Times=[["ID", "Op1 (min)", "Op2 (h)"], ["A", 30, 2]],
        ),
    ],
    ids=range(6),
)
def test_each_column_may_have_its_own_unit(read, content):
    assert routes(read(content)) == {"A": [{"saw": 30}, {"oven": 120}]}


@pytest.mark.parametrize("top", [["ID", "Op1", "Op2"], ["J/M", 1, 2], [0, 1, 2]])
def test_the_margins_of_two_sheets_are_not_work(quietly, top):
    book = xlsx(Machines=[top, [1, 1, 2], [2, 2, 1]], Times=[top, [1, 3, 4], [2, 5, 6]])
    assert routes(quietly(book)) == {"1": [{"1": 3}, {"2": 4}], "2": [{"2": 5}, {"1": 6}]}


def test_chinese_headers_show_their_code_page(read):
    with pytest.warns(InputWarning, match="gb18030"):
        assert routes(read(f"工件,工序,机器,时间\n{ROWS}".encode("gbk"))) == ROUTES


def test_a_total_may_add_up_every_column(quietly):
    assert routes(quietly(f"{HEAD},-,,-\n{ROWS}Total,4,,15\n")) == ROUTES
