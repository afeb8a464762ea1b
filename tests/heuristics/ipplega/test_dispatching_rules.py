import pytest

from ippsbench import Instance, Job, Operation, solve


def test_a_rule_still_sees_the_shortest_of_many_jobs():
    jobs = [Job(str(n), [Operation("1", {str(n % 3): 2000 - n})]) for n in range(1500)]
    ends = {entry.job: entry.end for entry in solve(Instance("i", jobs), "spt").schedule}
    assert all(ends[str(n)] > ends[str(n + 3)] for n in range(1497))


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "order"), [("edd", "BCA"), ("atc", "CBA")])
def test_the_due_date_rules(rule, order):
    data = {"A": (None, 9), "B": (2, 1), "C": (3, 5)}
    jobs = [Job(name, [Operation("1", {"M": 4})], due=d, weight=w) for name, (d, w) in data.items()]
    schedule = solve(Instance("i", jobs), rule, objective="tardiness").schedule
    assert "".join(entry.job for entry in sorted(schedule, key=lambda entry: entry.start)) == order


@pytest.mark.parametrize(("rule", "first"), [("spt", "1"), ("lpt", "2")])
def test_dispatching_rules_pick_by_time(rule, first):
    jobs = [Job(str(n), [Operation("0", {"M": time})]) for n, time in enumerate((5, 1, 9))]
    instance = Instance("i", jobs)
    assert min(solve(instance, rule).schedule, key=lambda entry: entry.start).job == first
