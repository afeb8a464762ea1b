import subprocess
import sys

import pytest

import ippsbench as ib
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method


def test_build_solve_save_check_and_plot(tmp_path):
    cut, drill = ib.Operation("cut", {"saw": 3}), ib.Operation("$drill^{", {"press": 2, "mill": 4})
    shop = ib.Instance("shop", [ib.Job("A", [cut, drill]), ib.Job("B", [drill, cut])])
    result = ib.solve(shop, "cpsat")
    assert (result.status, result.makespan) == ("optimal", 6)
    ib.save(shop, tmp_path / "shop.json")
    assert ib.load(tmp_path / "shop.json") == shop
    for name in ("plan.json", "plan.csv"):
        ib.save_schedule(shop, result.schedule, tmp_path / name)
        assert set(ib.load_schedule(shop, tmp_path / name)) == set(result.schedule)
    ib.plot_gantt(shop, result.schedule, tmp_path / "gantt.png")
    ib.plot_job(shop, "A", tmp_path / "job.svg")
    assert (tmp_path / "gantt.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in (tmp_path / "job.svg").read_text()


@pytest.fixture(scope="module")
def head_start():
    """An optimal schedule that starts late, so that a method which uses it gains at once."""
    best = ib.solve(ib.load("prob2-3"), "cpsat", time_limit=60).schedule
    return ib.Schedule(e._replace(start=e.start + 1, end=e.end + 1) for e in best)


@pytest.mark.parametrize(
    ("method", "evaluations"), [("ipplega", 300), ("memetic", 1), ("hybrid", 1)]
)
def test_a_search_builds_on_its_starting_schedule(head_start, method, evaluations):
    instance = ib.load("prob2-3")
    assert ib.solve(instance, method, evaluations=evaluations).makespan > 101
    result = ib.solve(instance, method, start=head_start, evaluations=evaluations)
    assert [makespan for _, makespan in result.trace] == [101, 100]
    assert result.notes["seeded_by"] == "a given schedule"
    assert "unimproved" not in result.notes


@pytest.mark.parametrize("method", ["mip", "mip-tight", "cpsat"])
def test_an_exact_method_hands_its_starting_schedule_to_the_solver(head_start, method):
    """Left to itself, no solver's first schedule of 80 operations is as good."""
    inner, handed_in = find_method(method), []

    class Watched(ib.Task):
        def report(self, schedule):
            handed_in.append(schedule.makespan)

    def run(task):
        settings = build_parameters(inner, {"strategy": "descent"} if method == "cpsat" else {})
        inner.run(Watched(**vars(task.part(60, 1, settings, until=lambda: bool(handed_in)))))

    ib.solve(ib.load("prob2-3"), ib.Method(run, kind="exact"), start=head_start, time_limit=60)
    assert handed_in[0] in ([101] if method == "cpsat" else [100, 101])


def test_a_method_that_does_nothing_with_its_start_is_marked(head_start):
    result = ib.solve(ib.load("prob2-3"), lambda task: None, start=head_start)
    assert (result.makespan, "unimproved" in result.notes) == (101, True)


def test_an_invalid_start_is_refused():
    with pytest.raises(ib.InputError, match="starting schedule"):
        ib.solve(ib.load("prob1-1"), "greedy", start=ib.Schedule([]))


def test_importing_loads_no_heavy_library():
    heavy = {"numba", "ortools", "pulp", "pandas", "matplotlib", "scipy"}
    code = f"import sys, ippsbench.cli.main; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_solve_says_that_a_name_must_be_loaded_first():
    with pytest.raises(ib.InputError, match="expected an Instance, not str; see load"):
        ib.solve("prob1-1")
