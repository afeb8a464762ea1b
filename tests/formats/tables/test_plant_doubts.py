"""Tables of set-ups and transport whose headers or families may not mean what they seem to."""

import warnings

import pytest

import ippsbench as ib
from ippsbench.errors import InputWarning
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.reading import read_instance
from support.files import xlsx

JOBS = "job,operation,machine,time (min),family\nA,1,M,5,red\nB,1,N,7,blue\nB,2,M,1,blue\n"
PAIRS = {"setups": "red,blue", "transport": "M,N"}


@pytest.fixture(params=["csv", "xlsx"])
def load(request, tmp_path):
    def with_table(kind, text, jobs=JOBS, **options):
        path = tmp_path / f"shop.{request.param}"
        if request.param == "csv":
            path.write_text(jobs)
            (tmp_path / f"shop.{kind}.csv").write_text(text)
        else:
            tables = {"Ops": jobs, kind: text}
            rows = {name: [row.split(",") for row in t.splitlines()] for name, t in tables.items()}
            path.write_bytes(xlsx(**rows))
        with warnings.catch_warnings(action="error", category=InputWarning):
            return read_instance(path, ReadOptions(**options))

    return with_table


@pytest.mark.parametrize(
    ("kind", "header"),
    [
        *(("setups", f"Changeover {end}") for end in ("(EUR)", "(EUR/h)", "€", "cost", "code")),
        ("setups", "Cleaning (litres)"),
        *(("transport", f"Travel {end}") for end in ("(km)", "[m]", "(km/h)", "km")),
    ],
)
def test_another_measure_is_not_guessed_to_be_a_time(load, kind, header):
    with pytest.raises(ib.InputError, match=r"line 1: none of the headers .* recognised as 'time'"):
        load(kind, f"From,To,{header}\n{PAIRS[kind]},200\n")


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("setups", "from,to,setup (EUR)\nred,blue,2\n"),
        ("setups", "Changeover (EUR),red,blue\nred,0,2\n"),
        ("transport", "from,to,transport (km)\nM,N,2\n"),
    ],
)
def test_another_measure_under_a_documented_header_is_doubted(load, kind, text):
    with pytest.raises(InputWarning, match="names no unit of time"):
        load(kind, text)


@pytest.mark.parametrize(
    "header", ["Old colour,New colour,Minutes", "From,To,Cleaning (min)", "From,To,Dauer (hh:mm)"]
)
def test_usual_headers_are_read(load, header):
    assert load("setups", f"{header}\nred,blue,2\n").setups["M"] == {"red": {"blue": 2}}


def test_unknown_headers_are_named(load):
    with pytest.raises(ib.InputError, match=r"line 1: .*'Was'.* recognised as 'from' or 'to'"):
        load("setups", "Was,Becomes,Minutes\nred,blue,2\n")


def standing(name):
    return f"from,to,time\nred,blue,2\nblue,red,3\nred,{name},9\n{name},red,9\n"


@pytest.mark.parametrize(
    "name", ["any other", "All others", "any_colour", "red/blue", "Blue + grey", "idle", "Clean"]
)
def test_a_family_that_may_apply_is_not_left_out_silently(load, name):
    with pytest.raises(InputWarning, match="so its set-ups are left out, but it may"):
        load("setups", standing(name))


@pytest.mark.parametrize("name", ["grey", "small", "bored"])
def test_an_unordered_family_is_listed_without_a_warning(load, name):
    told = []
    load("setups", standing(name), tell=told.append)
    assert told[-1].endswith(f"families that no operation has: '{name}'")


@pytest.mark.parametrize("kind", PAIRS)
def test_a_zero_time_is_refused_with_its_line(load, kind):
    with pytest.raises(ib.InputError, match=r"zero time.*line 5 of the (sheet 'Ops'|table of op)"):
        load(
            kind,
            f"from,to,time\n{PAIRS[kind]},2\n",
            jobs=f"{JOBS}B,2,N,0,blue\n",
            not_eligible=("none",),
        )
