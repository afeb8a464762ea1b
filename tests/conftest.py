import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ippsbench.cache import cache_folder
from ippsbench.cli.main import main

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
