import gc
import os
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from ippsbench.cache import cache_folder
from ippsbench.cli.main import main
from ippsbench.reporting.document import Bullets, Page
from support.marks import GENETIC, GENETIC_METHODS, LOCAL_SEARCH, LOCAL_SEARCH_METHODS

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=1000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
# The tests start hundreds of processes, and each would otherwise compile all the sources.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# As in a worker. Numba's compiler makes millions of objects, which are slow to keep walking.
gc.set_threshold(200_000)

TESTS = Path(__file__).parent
_GENETIC = ("heuristics/engine", "heuristics/ipplega", "heuristics/random_keys", "test_decoder.py")
_LOCAL_SEARCH = ("agreement/test_fronts.py", "benchmarks", "heuristics")
_LEFT_OUT = pytest.StashKey[int]()


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the tests marked as slow too")


def pytest_itemcollected(item):
    """Tests that need the same kernels run in one process, so that each is compiled only once."""
    path = item.path.relative_to(TESTS).as_posix()
    method = item.callspec.params.get("method") if hasattr(item, "callspec") else None
    if item.get_closest_marker("xdist_group"):
        return
    if method in GENETIC_METHODS or path.startswith(_GENETIC):
        item.add_marker(GENETIC)
    elif method in LOCAL_SEARCH_METHODS or path.startswith(_LOCAL_SEARCH):
        item.add_marker(LOCAL_SEARCH)


def pytest_collection_modifyitems(config, items):
    slow = [item for item in items if item.get_closest_marker("slow")]
    if slow and not config.getoption("slow"):
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
        config.hook.pytest_deselected(items=slow)
        config.stash[_LEFT_OUT] = getattr(config, "workeroutput", {})["left_out"] = len(slow)


def pytest_testnodedown(node):
    node.config.stash[_LEFT_OUT] = getattr(node, "workeroutput", {}).get("left_out", 0)


def pytest_terminal_summary(terminalreporter, config):
    if count := config.stash.get(_LEFT_OUT, 0):
        terminalreporter.write_line(f"Slow tests left out: {count}. Add --slow to include them.")


def _kernel_folder():
    folder = cache_folder() / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(tempfile.mkdtemp())
    return folder


KERNELS = _kernel_folder()


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    """Each test starts with nothing fetched, but compiled kernels are shared."""
    folder = tmp_path_factory.mktemp("cache")
    (folder / "kernels").symlink_to(KERNELS)
    monkeypatch.setenv("IPPSBENCH_CACHE", str(folder))
    # A fetch that forgot its source must fail here rather than reach the network.
    monkeypatch.setenv("IPPSBENCH_MIRROR", str(folder / "no-mirror"))
    return folder


@pytest.fixture(autouse=True)
def blank_report_figures(request, monkeypatch):
    """A report's figures are built but saved blank, as drawing them is half of a small study."""
    from ippsbench.reporting import build

    def report_pages(*arguments, real=build.report_pages):
        from matplotlib.figure import Figure

        save = Figure.savefig
        with patch.object(Figure, "savefig", lambda _, *a, **k: save(Figure((1, 1)), *a, **k)):
            return real(*arguments)

    if not request.node.get_closest_marker("real_figures"):
        monkeypatch.setattr(build, "report_pages", report_pages)


@pytest.fixture
def results_only(blank_report_figures, monkeypatch):
    """Studies write results.csv and an empty index page, for tests that read no report."""
    index = Page("index", "Results", [Bullets([])])
    monkeypatch.setattr("ippsbench.reporting.build.report_pages", lambda *_: ([index], {}))


@pytest.fixture
def data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public benchmark files are not in ../shared/data")
    return folder


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs a command in a scratch folder and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        capfd.readouterr()
        status = main([str(word) for word in words])
        return (status, *capfd.readouterr())

    return run
