"""Counting cores, and measuring and ending whole process trees."""

import itertools
import math
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil


def available_cores() -> int:
    """The cores that this process may use, with affinity and a container's quota allowed for."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min([cores, *cpu_quotas()])


def cpu_quotas(root: Path = Path("/")) -> Iterator[int]:
    """The whole cores allowed by each control group, v1 or v2, that this process lies within."""
    groups = {Path()}
    with suppress(OSError, ValueError, IndexError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = Path(path.lstrip("/"))
                groups |= {group, *group.parents}
    version_1 = "cpu.cfs_quota_us", "cpu.cfs_period_us"
    mounts: dict[str, tuple[str, ...]] = {"": ("cpu.max",)}
    mounts |= dict.fromkeys(("cpu", "cpu,cpuacct", "cpuacct,cpu"), version_1)
    for (mount, files), group in itertools.product(mounts.items(), groups):
        folder = root / "sys/fs/cgroup" / mount / group
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((folder / f).read_text() for f in files).split())
            if quota > 0 and period > 0:
                yield math.ceil(quota / period)


def thread_limits(threads: int) -> dict[str, str]:
    """Variables that keep numerical libraries from taking every core."""
    return {f"{library}_NUM_THREADS": str(threads) for library in ("OMP", "OPENBLAS", "MKL")}


def _tree(pid: int) -> list[psutil.Process]:
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def kill_tree(pid: int) -> None:
    for process in _tree(pid):
        with suppress(psutil.Error):
            process.kill()


def tree_memory(pid: int) -> int:
    """Resident bytes."""
    total = 0
    for process in _tree(pid):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def reset_peak_memory() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_memory() -> int:
    """This process's peak since the last reset where the system keeps one, else its size now."""
    with suppress(OSError, IndexError):
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return int(psutil.Process().memory_info().rss)


def cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
