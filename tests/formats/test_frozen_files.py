"""The files of each format version are frozen: a later format must go on reading them."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import ippsbench as ib
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.records.store import open_store
from support.commands import results

FIRST, SECOND, THIRD, FOURTH = (Path(__file__).parent / f"version-{n}" for n in (1, 2, 3, 4))


def restore(frozen, folder):
    folder.mkdir()
    with closing(sqlite3.connect(folder / "runs.sqlite")) as connection:
        connection.executescript((frozen / "store.sql").read_text("utf-8"))
    return folder


def test_files_of_version_1_open_whole(tmp_path):
    instance = ib.load(FIRST / "instance.json")
    for name in ("schedule.json", "schedule.csv"):
        schedule = ib.load_schedule(instance, FIRST / name)
        assert (ib.check(instance, schedule), schedule.makespan) == ([], 75)
    with open_store(restore(FIRST, tmp_path / "old")) as store:
        (run,) = store.runs()
        assert store.instance(run.slot.instance) == instance
        assert (run.fields["makespan"], store.schedule(run.slot.run).makespan) == (7.5, 75)


def test_a_certificate_of_version_1_still_proves_its_bound(cli):
    status, output, _ = cli("check", SECOND / "instance.json", FIRST / "certificate.json")
    assert status == 0
    assert "the prices prove 39.5," in output


@pytest.mark.slow
def test_files_of_version_2_open_whole(cli):
    shop = ib.load(SECOND / "instance.json")
    assert shop.rules == {"release", "setups", "transport", "downtime"}
    assert fingerprint(shop) == results(SECOND)[0]["fingerprint"]
    assert cli("check", SECOND / "instance.json", SECOND / "schedule.json")[0] == 0
    with open_store(restore(SECOND, Path("old"))) as store:
        assert store.instance(store.runs()[0].slot.instance) == shop
    assert cli("report", "old", "--recheck", "--figures=0")[0] == 0
    assert cli("run", SECOND / "experiment.toml", "--out=new", "--figures=0")[0] == 0
    assert cli("compare", SECOND, "new", "--no-timings")[0] == 0
    assert results("old")[0]["value"] == results("new")[0]["value"] != results("new")[0]["makespan"]


def test_files_of_version_3_open_whole(cli):
    shop, names = ib.load(SECOND / "instance.json"), ("makespan", "flow-time", "cost")
    front = [[13.5, 56, 742.5], [13.5, 59, 712.5], [15.5, 54.5, 747.5], [15.5, 57.5, 717.5]]
    assert cli("check", SECOND / "instance.json", THIRD / "front.json")[0] == 0
    assert cli("report", restore(THIRD, Path("old")), "--recheck", "--figures=0")[0] == 0
    assert cli("run", THIRD / "experiment.toml", "--out=new", "--figures=0")[0] == 0
    for folder in (THIRD, "old", "new"):
        (run,) = ib.read_results(folder).itertuples()
        assert (run.status, run.front, round(run.hypervolume, 6)) == ("optimal", front, 0.245108)
    schedules = ib.read_results("old", schedules=True).at[0, "schedule"]
    assert [[ib.evaluate(shop, own)[name] for name in names] for own in schedules] == front


def test_files_with_shifts_and_dates_open_whole(cli):
    shop, book = (
        ib.load(THIRD / "week.json"),
        ib.load(THIRD / "week.xlsx", mapping=FIRST / "mapping.toml"),
    )
    assert fingerprint(shop) == fingerprint(book) == "7643f5bb0aaa66fb937f33fd"
    for kind in ("json", "csv", "xlsx"):
        status, output, errors = cli("check", THIRD / "week.json", THIRD / f"week-plan.{kind}")
        assert (status, "makespan 3145 minutes" in output, errors) == (0, True, "")


def test_files_with_workers_and_vehicles_open_whole(cli):
    shop = ib.load(THIRD / "instance.json")
    assert shop.rules == {"transport", "downtime", "workers", "vehicles"}
    assert fingerprint(shop) == "3cd01a553b133e831366a1b0"
    for name in (THIRD / "schedule.json", THIRD / "schedule.csv", SECOND / "front.json"):
        assert cli("check", THIRD / "instance.json", name)[0] == 0
    with open_store(restore(FOURTH, Path("old"))) as store:
        (run,) = store.runs()
        assert store.instance(run.slot.instance) == shop
        schedule = store.schedule(run.slot.run)
    assert ib.check(shop, schedule) == []
    assert ib.evaluate(shop, schedule)["makespan"] == run.fields["makespan"] == 12.5
