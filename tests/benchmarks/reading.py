"""Times `ippsbench.load` on large made-up tables.

    python tests/benchmarks/reading.py [--checkout DIR] [--repeats N] [CASE...]

Each load runs in a new process, on the code in DIR (by default, this checkout). The figure is the
least CPU time of the repeats, with the imports that the first load triggers.
"""

import argparse
import csv
import random
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

ROWS = 100_000
SIDE = 1_000


def long_rows(options, count=ROWS):
    """A row per option, for jobs of ten operations with that many options each."""
    draw = random.Random(0)
    rows = [["job", "operation", "machine", "time"]]
    for step in range(count // options):
        for machine in draw.sample(range(1, 51), options):
            rows.append([f"J{step // 10 + 1}", step % 10 + 1, f"M{machine}", draw.randint(1, 98)])
    return rows


def matrix_rows(corner, labels, tops):
    """`labels` holds the first cells of each row."""
    draw = random.Random(0)
    times = range(1, 99)
    return [[*corner, *tops], *([*label, *draw.choices(times, k=len(tops))] for label in labels)]


def names(prefix, count):
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def write_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def long_csv(folder):
    return write_csv(folder / "shop.csv", long_rows(options=1))


def flexible_csv(folder):
    return write_csv(folder / "shop.csv", long_rows(options=4))


def long_xlsx(folder):
    import openpyxl

    book = openpyxl.Workbook()
    for row in long_rows(options=1):
        book.active.append(row)
    book.save(folder / "shop.xlsx")
    return folder / "shop.xlsx"


def shop_with_matrix(folder, kind, side):
    """Each job has one operation. Set-ups are those of one machine, and trips join many."""
    jobs = names("J", side)
    machines = ["M1"] * side if kind == "setups" else names("M", side)
    steps = [[job, 1, machine, 5] for job, machine in zip(jobs, machines, strict=True)]
    tops = jobs if kind == "setups" else machines
    write_csv(folder / f"shop.{kind}.csv", matrix_rows(["from"], [[top] for top in tops], tops))
    return write_csv(folder / "shop.csv", [["job", "operation", "machine", "time"], *steps])


def setup_matrix(folder):
    return shop_with_matrix(folder, "setups", SIDE)


def transport_matrix(folder):
    return shop_with_matrix(folder, "transport", SIDE)


def wide_table(folder):
    """An operation on each row, with a time on each machine."""
    labels = [[f"J{row // 10 + 1}", row % 10 + 1] for row in range(SIDE)]
    rows = matrix_rows(["job", "operation"], labels, names("M", SIDE))
    return write_csv(folder / "shop.csv", rows)


def flow_shop_past_limit(folder):
    """A job on each row, which makes a million operations. The time is that until it is refused."""
    labels = [[job] for job in names("job ", SIDE)]
    return write_csv(folder / "shop.csv", matrix_rows(["job"], labels, names("M", SIDE)))


CASES = {
    make.__name__: make
    for make in (
        long_csv,
        flexible_csv,
        long_xlsx,
        setup_matrix,
        transport_matrix,
        wide_table,
        flow_shop_past_limit,
    )
}


def time_load(path):
    """The CPU seconds that one load takes in this process, and how it ended."""
    import ippsbench

    with warnings.catch_warnings(action="ignore"):
        start = time.process_time()
        try:
            outcome = f"{len(ippsbench.load(path).jobs):,} jobs"
        except ippsbench.InputError as error:
            outcome = f"refused: {str(error).rpartition(': ')[2]}"
        return time.process_time() - start, outcome


def time_checkout(checkout, path):
    """As `time_load`, in a new process that imports ippsbench from that checkout."""
    command = [sys.executable, __file__, "--checkout", str(checkout), "--load", str(path)]
    seconds, outcome = subprocess.check_output(command, text=True).strip().split(" ", 1)
    return float(seconds), outcome


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--checkout", type=Path, default=Path(__file__).parents[2])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--load", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    checkout = arguments.checkout.resolve()
    if not (checkout / "ippsbench").is_dir():
        parser.error(f"{checkout} is not a checkout of ippsbench")
    if strangers := [name for name in arguments.cases if name not in CASES]:
        parser.error(f"there is no case {strangers[0]}")
    if arguments.load:
        sys.path.insert(0, str(checkout))
        print(*time_load(arguments.load))
        return
    for name in arguments.cases or CASES:
        with tempfile.TemporaryDirectory() as folder:
            path = CASES[name](Path(folder))
            seconds, outcome = min(time_checkout(checkout, path) for _ in range(arguments.repeats))
        print(f"{name:22}{seconds:8.2f} s  {outcome}", flush=True)


if __name__ == "__main__":
    main()
