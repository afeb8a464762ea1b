"""Whatever is saved checks as valid, and a row with a shared name means what makes it valid."""

import itertools
import random
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench import Instance, Job, Operation, Schedule
from ippsbench.formats.schedules import matching
from ippsbench.formats.schedules.reading import schedule_from_json
from ippsbench.formats.schedules.writing import schedule_rows
from support.outcomes import mostly_exercised
from support.wild import wild_full_shops, wild_shops

FORMATS = ("json", "csv", "xlsx")
SHOPS = wild_shops() | wild_full_shops()


def relabelled(shop, seed):
    """Labels repeat within and across branches, and plans say little."""
    rng = random.Random(seed)

    def disguised(op):
        return replace(op, label=rng.choice(("x", "x", "y", None)), plan=rng.choice((None, "P")))

    return replace(
        shop, jobs=[replace(j, operations=[*map(disguised, j.operations)]) for j in shop.jobs]
    )


def saved_and_loaded(shop, schedule, path):
    ib.save_schedule(shop, schedule, path)
    return ib.load_schedule(shop, path)


@given(SHOPS, st.integers(0, 99), st.sampled_from(FORMATS))
def test_a_saved_schedule_comes_back_the_same(tmp_path, shop, seed, extension):
    shop = relabelled(shop, seed)
    schedule = ib.solve(shop, "greedy").schedule
    loaded = saved_and_loaded(shop, schedule, tmp_path / f"plan.{extension}")
    assert (sorted(loaded), ib.check(shop, loaded)) == (sorted(schedule), [])


@given(SHOPS, st.integers(0, 99))
def test_rows_with_labels_alone_are_valid_exactly_if_some_choice_of_operations_is(shop, seed):
    shop, rng = relabelled(shop, seed), random.Random(seed)
    schedule = list(ib.solve(shop, "greedy").schedule)
    if seed % 2 and schedule:
        entry = schedule.pop(rng.randrange(len(schedule)))
        schedule.append(entry._replace(start=0, end=entry.end - entry.start))
    whole = replace(shop, decimals=0)
    rows = [
        {k: row[k] for k in ib.Entry._fields} for row in schedule_rows(whole, Schedule(schedule))
    ]
    jobs = {job.name: job for job in shop.jobs}
    choices = [
        [
            (row["job"], op.name, row["machine"], row["start"], row["end"])
            for op in jobs[row["job"]].operations
            if op.shown_name == row["operation"] and row["machine"] in op.options
        ]
        for row in rows
    ]
    possible = any(not ib.check(whole, Schedule(own)) for own in itertools.product(*choices))
    assert (not ib.check(whole, schedule_from_json(rows, whole).in_ticks(0))) == possible


def test_plans_that_differ_only_in_order_are_told_apart(cli):
    steps = ["J,A,cut,saw,3", "J,A,drill,press,2", "J,B,drill,press,2", "J,B,cut,saw,3"]
    Path("shop.csv").write_text("\n".join(["job,plan,operation,machine,time", *steps]))
    header = "job,operation,machine,start,end\nJ,drill,press,0,2\n"
    Path("plan.csv").write_text(header + "J,cut,saw,2,5")
    assert cli("check", "shop.csv", "plan.csv")[:2] == (0, "valid: makespan 5\n")
    Path("plan.csv").write_text(header + "J,cut,saw,1,4")
    assert cli("check", "shop.csv", "plan.csv")[0] == 1


def two_families(count):
    """Each job cuts as `slow` or as `fast`, and only `fast` after `fast` needs no set-up."""
    families = ("slow", "fast")
    steps = [Operation(name, {"M": 1}, label="cut", family=name) for name in families]
    setups = {a: {b: 5 * ("slow" in (a, b)) for b in families} for a in families}
    jobs = [Job(str(number), steps, [[["slow"], ["fast"]]]) for number in range(count)]
    rows = [
        dict(zip(ib.Entry._fields, (str(n), "cut", "M", n, n + 1), strict=True))
        for n in range(count)
    ]
    return Instance("families", jobs, setups={"M": setups}), rows


def test_set_ups_decide_between_operations_of_one_label():
    shop, rows = two_families(40)
    schedule = schedule_from_json(rows, shop).in_ticks(0)
    assert ({entry.operation for entry in schedule}, ib.check(shop, schedule)) == ({"fast"}, [])


def test_a_search_that_is_too_long_is_an_error_and_no_verdict(monkeypatch):
    monkeypatch.setattr(matching, "_MOST_STEPS", 0)
    monkeypatch.setattr(matching, "_STEPS_PER_ROW", 20)
    shop, rows = two_families(40)
    with pytest.raises(ib.InputError, match="add the column 'plan'"):
        schedule_from_json(rows, shop)


def test_many_like_operations_with_one_missing_are_judged_at_once():
    steps = [Operation(str(n), {"M": 1}, [], label="drill") for n in range(60)]
    shop = Instance("holes", [Job("J", steps)])
    rows = [
        dict(zip(ib.Entry._fields, ("J", "drill", "M", n, n + 1), strict=True)) for n in range(59)
    ]
    violations = ib.check(shop, schedule_from_json(rows, shop).in_ticks(0))
    assert [violation.rule for violation in violations] == ["missing operation"]


AWKWARD = [
    "#N/A",
    "#REF!",
    "# 1",
    "#",
    " a",
    "a ",
    "a\tb",
    "a\r\nb",
    "e\u0301",
    "a\xa0b",
    "=1",
    "'=1",
]
AWKWARD += ["'", "007", "1.50", "1e5", "job", 'a"b', "a,b", "a;b", "{", "\ufeffa", "TRUE", "None"]


def named(name, other="z"):
    steps = [Operation(name, {name: 2}, plan=name), Operation(other, {name: 1})]
    return Instance("odd", [Job(name, steps)])


@pytest.mark.parametrize("extension", FORMATS)
def test_awkward_names_come_back(tmp_path, extension):
    for name in AWKWARD:
        schedule = ib.solve(shop := named(name), "greedy").schedule
        assert saved_and_loaded(shop, schedule, tmp_path / f"plan.{extension}") == schedule


NAMES = st.text(st.characters(exclude_categories=["Cs"], min_codepoint=1), min_size=1, max_size=4)


@mostly_exercised
@given(
    name=NAMES | st.sampled_from([" ", "z ", "_x0041_", "\x01"]), extension=st.sampled_from(FORMATS)
)
def test_any_name_comes_back_or_is_refused_before_anything_is_written(
    tmp_path, count, name, extension
):
    shop = named(name, "y" if name == "z" else "z")
    schedule, path = ib.solve(shop, "greedy").schedule, tmp_path / f"plan.{extension}"
    path.unlink(missing_ok=True)
    try:
        ib.save_schedule(shop, schedule, path)
    except ib.InputError:
        assert (extension != "json", path.exists()) == (True, False)
    else:
        assert ib.load_schedule(shop, path) == schedule
    count(path.exists())


@pytest.mark.parametrize("extension", FORMATS)
def test_a_schedule_that_performs_nothing_comes_back(tmp_path, extension):
    steps = [Operation("cut", {"M": 1}), Operation("buy", dummy=True)]
    shop = Instance("optional", [Job("J", steps, [[["cut"], ["buy"]]])])
    assert saved_and_loaded(shop, Schedule([]), tmp_path / f"plan.{extension}") == Schedule([])
