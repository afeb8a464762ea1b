"""A kernel runs whatever has happened to its cache."""

import os
import resource
import subprocess
import sys

import pytest

from support.marks import slow

PROGRAM = """
from ippsbench_heuristics.jit import kernel

@kernel
def double(number):
    return 2 * number

print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.fixture
def launch(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)

    def run(**options):
        environment = os.environ | {"IPPSBENCH_CACHE": str(tmp_path / "cache")}
        command = [sys.executable, "-B", tmp_path / "program.py"]
        return subprocess.check_output(command, env=environment, text=True, **options).split()

    return run


def flip_a_bit(content):
    return content[:999] + bytes([content[999] ^ 1]) + content[1000:]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [slow("nbi", lambda _: b""), slow("nbc", lambda b: b[:99]), ("nbc", flip_a_bit)],
)
def test_a_damaged_entry_is_compiled_again_and_mended(launch, tmp_path, suffix, damage):
    launch()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [launch(), launch()] == [["42", "0"], ["42", "1"]]


def test_a_cache_that_cannot_be_written_only_costs_time(launch):
    def full_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    assert launch(preexec_fn=full_disk) == ["42", "0"]
