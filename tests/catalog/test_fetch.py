import functools
import hashlib
import http.server
import json
import shutil
import socket
import threading
from pathlib import Path

import pytest

from ippsbench.catalog import suites
from support.commands import results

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
def address(mirror, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=mirror.parents[2])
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


def test_offline_it_says_what_to_do(cli, mirror, monkeypatch):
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
    assert (sizes["kim"], sizes["hurink-vdata"], sum(sizes.values())) == (24, 66, 599)


def test_the_real_suites_match_their_pins_and_bounds(cli, data):
    assert cli("fetch", "kim", "brandimarte", "dauzere", "--from", data)[0] == 0
    copy = data / "fjsp-instances/brandimarte/mk06.txt"
    for name, best in {"kim02": 343, "dauzere/01a": 2505, "mk10": 193, copy: 57}.items():
        assert json.loads(cli("info", name, "--json")[1])["best_known"] == best
