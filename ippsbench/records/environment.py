"""The hardware and software that a run had."""

import hashlib
import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from ippsbench.processes import available_cores

_PACKAGES = (
    "ippsbench",
    "highspy",
    "moocore",
    "numba",
    "numpy",
    "ortools",
    "pulp",
    "pyjobshop",
    "pymoo",
)


@cache
def environment() -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    gigabytes = round(psutil.virtual_memory().total / 2**30)
    hardware = f"{_processor()}, {available_cores()} cores, {gigabytes} GiB, {platform.system()}"
    identity = f"{platform.node()} {_first_line('/etc/machine-id', '')} {hardware}"
    # A digest tells machines apart without putting a host name in published results.
    machine = hashlib.sha256(identity.encode()).hexdigest()[:12]
    return {"hardware": hardware, "machine": machine, "versions": versions}


def _processor() -> str:
    name = _first_line("/proc/cpuinfo", "model name").partition(":")[2].strip()
    return name or platform.processor() or platform.machine()


def _first_line(file: str, prefix: str) -> str:
    with suppress(OSError):
        lines = Path(file).read_text().splitlines()
        return next((line for line in lines if line.startswith(prefix)), "")
    return ""
