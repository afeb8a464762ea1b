"""Counting cores, and measuring and ending whole process trees."""

import math
import os
import time
from contextlib import suppress
from pathlib import Path

import psutil


def available_cores() -> int:
    """The cores that this process may use, with affinity and a container's quota allowed for."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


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
