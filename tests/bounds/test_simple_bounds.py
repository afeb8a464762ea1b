import pytest
from hypothesis import given

from ippsbench import Instance, Job, Operation, load
from ippsbench.bounds import simple_bounds
from ippsbench.bounds.choices import work_around
from ippsbench.problem.objectives import Objective
from support.instances import KIM_OPTIMA, brute_force, instances


def bounds(*jobs):
    built = [[Operation(str(i), options) for i, options in enumerate(job)] for job in jobs]
    return simple_bounds(Instance("i", [Job(str(i), ops) for i, ops in enumerate(built)]).graph)


@given(instances())
def test_no_bound_exceeds_the_optimum(instance):
    assert max(simple_bounds(instance.graph).values()) <= brute_force(instance)


def test_a_machine_load_counts_its_head_and_tail():
    first, second = [{"A": 2}, {"M": 5}, {"B": 3}], [{"C": 2}, {"M": 5}, {"D": 3}]
    assert bounds(first, second)["machine loads"] == 15


def test_a_set_of_machines_shares_its_load():
    assert bounds(*[[{"A": 4, "B": 4}]] * 5, [{"C": 1}])["machine loads"] == 10


def test_the_assignment_relaxation_sees_that_a_fast_machine_fills_up():
    found = bounds(*[[{"fast": 1, "slow": 3}]] * 8)
    assert (found["machine loads"], found["assignment relaxation"]) == (4, 6)


def test_the_longest_job_gives_kims_optima(data):
    files = sorted(data.glob("ipps-drl/data_test/kim/problem/*"))
    assert [simple_bounds(load(file).graph)["longest job"] for file in files] == KIM_OPTIMA


def test_whole_choices_count_before_and_after_a_node_with_their_cheapest_branch():
    steps = [("a", 5, []), ("b", 3, []), ("c", 2, ["a", "b"]), ("d", 7, ["c"]), ("e", 9, ["c"])]
    operations = [Operation(name, {"M": time}, after) for name, time, after in steps]
    job = Job("J", operations, [[["a"], ["b"]], [["d"], ["e"]]])
    assert work_around(Instance("i", [job]).graph) == ([0, 0, 3, 5, 5], [9, 9, 7, 0, 0])


@pytest.mark.parametrize("machines", ["A", "AB"])
def test_downtime_lengthens_the_makespan_but_not_the_loads(machines):
    jobs = [
        Job(str(n), [Operation("1", dict.fromkeys(machines, 2))]) for n in range(3 * len(machines))
    ]
    shop = Instance("i", jobs, downtime={machine: [(4, 9)] for machine in machines})
    assert simple_bounds(shop.graph)["assignment relaxation"] == 11
    assert max(simple_bounds(shop.graph, Objective(shop, "max-workload")).values()) == 6
