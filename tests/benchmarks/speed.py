"""Measures speed, scale and overhead for reports/benchmarks/speed. Takes over seven minutes."""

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
from experiments import how_it_was_run, write_page

import ippsbench as ib
from ippsbench.problem.generate import Recipe, generate
from ippsbench.records.environment import environment
from ippsbench.records.store import open_store
from ippsbench.reporting.document import Paragraph, Table, fixed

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
    yield "Seconds for run-all, starting with an empty cache", fixed(seconds, 0)
    fresh = {"IPPSBENCH_CACHE": str(folder / "fresh")}
    first = command("solve", "prob2-1", **fresh)[1]
    compiling = command("solve", "prob2-1", "--evaluations=1", **fresh)[1]
    warm = command("solve", "prob2-1", **fresh)[1]
    yield "Seconds for 'solve prob2-1', with a filled cache", fixed(warm, 1)
    yield "How many times longer that takes with an empty cache", fixed(first / warm, 1)
    yield "Seconds to compile the search, which is done once", fixed(compiling, 0)
    compiled, plain = evaluation_rate(), evaluation_rate(NUMBA_DISABLE_JIT="1")
    yield "Schedules that ipplega builds per second on prob2-4", fixed(compiled, 0)
    yield "How many times faster that is than without compilation", fixed(compiled / plain, 0)
    yield (
        "Milliseconds that a study spends on each run, besides solving",
        fixed(overhead_ms(folder), 1),
    )
    yield "Seconds for 'report --recheck' on 100,000 made-up runs", fixed(report_seconds(folder), 0)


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
        at_2 = [makespan for at, makespan in hybrid.trace if at <= 2] or ["n/a"]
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
    yield (
        "Schedules that the public Decoder builds per second on mk10, 300 at a time",
        fixed(ours, 0),
    )
    yield "That rate as a multiple of ipplega's own", fixed(ours / theirs)


def reading_rows(folder):
    for jobs in (100, 1000, 10_000):
        instance, row = generate(Recipe(jobs, 20, 10, routing=0.1), 0, "read"), [str(10 * jobs)]
        for suffix in ("fjs", "ipps", "json", "csv"):
            ib.save(instance, path := folder / f"read.{suffix}")
            started = time.perf_counter()
            ib.load(path)
            row.append(fixed(time.perf_counter() - started))
        yield row


def write(general, scale, full_shop, reading, machine):
    """The first four arguments are the rows of the tables."""
    last_columns = {
        "lower bound": "No schedule can be better than this.",
        "peak MB": "The most memory that the run used.",
    }
    scale_columns = {
        "operations": "",
        "first schedule, s": "The seconds until the first schedule.",
        "first makespan": "",
        "at 2 s": "The best makespan after 2 seconds.",
        "final": "The best makespan at the end.",
        **last_columns,
        "microseconds an iteration": (
            "The cost of one step of the search. It is the CPU time of a separate run of memetic, "
            "including its preparation and checking, divided by its number of steps."
        ),
    }
    full_columns = dict.fromkeys(("objective", "first schedule, s", "first value", "final"), "")
    blocks = [
        Paragraph(
            "This page measures how long ippsbench takes, and how that grows with the size of the "
            "shop. The searches are compiled on first use and kept in a cache, so some figures "
            "are given for an empty cache. Most figures come from one run, so expect them to vary."
        ),
        Table("Everyday tasks", ["measure", "measured"], general),
        Table.of(
            "The default method, hybrid, on larger and larger shops", scale_columns, scale
        )._replace(
            note="Each run has 10 s and 2 threads. The shops are generated, with a choice of 3 "
            "machines for each operation, and with sequence and process flexibility of 0.2."
        ),
        Table.of(
            "hybrid on a generated shop of 10,000 operations with every rule",
            full_columns | last_columns,
            full_shop,
        )._replace(note="The shop has release dates, due dates, set-ups, transport and downtime."),
        Table(
            "Seconds to read an instance, by file format",
            ["operations", "fjs", "ipps", "json", "csv"],
            reading,
        ),
        *how_it_was_run(
            "ippsbench fetch brandimarte && python tests/benchmarks/speed.py",
            [machine["hardware"]],
            machine["versions"],
        ),
    ]
    write_page("speed/index.md", "Speed and scale", blocks)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        general = [*figure_rows(folder), *decoder_rows()]
        others = [list(rows(folder)) for rows in (scale_rows, full_shop_rows, reading_rows)]
    write(general, *others, environment())


if __name__ == "__main__":
    main()
