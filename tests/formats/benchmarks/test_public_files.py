import pytest

import ippsbench as ib
from ippsbench.catalog.suites import suites
from ippsbench.problem.fingerprint import fingerprint
from support.instances import KIM_OPTIMA

KIM = "ipps-drl/data_test/kim"
SHOP = "benchmarks/flexible-jobshop/instances"
JOB_SHOPS = "benchmarks/jobshop/instances"


@pytest.mark.slow
def test_every_other_instance_loads_and_solves(data):
    patterns = f"{SHOP}/**/*.*", "fjsp-instances/**/*.txt"
    files = {file for pattern in patterns for file in data.glob(pattern)}
    for suite in suites().values():
        pinned = (data / suite.repository.split("/")[1] / m.pin.path for m in suite.members)
        files.update(file for file in pinned if file.is_file() and file.stat().st_size < 50_000)
    assert len(files) > 400
    for file in sorted(files)[::2]:
        result = ib.solve(ib.load(file), "greedy")
        assert result.status in ("optimal", "feasible"), (file, result.reason)


def test_the_factory_and_the_long_shop_have_their_published_sizes_and_bounds(data):
    for file, jobs, optimum in (
        ("BoverouxErnstLouveaux2025/bel00.txt", 792, 766329),
        ("DacolTeppan2022/reentrant/dct-long-100-10000-2.zip", 103, 600000),
    ):
        instance = ib.load(data / JOB_SHOPS / "text" / file)
        assert (len(instance.jobs), ib.solve(instance, "greedy").lower_bound) == (jobs, optimum)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (f"{SHOP}/fjsp/Brandimarte1993/mk01.txt", "fjsp-instances/brandimarte/mk01.txt"),
        (f"{SHOP}/fjsp/Brandimarte1993/mk01.txt", f"{SHOP}/json/mk01.json"),
        (f"{SHOP}/fjsp/Brandimarte1993/mk06.txt", "fjsp-instances/brandimarte/mk06.txt"),
        (f"{SHOP}/fajsp/BFFMOR2014/DAFJS01.txt", f"{SHOP}/json/dafjs01.json"),
        (f"{JOB_SHOPS}/text/FisherThompson1963/ft06.txt", f"{JOB_SHOPS}/json/ft06.json"),
    ],
)
def test_copies_in_other_formats_are_the_same_problem(data, first, second):
    assert fingerprint(ib.load(data / first)) == fingerprint(ib.load(data / second))


def test_kims_graphs_survive_being_written(data, tmp_path):
    instance = ib.load(data / KIM / "problem/problem24.ipps")
    ib.save(instance, tmp_path / "copy.ipps")
    assert fingerprint(ib.load(tmp_path / "copy.ipps")) == fingerprint(instance)


def test_the_published_schedules_are_valid_and_7_8_percent_above_the_optima(data):
    excess = []
    for number, optimum in enumerate(KIM_OPTIMA, start=1):
        instance = ib.load(data / KIM / f"problem/problem{number:02}.ipps")
        path = data / KIM / f"drl_solution/drl_sol_problem{number:02}.txt"
        schedule = ib.load_schedule(instance, path)
        assert ib.check(instance, schedule) == []
        excess.append(100 * (schedule.makespan / optimum - 1))
    assert sum(excess) / 24 == pytest.approx(7.8, abs=0.05)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("462.0\n", "400.0\n", "makespan"),
        ("\n1 13 0 0.0 10.0", "", "missing operation"),
        ("\n1 13 0 0.0 10.0", "\n1 13 0 0.0 9.5", "duration"),
        ("\n1 13 0 0.0 10.0", "\n1 2 0 0.0 10.0", "ineligible machine"),
        ("\n2 14 0 10.0 28.0", "\n2 14 0 9.0 27.0", "precedence"),
    ],
)
def test_damaged_copies_are_rejected_with_the_reason(data, cli, tmp_path, old, new, reason):
    text = (data / KIM / "drl_solution/drl_sol_problem01.txt").read_text()
    (tmp_path / "bad.ippssol").write_text(text.replace(old, new, 1))
    status, output, _ = cli("check", data / KIM / "problem/problem01.ipps", "bad.ippssol")
    assert status == 1
    assert f"- {reason}: " in output
