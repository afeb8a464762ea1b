"""Measures speed, scale and overhead for reports/benchmarks/speed. Takes about five minutes."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np

import ippsbench as ib
from ippsbench.formats.text.files import write_file
from ippsbench.problem.generate import Recipe, generate
from ippsbench.records.environment import environment
from ippsbench.records.store import open_store
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table, fixed
from ippsbench.reporting.writers.markdown import page_markdown

sys.path.append(str(Path(__file__).parents[1]))
from support.studies import one_operation, record, write_store


def command(*words, **variables):
    """The program's output, and the wall time that it took."""
    started, line = time.perf_counter(), [sys.executable, "-m", "ippsbench", *map(str, words)]
    output = subprocess.check_output(line, env=os.environ | variables, stderr=subprocess.DEVNULL)
    return output, time.perf_counter() - started


def evaluation_rate(**variables):
    words = "solve prob2-4 --method=ipplega --threads=1 --time-limit=10 --param=population=150"
    result = json.loads(command(*words.split(), "--json", **variables)[0])
    return result["evaluations"] / result["seconds"]


def overhead_ms(folder):
    """The slope between a short and a long study, less the time inside the runs."""
    outside = []
    for seeds in (20, 520):
        out = folder / f"overhead-{seeds}"
        words = "run", "prob1-1", "--methods=greedy", "--jobs=1", "--figures=0", "--out", out
        wall = command(*words, "--seeds", seeds)[1]
        rows = csv.DictReader((out / "results.csv").read_text().splitlines())
        outside.append(wall - sum(float(row["seconds"]) for row in rows))
    return 1000 * (outside[1] - outside[0]) / 500


def report_seconds(folder):
    """On synthetic records: 500 instances, 10 methods, 20 seeds, traces of 10 points."""
    records = []
    for number in range(500):
        instance = one_operation(f"i{number}", 100 + number)
        for method in range(10):
            for seed in range(20):
                end = 100 + number + (number * method + seed) % 7
                trace = [(0.5 * step + 0.01 * method, end + 9 - step) for step in range(10)]
                records.append(record(instance, f"m{method}", seed, trace))
    return command("report", write_store(folder / "many", records), "--recheck")[1]


def figure_rows(folder):
    cold = {"IPPSBENCH_CACHE": str(folder / "cold"), "MPLCONFIGDIR": str(folder / "fonts")}
    seconds = command("run-all", "--out", folder / "paper", **cold)[1]
    yield "run-all from a cold cache, seconds", "under 180", fixed(seconds, 0)
    fresh = {"IPPSBENCH_CACHE": str(folder / "fresh")}
    first = command("solve", "prob2-1", **fresh)[1]
    compiling = command("solve", "prob2-1", "--evaluations=1", **fresh)[1]
    warm = command("solve", "prob2-1", **fresh)[1]
    yield "solve prob2-1 with a warm cache, seconds", "", fixed(warm, 1)
    yield "the same with a cold cache, as a multiple", "at most 3", fixed(first / warm, 1)
    yield "compiling the search, seconds", "", fixed(compiling, 0)
    compiled, plain = evaluation_rate(), evaluation_rate(NUMBA_DISABLE_JIT="1")
    yield "ipplega on prob2-4, decoded schedules a second", "100000", fixed(compiled, 0)
    yield (
        "the same, as a multiple of the rate with compilation off",
        "50",
        fixed(compiled / plain, 0),
    )
    yield "harness overhead, milliseconds a run", "under 50", fixed(overhead_ms(folder), 1)
    yield (
        "report --recheck on 100,000 synthetic runs, seconds",
        "",
        fixed(report_seconds(folder), 0),
    )


def scale_rows(folder):
    for jobs, machines, operations in ((10, 10, 10), (50, 20, 20), (500, 50, 20), (5000, 50, 20)):
        recipe = Recipe(jobs, machines, operations, 2 / (machines - 1), sequence=0.2, process=0.2)
        path = folder / f"scale-{jobs}.json"
        ib.save(generate(recipe, 0, path.stem), path)
        words = "--methods=hybrid,memetic", "--threads=2", "--figures=0"
        command("run", path, *words, "--out", path.with_suffix(""))
        with open_store(path.with_suffix("")) as store:
            hybrid, memetic = store.runs()
        iteration = 1e6 * memetic.fields["cpu_seconds"] / memetic.fields["evaluations"]
        at_2 = [makespan for at, makespan in hybrid.trace if at <= 2] or [None]
        makespans = hybrid.trace[0][1], at_2[-1], hybrid.trace[-1][1], hybrid.fields["lower_bound"]
        costs = fixed(hybrid.fields["peak_memory_mb"], 0), fixed(iteration, 1)
        yield [str(jobs * operations), fixed(hybrid.trace[0][0]), *map(str, makespans), *costs]


