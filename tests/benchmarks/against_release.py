"""Sets the searches' speed against that of another installation, such as the last release.

Usage: against_release.py OTHER_PYTHON [rates|compiling [METHOD]]

The two take turns, and each figure is the best of its rounds in CPU time. It only prints,
and needs Linux.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import Queue

from tabulate import tabulate

ROUNDS = 9
FULL = {"release": 0.2, "due": 1.5, "setups": 0.3, "max_weight": 4}
SHOPS = {
    "job shop": {"jobs": 20, "machines": 15, "operations": 15, "routing": 0},
    "flexible": {"jobs": 20, "machines": 10, "operations": 12, "routing": 0.3},
    "plans": {"jobs": 15, "machines": 10, "operations": 14, "sequence": 0.3, "process": 0.3},
    "10,000 operations": {"jobs": 500, "machines": 50, "operations": 20, "routing": 0.04},
    "set-ups": {"jobs": 20, "machines": 10, "operations": 10, **FULL},
    "every rule": {"jobs": 20, "machines": 10, "operations": 10, "transport": 0.2, "downtime": 0.1}
    | FULL,
}
FRONT = ["makespan", "workload"]
# A method, a shop, an objective, and about a third of a second's evaluations.
RUNS = [
    ("ipplega", "job shop", "makespan", 50_000),
    ("ipplega", "plans", "makespan", 80_000),
    ("ipplega", "set-ups", "tardiness", 40_000),
    ("ipplega", "every rule", "makespan", 30_000),
    ("annealing", "flexible", "makespan", 100_000),
    ("annealing", "plans", "flow-time", 80_000),
    ("annealing", "every rule", "tardiness", 40_000),
    ("random", "flexible", "makespan", 40_000),
    ("random", "set-ups", "tardiness", 30_000),
    ("memetic", "job shop", "makespan", 100_000),
    ("memetic", "flexible", "makespan", 100_000),
    ("memetic", "10,000 operations", "makespan", 60_000),
    ("memetic", "flexible", "flow-time", 300_000),
    ("memetic", "set-ups", "makespan", 500_000),
    ("memetic", "set-ups", "tardiness", 300_000),
    ("memetic", "every rule", "tardiness", 150_000),
    ("hybrid", "flexible", FRONT, 150_000),
]
COMPILED = [
    ("hybrid", "flexible", "makespan"),
    ("hybrid", "set-ups", "makespan"),
    ("hybrid", "flexible", FRONT),
    ("ipplega", "flexible", "makespan"),
    ("ipplega", "set-ups", "makespan"),
    ("random", "flexible", "makespan"),
]


def serve():
    """Answers each line of a run with its evaluations and CPU seconds. Both sides run this."""
    import ippsbench as ib
    from ippsbench.problem.generate import Recipe, generate

    for line in sys.stdin:
        method, shop, objective, evaluations = json.loads(line)
        instance = generate(Recipe(**SHOPS[shop]), 0, shop)
        started = time.process_time()
        terms = {"objective": objective, "evaluations": evaluations}
        # In so short a run, hybrid gives CP-SAT no turn on this front.
        result = ib.solve(instance, method, time_limit=3 if evaluations > 1 else 0.05, **terms)
        print(json.dumps([result.evaluations, time.process_time() - started]), flush=True)


def start(python, **variables):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([python, __file__, "--serve"], env=os.environ | variables, **pipes)


def ask(side, run):
    print(json.dumps(run), file=side.stdin, flush=True)
    return json.loads(side.stdout.readline())


def rates(pythons, runs):
    with start(pythons[0]) as other, start(pythons[1]) as own:
        for run in runs:
            rounds = [[ask(side, run) for side in (other, own)] for _ in range(ROUNDS)]
            best = [
                max(count / seconds for count, seconds in side)
                for side in zip(*rounds, strict=True)
            ]
            yield *run[:3], round(best[0]), round(best[1]), best[1] / best[0]


def first_run(pythons, cores, run):
    """The two share one core, since cores differ in their noise by more than releases do."""
    core = cores.get()
    with tempfile.TemporaryDirectory() as folder:
        sides = [start(python, IPPSBENCH_CACHE=f"{folder}/{n}") for n, python in enumerate(pythons)]
        for side in sides:
            os.sched_setaffinity(side.pid, {core})
            print(json.dumps([*run, 1]), file=side.stdin, flush=True)
        seconds = [json.loads(side.communicate()[0])[1] for side in sides]
    cores.put(core)
    return *run, *seconds, seconds[1] / seconds[0]


def compiling(pythons, runs):
    cores = Queue()
    for core in os.sched_getaffinity(0):
        cores.put(core)
    with ThreadPoolExecutor(cores.qsize()) as pool:
        return list(pool.map(partial(first_run, pythons, cores), runs))


def main(other, measure=None, method=None):
    for rows, runs, title in (
        (rates, RUNS, "Evaluations a second"),
        (compiling, COMPILED, "Seconds for a first run"),
    ):
        if measure in (None, rows.__name__):
            table = rows([other, sys.executable], [run for run in runs if method in (None, run[0])])
            header = ["method", "shop", "objective", "other", "this", "ratio"]
            print(title, tabulate(table, header, floatfmt=".2f"), sep="\n")


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main(*sys.argv[1:])
