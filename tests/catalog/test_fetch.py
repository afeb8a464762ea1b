import dataclasses
import functools
import hashlib
import http.server
import json
import shutil
import socket
import threading
from pathlib import Path
from unittest.mock import Mock

import pytest

from ippsbench.catalog import suites
from support.commands import results
from support.studies import table_rows

SHOP = b"2 2 1.5\n2 2 1 3 2 4 1 2 5\n1 1 1 2\n"
BOUNDS = json.dumps([{"instance": "toy01", "lower_bound": 7, "upper_bound": 10}]).encode()


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A suite of our own, in a folder laid out like the real source."""
    folder = tmp_path / "mirror/owner/repo/abc"
    folder.mkdir(parents=True)
    pins = {}
    for name, content in {"a.txt": SHOP, "bks.json": BOUNDS}.items():
        (folder / name).write_bytes(content)
        pins[name] = suites.Pin(name, hashlib.sha256(content).hexdigest())
    members = [suites.Member("toy01", pins["a.txt"], None)]
    toy = suites.Suite(
        "toy", "The tests", "CC0", "owner/repo", "abc", "fjs", pins["bks.json"], members
    )
    monkeypatch.setitem(suites.suites(), "toy", toy)
    return folder


@pytest.fixture
def pauses(monkeypatch):
    asked = []
    monkeypatch.setattr("ippsbench.catalog.download.time", Mock(sleep=asked.append))
    return asked


@pytest.fixture
def mishaps():
    """What the server does to the next requests: "drop", "cut", or a status with Retry-After."""
    return []


@pytest.fixture
def address(mirror, mishaps, monkeypatch):
    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            if not mishaps:
                return super().do_GET()
            if (mishap := mishaps.pop(0)) != "drop":
                status, wait = (200, None) if mishap == "cut" else mishap
                self.send_response(status)
                self.send_header(*(("Retry-After", wait) if wait else ("Content-Length", "999")))
                self.end_headers()

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(Handler, directory=mirror.parents[2])
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_fetched_instance_works_by_name_and_stays_cached(cli, mirror, address):
    assert "ippsbench fetch toy" in cli("info", "toy01")[2]
    status, output, _ = cli("fetch", "toy", "--from", address)
    assert (status, output) == (0, "toy: 1 of 1 by The tests, from owner/repo (CC0)\n")
    shutil.rmtree(mirror)
    assert cli("fetch", "toy", "--from", address)[0] == 0
    assert json.loads(cli("info", "toy01", "--json")[1])["best_known"] == 10


@pytest.mark.parametrize(
    ("damage", "message"), [(lambda p: p.write_text("x"), "checksum"), (Path.unlink, "404")]
)
def test_a_wrong_or_missing_file_is_not_kept(cli, mirror, address, damage, message):
    damage(mirror / "a.txt")
    status, _, errors = cli("fetch", "toy", "--from", address)
    assert (status, cli("info", "toy01")[0]) == (2, 2)
    assert message in errors


@pytest.mark.parametrize(
    ("trouble", "waited", "status"),
    [
        (["drop", "cut", (502, None)], [0.5, 1, 2], 0),
        ([(429, "7"), (503, "soon")], [7, 1], 0),
        ([(429, "Fri, 01 Jan 2100 00:00:00 GMT")], [], 2),
        ([(503, None)] * 5, [0.5, 1, 2, 4], 2),
        ([(200, "no length")] * 2, [0.5, 1], 0),
        ([(404, None)], [], 2),
    ],
)
def test_passing_trouble_is_waited_out(cli, address, mishaps, pauses, trouble, waited, status):
    mishaps += trouble
    assert (cli("fetch", "toy", "--from", address)[0], pauses) == (status, waited)


def test_a_users_wrong_bound_is_blamed_on_its_row_and_hides_no_right_one(cli, mirror):
    cli("fetch", "toy", "--from", mirror)
    Path("mine.csv").write_text("instance,lower_bound,best_known\ntoy01,9,\ntoy01,,3\n")
    errors = cli("run", "toy01", "--methods=cpsat", "--bounds=mine.csv", "--out=o", "--figures=0")[
        2
    ]
    assert "the bound 9 is recorded (mine.csv, line 2)" in errors
    assert "value 3 of toy01 (mine.csv, line 3) is below" in errors
    assert (results("o")[0]["best_known"], results("o")[0]["gap"]) == ("10", "0")


def test_newer_values_stand_in_for_the_pinned_ones(cli, data):
    cli("fetch", "brandimarte", "behnke", "--from", data)
    facts = json.loads(cli("info", "mk13", "--json")[1])
    assert (facts["best_known"], facts["recorded_lower_bound"]) == (383, 383)
    assert facts["best_known_source"] == "ToukoUrsin/fjsplib-bounds-evidence, November 2026"
    assert "quoted with no schedule" in cli("info", "behnke35")[1]


def test_offline_it_says_what_to_do(cli, mirror, pauses, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        status, _, errors = cli(
            "fetch", "toy", "--from", f"http://127.0.0.1:{unheard.getsockname()[1]}"
        )
    assert status == 2
    assert "offline, pass --from" in errors


def test_bounds_attach_by_content_and_a_record_is_flagged(cli, mirror):
    cli("fetch", "toy", "--from", mirror)
    Path("renamed.fjs").write_bytes(SHOP.replace(b" ", b"\t "))
    Path("toy01.txt").write_bytes(SHOP.replace(b"5\n1", b"6\n1"))
    output = cli("run", "renamed.fjs", "toy01.txt", "--methods=cpsat", "--out=o", "--figures=0")[1]
    renamed, namesake = results("o")
    assert [renamed[k] for k in ("best_known", "deviation", "gap", "flag")] == [
        "10",
        "-20",
        "0",
        "record",
    ]
    assert (namesake["best_known"], namesake["deviation"]) == ("", "")
    assert "New record" in output


def test_every_suite_is_pinned():
    sizes = {name: len(suite.members) for name, suite in suites.suites().items()}
    assert (sizes["kim"], sizes["hurink-vdata"], sum(sizes.values())) == (24, 66, 2068)


def test_the_real_suites_match_their_pins_and_bounds(cli, data):
    assert cli("fetch", "kim", "brandimarte", "dauzere", "--from", data)[0] == 0
    copy = data / "fjsp-instances/brandimarte/mk06.txt"
    for name, best in {"kim02": 343, "dauzere/01a": 2505, "mk10": 193, copy: 57}.items():
        assert json.loads(cli("info", name, "--json")[1])["best_known"] == best


def test_one_command_fetches_everything_that_a_run_lacks(cli):
    status, _, errors = cli("run", "and-or", "prob1-1", "dmu41", "--methods=greedy", "--out=out")
    assert status == 2
    assert "run 'ippsbench fetch and-or dmu'" in errors
    assert not Path("out").exists()


def test_a_run_is_ranked_beside_published_engines(cli, mirror, monkeypatch):
    engines = []
    for engine, value in (("CP-SAT 9.15", None), ("CP Optimizer 22.1.1", 9)):
        sides = {"ub": {"value": value, "hardware": "their laptop"}, "lb": {"value": 7}}
        (mirror / engine).write_text(content := json.dumps([{"instance": "toy01", **sides}]))
        engines.append((engine, suites.Pin(engine, hashlib.sha256(content.encode()).hexdigest())))
    absent = "OptalCP 2026.4.0", suites.Pin("absent", "0")
    toy = dataclasses.replace(suites.suites()["toy"], results=(*engines, absent))
    monkeypatch.setitem(suites.suites(), "toy", toy)
    status, _, errors = cli("fetch", "toy", "--from", mirror)
    assert (status, "reports will lack these published results" in errors) == (0, True)
    assert cli("run", "toy", "--methods=cpsat", "--out=out", "--figures=0")[0] == 0
    ranking = [row for row in table_rows(Path("out/engines.md")) if len(row) == 7][1:]
    assert [(row[0], row[1], row[3], row[4]) for row in ranking] == [
        ("cpsat", "1.00", "1", "0"),
        ("CP Optimizer 22.1.1 (published)", "2.00", "0", "0"),
        ("CP-SAT 9.15 (published)", "3.00", "0", "1"),
    ]
    assert ranking[1][5:] == ["600 s, 4 cores", "their laptop"]
