import codecs
import zipfile

import openpyxl
import pytest

import ippsbench as ib
from ippsbench.errors import InputWarning
from ippsbench.problem.fingerprint import fingerprint

FJS = "2 2 1.5\n2 2 1 3 2 4 1 2 5\n1 1 1 2\n"
TABLE = "job,operation,machine,time\nGehäuse,sägen,Säge,1.5\nGehäuse,bohren,M2,2\n"
TABLE += "Deckel,sägen,Säge,0.25\n"
IPPS = (
    "1 2 8\nout\n0 1\n1 (2,5)\n2 (3,4)\n3 6\n4 6\n5 6\n6 7\nin\n6 (3,4,5)\ninfo\n"
    "0 start\n1 1 1 1\n2 supernode\n3 1 1 5\n4 1 2 2\n5 1 1 3\n6 1 2 1\n7 end\n"
)


SAVED = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "unmarked UTF-16": lambda text: text.encode("utf-16-be"),
    "Windows lines": lambda text: text.replace("\n", "\r\n"),
    "old Mac lines": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n \n"),
    "comments": lambda text: text.replace("\n", "\n# a remark, with 3 numbers\n"),
    "title": lambda text: "Week 12 orders\n\n" + text,
    "no last newline": str.rstrip,
}


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("clean", [FJS, TABLE, IPPS], ids=["fjs", "table", "ipps"])
def test_files_as_people_save_them(read, clean, how):
    assert read(SAVED[how](clean)) == read(clean)


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", "\t"),
        TABLE.replace(",", " , "),
        TABLE.replace("job,operation,machine,time", " JOB,Operation ,Machine,Time (h)"),
        TABLE.replace("\n", ",,\n,,,,,\n"),
    ],
)
def test_tables_as_spreadsheets_save_them(read, text):
    assert read(text) == read(TABLE)


@pytest.mark.parametrize(
    ("page", "text"),
    [("cp1252", TABLE), ("cp1251", "job,operation,machine,time\nКорпус,сверление,Станок,2\n")],
)
def test_a_legacy_code_page_is_read_with_a_warning(read, page, text):
    with pytest.warns(InputWarning, match=page):
        assert read(text.encode(page)) == read(text)


def test_wrapped_numbers_and_machines_from_zero(read):
    assert read("2 2 1.5\n2\n2 1 3\t2 4\n1 2 5 1\n1 1 2") == read(FJS)
    from_zero = read("2 2\n2 2 0 3 1 4 1 1 5\n1 1 0 2\n")
    assert from_zero.machines == ("0", "1")
    assert fingerprint(from_zero) == fingerprint(read(FJS))


def test_decimal_times_are_exact_and_come_back_in_the_users_unit(read):
    assert read(TABLE).jobs[0].operations[0].options == {"Säge": 150}
    tenths = read("job,operation,machine,time\nA,1,M,0.1\nA,2,M,0.2\n")
    assert ib.solve(tenths, "greedy").to_dict()["makespan"] == 0.3


def test_nested_or_branches(read):
    instance = read(IPPS)
    assert instance.jobs[0].choices == ((("2", "3", "4"), ("5",)), (("3",), ("4",)))
    assert [e.operation for e in ib.solve(instance, "cpsat").schedule] == ["1", "4", "6"]


def test_a_branch_may_be_a_bare_arc(read):
    text = "1 1 4\nout\n0 (1,2)\n1 2\n2 3\ninfo\n0 start\n1 1 1 9\n2 1 1 2\n3 end\n"
    assert ib.solve(read(text), "cpsat").makespan == 2


def test_after_takes_spaces_bars_and_names_with_spaces(read):
    rows = "A,rough cut,M,1,\nA,b,M,1,rough cut\nA,c,M,1,rough cut|b\nA,d,M,1,b c\nA,d,N,1,\n"
    job = read("job,operation,machine,time,after\n" + rows).jobs[0]
    assert list(job.predecessors.values()) == [(), ("rough cut",), ("rough cut", "b"), ("b", "c")]


def test_plans_may_reuse_names_and_share_steps(read, tmp_path):
    rows = "A,cut,M,5,slow\nA,drill,M,5,slow\nA,cut,N,1,fast\nA,drill,M,2,fast\nA,pack,N,1,\n"
    instance = read("job,operation,machine,time,plan\n" + rows)
    result = ib.solve(instance, "cpsat")
    steps = [(row["operation"], row["end"]) for row in result.to_dict()["schedule"]]
    assert steps == [("cut", 1), ("drill", 3), ("pack", 4)]
    path = tmp_path / "no-plans.csv"
    path.write_text("job,operation,machine,start,end\nA,cut,N,0,1\nA,drill,M,1,3\nA,pack,N,3,4\n")
    assert ib.check(instance, ib.load_schedule(instance, path)) == []


