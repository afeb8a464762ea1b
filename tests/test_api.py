import subprocess
import sys

import pytest

import ippsbench as ib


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


@pytest.mark.parametrize("method", ["mip", "mip-tight", "cpsat", "ipplega", "memetic", "hybrid"])
def test_a_starting_schedule_is_never_lost_and_is_recorded(method):
    instance = ib.load("prob2-2")
    start = ib.solve(instance, "cpsat", time_limit=60).schedule
    result = ib.solve(instance, method, start=start, time_limit=0.5)
    assert (result.makespan, result.notes["seeded_by"]) == (50, "a given schedule")
    assert result.status in ("optimal", "feasible")


def test_an_invalid_start_is_refused():
    with pytest.raises(ib.InputError, match="starting schedule"):
        ib.solve(ib.load("prob1-1"), "greedy", start=ib.Schedule([]))


def test_importing_loads_no_heavy_library():
    heavy = {"numba", "ortools", "pulp", "pandas", "matplotlib", "scipy"}
    code = f"import sys, ippsbench.cli.main; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
