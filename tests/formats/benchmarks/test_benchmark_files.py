import gzip
from pathlib import Path

import pytest

import ippsbench as ib
from ippsbench.errors import InputWarning
from support.commands import results
from support.files import routes, xlsx, zipped

CASES = Path(__file__).parents[1] / "cases"
PAIRS = "2 3\n0 14 1 6 2 11\n1 9 2 17 0 5\n"
TIMES, MACHINES = "14 6 11\n9 17 5\n", "0 1 2\n1 2 0\n"
TAILLARD = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
TAILLARD += f"2 3 11 22 40 30\nTimes\n{TIMES}Machines\n{MACHINES}"


@pytest.mark.parametrize(
    "content",
    [
        TAILLARD,
        f"2 3\n{TIMES}{MACHINES}",
        f"2 3\n{MACHINES}\n{TIMES}",
        "2 3\n0 14 1 6 2 11 -1 -1\n1 9 2 17 0 5 -1 -1\n",
        gzip.compress(PAIRS.encode()),
        zipped({"folder/any name": PAIRS, "README.md": "words", "__MACOSX/._x": "\0"}),
        '{"machines": [[0, 1, 2], [1, 2, 0]], "durations": [[14, 6, 11], [9, 17, 5]]}',
    ],
    ids=range(7),
)
def test_layouts_of_one_job_shop(quietly, content):
    assert routes(quietly(content)) == routes(quietly(PAIRS))


def test_scheduleopts_job_shop_follows_the_numbers_of_its_steps(quietly):
    rows = (f'{{"job": 0, "operation": {s}, "machine": {s}, "duration": 5}}' for s in (1, 0))
    shop = quietly(f'{{"instance": "x", "jobs": 1, "data": [{", ".join(rows)}]}}')
    assert (shop.name, routes(shop)) == ("x", {"0": [{"0": 5}, {"1": 5}]})


def test_ragged_jobs_may_return_to_a_machine(quietly):
    shop = quietly("2 3\n0 40 1 50 0 60 2 70\n2 90\n")
    assert routes(shop) == {"1": [{"0": 40}, {"1": 50}, {"0": 60}, {"2": 70}], "2": [{"2": 90}]}


def test_a_job_shop_that_is_cut_short_is_not_taken_for_a_ragged_one(read):
    with pytest.raises(ib.InputError, match="line 3: the last job is cut short"):
        read(PAIRS[:-5])
    assert len(read(PAIRS[:-5], format="ragged").jobs[1].operations) == 2


def test_one_matrix_needs_its_format(read):
    with pytest.raises(ib.InputError, match="--format flowshop or --format openshop"):
        read("2 3\n" + TIMES)
    flow = read("2 3\n" + TIMES, format="flowshop")
    assert routes(flow)["2"] == [{"1": 9}, {"2": 17}, {"3": 5}]
    by_machine = (
        "number of jobs, number of machines\n2 3 7 50 40\nprocessing times :\n14 9\n6 17\n11 5\n"
    )
    assert read(by_machine, format="flowshop") == flow
    values = [
        ib.solve(read("2 3\n" + TIMES, format=f), "cpsat").makespan
        for f in ("flowshop", "openshop")
    ]
    assert values == [43, 31]


def test_taillards_open_shops_are_not_taken_for_job_shops_in_silence(read):
    text = TAILLARD.lower().replace("nb", "number").replace("times\n", "processing times :\n")
    with pytest.warns(InputWarning, match="--format openshop"):
        read(text)
    assert not any(read(text, format="openshop").jobs[0].predecessors.values())


def test_the_chains_of_a_split_interleave_and_blocks_follow_each_other(quietly):
    job = quietly(
        "1 2\nJob 7 2\nOR 1\nSPLIT\nSUB1 1 1 1 4\nSUB2 2 1 2 5 1 1 6\nOR 2\nSINGLE 1 1 "
        "9\nSINGLE 2 1 8 2 7\n"
    ).jobs[0]
    before = {name: set(names) for name, names in job.predecessors.items()}
    assert before == {
        "1": set(),
        "2": set(),
        "3": {"2"},
        "join 1": {"1", "3"},
        "4": {"join 1"},
        "5": {"join 1"},
    }
    assert (job.name, job.choices) == ("7", ((("4",), ("5",)),))


def test_a_plan_keeps_the_numbers_of_its_jobs_operations():
    rows = ib.solve(ib.load(CASES / "plans_as_subsets.fjs"), "cpsat").to_dict()["schedule"]
    assert [(row["operation"], row["plan"]) for row in rows if row["job"] == "1"] == [("2", "2")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 3 4 5 6 7 8\n9 9\n", "shape is not known. What is read: a table"),
        ("Dear reader\nthere is no shop here\n", "shape is not known"),
        ("1 4\n3 2 1 1 4 1 1 1 2 1", "line 2: the file ends where"),
        ('{"things": [1, 2]}', "JSON's shape is not known"),
        (TAILLARD[:-6], "line 7: expected a matrix of times and one of machines"),
        (
            "1 2\nJob 1 1\nOR 1\nSPLIT\nSUB1 2 1 1 4\n",
            "line 5: SUB1 declares 2 operations but has 1",
        ),
        ("1 2 1.5\n1 2 1 1 4 1 2 5\n2 0 2\n", "line 3: plan 1 of job 1 must list distinct"),
        (gzip.compress(PAIRS.encode())[:-9], "not a readable"),
        (gzip.compress(b" " * 50_000_001), "unpacked bytes exceed the limit"),
        (zipped({"a": " " * 30_000_000, "b": " " * 30_000_000}), "unpacked bytes exceed the limit"),
        (zipped({"README.md": "words"}), "holds no instance files"),
    ],
    ids=range(11),
)
def test_what_is_wrong_is_said(read, content, message):
    with pytest.raises(ib.InputError, match=rf"shop\.txt: .*{message}"):
        read(content)


def test_a_file_of_several_instances_is_run_whole_or_named_in_part(cli):
    table = [["job", "operation", "machine", "time"], ["A", 1, "M", 2]]
    Path("tai.txt").write_text(TAILLARD + TAILLARD.replace("14", "15"))
    Path("set.zip").write_bytes(zipped({"a.txt": PAIRS, "b.txt": TAILLARD}))
    Path("weeks.xlsx").write_bytes(xlsx(May=table, June=table))
    files = CASES / "orlib_two_instances.txt", "tai.txt", "set.zip", "weeks.xlsx"
    assert cli("run", *files, "--methods=greedy", "--out=out", "--figures=0")[0] == 0
    names = [row["instance"] for row in results("out")]
    assert names == ["demo1", "demo2", "tai-1", "tai-2", "a", "b", "May", "June"]
    assert len(ib.load(f"{files[0]}:demo2").jobs) == 3
    assert routes(ib.load("tai.txt:2"))["1"][0] == {"0": 15}
    assert "unknown instance 'c'" in cli("solve", "set.zip:c")[2]


def test_a_packed_table_keeps_the_tables_beside_it(quietly):
    files = {"s.csv": "job,operation,machine,time\nA,1,M,2\n", "s.rates.csv": "machine,rate\nM,3\n"}
    assert quietly(zipped(files)).rates == {"M": 3}
