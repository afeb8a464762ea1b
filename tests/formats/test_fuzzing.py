"""Whatever is in a file, only the input error may escape."""

import gzip
import warnings
from contextlib import suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from ippsbench import InputError, load, solve
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import FORMATS, parse_instance
from ippsbench.formats.schedules.reading import parse_schedule
from ippsbench.harness.run.stated import judge
from support.files import ods, xlsx, zipped
from support.outcomes import sometimes_exercised

INSTANCES = [
    b"2 2 1.5\n2 2 1 3 2 4 1 2 5\n1 1 1 2\n",
    b"2 1\n1 1 1 3\n2 1 1 2 1 1 4\n0 1 2\n3 0 4\n5 6 0\n",
    b"1 2\n2 1 1 3 1 2 4\n0 1 2\n3 0 0.5\n5 6 0\n",
    b"job,operation,machine,time,release,due,weight,family\nA,1,M,2,1,5,0.5,f\n",
    b'{"setups": {"M": {"f": {"f": 1}}}, "downtime": {"M": [[1, 2]]}, "rates": {"M": 2}, "jobs": '
    b'[{"release": 1, "due": 2, "weight": 3, "operations": [{"options": {"M": 1}, '
    b'"family": "f"}]}]}',
    b"2 2\n0 3 1 4\n1 2 0 5\n",
    b"3 2 2\n0 2 1\n1 2 1\n1 0 3\n2 0 1 1 2\n1 1 4\n",
    b"1 2 5\nout\n0 (1,2)\n1 3\n2 3\n3 4\nin\n3 (1,2)\n"
    b"info\n0 start\n1 1 1 5\n2 1 2 2\n3 1 1 1\n4 end",
    b"job;operation;machine;time;after;plan\nA;1;M;1,5;;x\nA;2;M;2;1;x\nA;1;N;3;;y\n",
    b'{"jobs": [{"name": "A", "choices": [[["1"], ["2"]]], "operations": [{"options": {"M": 1.5}},'
    b' {"name": 2, "after": [], "dummy": true}]}], "version": 1, "machines": ["M"]}',
    b'{"operations": [{"operation": 0, "machine": 0, "duration": 2}, {"operation": 1, "machine": 0,'
    b' "duration": 2}], "precedences": [{"before": 0, "after": 1, "job": 0}]}',
]
INSTANCES += [
    path.read_bytes()
    for path in sorted(Path(__file__).with_name("cases").iterdir())
    if path.suffix not in (".xlsx", ".ods")
]
INSTANCES += [b"2 3\n0 4 1 5 0 6 -1 -1\n2 9 -1 -1\n", b"2 3\n14 6 11\n9 17 5\n"]
SCHEDULES = [
    b"3\n1 1 0 0 3\n",
    b"job,operation,machine,start,end,plan\n1,1,2,0,3,\n",
    b'{"makespan": 3, "schedule": [{"job": "1", "operation": 1, '
    b'"machine": "2", "start": 0, "end": 3}]}',
]
WORDS = (
    '0 1 2 3 -1 99999999999 1e999 1e-999 NaN 1,5 ² ٣ null true [] {} " ( ) , ; | # \\ud800 in out'
)
PIECES = st.sampled_from([b"", b" ", b"\n", b"\r", *map(str.encode, WORDS.split())]) | st.binary(
    max_size=3
)
MORE = settings(max_examples=10 * settings().max_examples)


@st.composite
def damaged(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(PIECES) + data[at + draw(st.sampled_from([0, 1, 1, 3, 999])) :]
    return data


@sometimes_exercised
@MORE
@given(damaged(INSTANCES) | st.binary(max_size=40), st.none() | st.sampled_from([None, *FORMATS]))
def test_instance_readers(count, data, kind):
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        instance = parse_instance(data, "fuzz", ReadOptions(kind), "fuzz")
        assert solve(instance, "greedy").status in ("optimal", "feasible")
        count(True)


HEADERS = ["job", "op", "machine", "time", "M1", "M2", "after", "plan", "seq", "qty", "setup"]
HEADERS += ["unit", "due", "release", "J1", "T1", "Total"]
CELLS = st.sampled_from(
    [
        *HEADERS,
        *WORDS.split()[:12],
        "",
        "",
        "A",
        "B",
        "-",
        "x",
        "1:30",
        "2 h",
        "min",
        "M1;M2",
        "#N/A",
        1.5,
        3,
    ]
)
GRIDS = st.lists(st.lists(CELLS, min_size=1, max_size=6), min_size=1, max_size=5)
OPENINGS = st.sampled_from(
    ["job op machine time", "job op M1 M2", "job machine time", "job M1 T1", "x M1 M2"]
)


@sometimes_exercised
@MORE
@given(
    OPENINGS,
    st.lists(st.sampled_from(HEADERS), max_size=2),
    GRIDS,
    st.sampled_from(["csv", "xlsx", "ods", "two"]),
)
def test_tables_of_any_cells(count, opening, more, rows, kind):
    grid = [[*opening.split(), *more], *rows]
    data = {
        "csv": lambda: "\n".join("\t".join(map(str, row)) for row in grid).encode(),
        "xlsx": lambda: xlsx(S=grid),
        "ods": lambda: ods(*grid),
        "two": lambda: xlsx(Machines=rows, Times=rows[::-1]),
    }[kind]()
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        instance = parse_instance(data, "fuzz", ReadOptions(), "fuzz")
        assert solve(instance, "greedy").status in ("optimal", "feasible")
        count(True)


@sometimes_exercised
@MORE
@given(
    data=damaged([gzip.compress(INSTANCES[0], mtime=0), zipped({"a": INSTANCES[0]}), ods(["job"])])
)
def test_packed_files(count, tmp_path, data):
    (tmp_path / "fuzz").write_bytes(data)
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        assert solve(load(tmp_path / "fuzz"), "greedy").status in ("optimal", "feasible")
        count(True)


@sometimes_exercised
@MORE
@given(damaged(SCHEDULES))
def test_schedule_readers(count, data):
    instance = load("prob1-1")
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        _, violations = judge(instance, parse_schedule(data, instance, ReadOptions(), "fuzz"))
        assert violations
        count(True)
