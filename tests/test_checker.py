import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation, Schedule, check, solve
from support.instances import ancestors, instances, plans

JOB = Job(
    "A",
    [
        Operation("cut", {"saw": 2}, []),
        Operation("mill", {"mill": 3}, ["cut"]),
        Operation("laser", {"laser": 1}, ["cut"]),
        Operation("join", after=["mill", "laser"], dummy=True),
        Operation("paint", {"booth": 2}, ["join"]),
        Operation("label", {"desk": 1}, []),
    ],
    choices=[[["mill"], ["laser"]]],
)
OTHER = Job("B", [Operation("cut", {"saw": 2, "laser": 0})])
GOOD = {
    "cut": ("A", "cut", "saw", 0, 2),
    "mill": ("A", "mill", "mill", 2, 5),
    "paint": ("A", "paint", "booth", 5, 7),
    "label": ("A", "label", "desk", 7, 8),
    "other": ("B", "cut", "saw", 2, 4),
}


def rules(assembly=False, **changes):
    schedule = Schedule(row for row in (GOOD | changes).values() if row)
    return {v.rule for v in check(Instance("i", [JOB, OTHER], assembly=assembly), schedule)}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"other": None}, {"missing operation"}),
        ({"mill": None}, {"missing branch"}),
        ({"x": ("A", "laser", "laser", 8, 9)}, {"several branches", "precedence"}),
        ({"x": GOOD["label"]}, {"duplicate"}),
        ({"x": ("A", "join", "saw", 9, 9)}, {"unknown operation"}),
        ({"other": ("B", "cut", "desk", 2, 4)}, {"ineligible machine"}),
        ({"other": ("B", "cut", "saw", 2, 5)}, {"duration"}),
        ({"other": ("B", "cut", "saw", -2, 0)}, {"negative start"}),
        ({"other": ("B", "cut", "saw", 1, 3)}, {"machine overlap"}),
        ({"other": ("B", "cut", "saw", float("nan"), 3)}, {"time", "missing operation"}),
        ({"label": ("A", "label", "desk", 3, 4)}, {"job overlap"}),
        ({"mill": ("A", "mill", "mill", 8, 11)}, {"precedence"}),
    ],
)
def test_each_fault_is_named(changes, expected):
    assert rules(**changes) == expected


def test_assembly_lets_a_job_overlap_itself():
    assert rules(assembly=True, label=("A", "label", "desk", 3, 4)) == set()


def test_violations_are_in_words_and_in_the_users_unit():
    schedule = Schedule([("B", "cut", "saw", 0, 15)])
    (violation,) = check(Instance("i", [OTHER], decimals=1), schedule)
    assert (
        violation.message
        == "operation 'cut' of job 'B' takes 0.2 on machine 'saw' but is given 1.5"
    )


def is_valid_by_definition(instance, rows):
    jobs = {job.name: job for job in instance.jobs}
    if any(frozenset(r.operation for r in rows if r.job == j) not in plans(jobs[j]) for j in jobs):
        return False
    for a, b in itertools.permutations(rows, 2):
        shares = a.machine == b.machine or (a.job == b.job and not instance.assembly)
        if shares and a.start < b.end and b.start < a.end:
            return False
        if (
            a.job == b.job
            and a.operation in ancestors(jobs[a.job], b.operation)
            and a.end > b.start
        ):
            return False
    return True


@given(instances(), st.data())
def test_checker_agrees_with_the_definition(instance, data):
    rows = []
    for row in solve(instance, "greedy").schedule:
        shift = data.draw(st.sampled_from([0, 0, 0, 1, 3, -min(row.start, 1), None]))
        if shift is not None:
            rows.append(row._replace(start=row.start + shift, end=row.end + shift))
    assert (check(instance, Schedule(rows)) == []) == is_valid_by_definition(instance, rows)