def test_a_workbook_with_a_title_and_several_sheets(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    rows = [["Orders"], [], ["Job", "Operation", "Machine", "Time"], [7.0, 10, "M", 0.1 + 0.2]]
    for title in ("May", "June"):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "shop.xlsx")
    with pytest.raises(ib.InputError, match="--sheet"):
        ib.load(tmp_path / "shop.xlsx")
    assert ib.load(tmp_path / "shop.xlsx", sheet="May") == read(
        "job,operation,machine,time\n7,10,M,0.3"
    )


HEAD = "job,operation,machine,time\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (FJS[:-4], "line 3: the file ends where"),
        (FJS + "7\n", "line 4: unexpected '7'"),
        (FJS.replace("1 2 5", "1 9 5"), "line 2: machine 9 is not among the 2"),
        (FJS.replace("1 2 5", "1 2 -5"), "line 2: .* negative time"),
        ("999999999 5 1.5\n1 1 1 1\n", "line 1: .* exceed the limit"),
        ("3 3 1\n0 1\n1 2\n2 0\n1 0 1\n1 0 1\n1 0 1\n", "line 5: .* cycle"),
        (IPPS[:-6], "ends where node 8 of 8"),
        (IPPS.replace("5 6\n", "5 66\n"), "line 11: 'out' has no arc from node 5"),
        (HEAD + "A,1,M,soon\n", "line 2: the time 'soon' is not a number"),
        (HEAD + "A,1,M,1\nA,2,M\n", "line 3: the time is missing"),
        (HEAD + "A,1,M,1,5\n", "line 2: '5' lies past the last column"),
        (HEAD + 'A,1,M,"1,250"\n', "line 2: .* --decimal-mark"),
        ("1 1\n1 1 1 0.3333333333\n", "line 2: .* more than 6 decimal places"),
        (HEAD + "A,1,M,1\nA,1,M,2\n", "line 3: .* two times"),
        (HEAD + 'A,1,M,1\n"B,1,M,2\n', "line 3: a quotation mark is never closed"),
        ("job,operation,time\nA,1,1\n", "line 1: the header has no column 'machine'"),
        ('{"jobs": [\n{"operations": [', "line 2.* ends too soon"),
        ('{"jobs": [{"operations": [{"afer": []}]}]}', "did you mean 'after'"),
        ('{"version": 4, "jobs": []}', "format version 3, not 4"),
        ('{"jobs": ' + "[" * 100_000, "nested too deeply"),
        (TABLE.encode() + b"\xff,1,M,1", "line 5: not valid utf-8"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_files_name_the_file_the_place_and_the_cause(read, content, message):
    with pytest.raises(ib.InputError, match=rf"shop\.txt: .*{message}"):
        read(content)


def test_a_real_ambiguity_needs_the_format(read):
    text = "1 3\n1 2 0 4 2 7\n"
    with pytest.raises(ib.InputError, match="--format"):
        read(text)
    assert [len(read(text, format=f).jobs[0].operations) for f in ("fjs", "jobshop")] == [1, 3]


def test_oversized_files_are_refused(tmp_path):
    with (tmp_path / "big.txt").open("wb") as file:
        file.truncate(50_000_001)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", "")
        archive.filelist[0].file_size = 10**9
    for name in ("big.txt", "big.xlsx"):
        with pytest.raises(ib.InputError, match="bytes exceed the limit"):
            ib.load(tmp_path / name)


def test_a_row_that_may_be_a_comment_or_cut_short_is_read_with_a_warning(read):
    with pytest.warns(InputWarning, match="line 2 starts with '#'"):
        assert read(HEAD + "#12,1,M,1\n# 13,1,M,1\n").jobs[0].name == "#12"
    with pytest.warns(InputWarning, match="line 3 lacks its last cells"):
        read("job,operation,machine,time,after\nA,1,M,1,\nA,2,M,1")


def test_json_may_have_lines_of_comment(read):
    assert read('// mine\n{"jobs": [\n  # one job\n{"operations": [{"options": {"M": 1}}]}]}').jobs