def full_shop_rows(folder):
    rules = {"release": 0.3, "due": 3, "setups": 0.3, "transport": 0.2, "downtime": 0.05}
    recipe = Recipe(500, 50, 20, 2 / 49, 0.2, 0.2, families=20, max_weight=4, max_rate=3, **rules)
    ib.save(generate(recipe, 0, "large"), path := folder / "large.json")
    for objective in ("makespan", "tardiness"):
        words = "--methods=hybrid", "--threads=2", "--figures=0", "--objective", objective
        command("run", path, *words, "--out", folder / objective)
        with open_store(folder / objective) as store:
            (done,) = store.runs()
        (at, first), fields = done.trace[0], done.fields
        values = first, fields["value"], fields["lower_bound"]
        yield [objective, fixed(at), *map(str, values), fixed(fields["peak_memory_mb"], 0)]


def decoder_rows():
    """Turn by turn in one process, with the median of three."""
    instance, rates = ib.load("mk10"), []
    decoder = ib.Decoder(instance)
    keys = np.random.default_rng(0).random((300, decoder.size))
    for seed in range(3):
        result = ib.solve(instance, "ipplega", time_limit=1, seed=seed)
        seconds = timeit.timeit(lambda: decoder.evaluate(keys), number=300)
        rates.append((300 * len(keys) / seconds, result.evaluations / result.seconds))
    ours, theirs = np.median(rates, axis=0)
    yield "Decoder on mk10, rows a second in batches of 300", "", fixed(ours, 0)
    yield "the same, as a multiple of ipplega's evaluations", "at least 0.5", fixed(ours / theirs)


def reading_rows(folder):
    for jobs in (100, 1000, 10_000):
        instance, row = generate(Recipe(jobs, 20, 10, routing=0.1), 0, "read"), [str(10 * jobs)]
        for suffix in ("fjs", "ipps", "json", "csv"):
            ib.save(instance, path := folder / f"read.{suffix}")
            started = time.perf_counter()
            ib.load(path)
            row.append(fixed(time.perf_counter() - started))
        yield row


def main():
    scale = ["operations", "first schedule, s", "first makespan", "at 2 s", "final", "lower bound"]
    scale += ["peak MB", "microseconds an iteration"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        blocks = [
            Table(
                "Speed", ["measure", "target", "measured"], [*figure_rows(folder), *decoder_rows()]
            ),
            Table("Scale of hybrid: 10 s, 2 threads", scale, list(scale_rows(folder))),
            Paragraph(
                "The instances are generated, with 3 machines an operation and sequence and "
                "process flexibility 0.2. The targets at 10,000 operations are a schedule in 2 "
                "s, improvement after that, and under 1 GB; at 100,000, a schedule in 1.5 s and "
                "an iteration of at most 3 times that at 10,000. The time of an iteration is the "
                "CPU time of a memetic run, set-up and checking included, over its iterations."
            ),
            Table(
                "hybrid on a generated shop of 10,000 operations with every rule",
                [
                    "objective",
                    "first schedule, s",
                    "first value",
                    "final",
                    "lower bound",
                    "peak MB",
                ],
                list(full_shop_rows(folder)),
                {"peak MB": "The targets are a schedule in 3 s, improvement, and under 1 GB."},
            ),
            Table(
                "Seconds to read a file",
                ["operations", "fjs", "ipps", "json", "csv"],
                list(reading_rows(folder)),
            ),
            Command("ippsbench fetch brandimarte && python tests/benchmarks/speed.py"),
        ]
    versions = ", ".join(f"{k} {v}" for k, v in environment()["versions"].items())
    blocks.append(Bullets([environment()["hardware"], versions]))
    write_file(
        Path("reports/benchmarks/speed/index.md"),
        page_markdown(Page("", "Speed and scale", blocks)),
    )


if __name__ == "__main__":
    main()
