"""Measures hybrid on generated shops with shifts, and what breaks cost an iteration.

Usage: shifts.py
"""

from dataclasses import replace
from statistics import median

from experiments import how_it_was_run, write_page
from resources import SECONDS, SEED, THREADS, measure

import ippsbench as ib
from ippsbench.problem.generate import Recipe, generate
from ippsbench.records.environment import environment
from ippsbench.reporting.document import Paragraph, Table

ROUNDS = 3
RULES = "least-waste", "mwkr", "mopnr", "atcs", "greedy", "spt", "fifo", "edd", "atc"
# A method, operations, an objective, and about a third of a second's evaluations.
ITERATIONS = [
    ("memetic", 100, "makespan", 150_000),
    ("memetic", 100, "tardiness", 150_000),
    ("memetic", 2000, "makespan", 20_000),
    ("memetic", 2000, "tardiness", 20_000),
    ("ipplega", 100, "makespan", 20_000),
    ("random", 2000, "makespan", 2000),
]


def shop_of(operations, due=10):
    machines = max(6, min(operations // 100, 50))
    recipe = Recipe(
        operations // 10,
        machines,
        10,
        routing=2 / (machines - 1),
        release=0.5,
        due=due,
        max_weight=4,
        setups=0.4,
        workers=3 * machines // 2,
        skills=min(0.5, 4 / machines),
        shifts=True,
    )
    return generate(recipe, SEED, "shifts")


def quality_row(operations, objective):
    own = measure(shop_of(operations), objective, RULES)[0]
    gain, bound = 100 - 100 * own["value"] / own["rule_value"], own["lower_bound"] / own["value"]
    return [
        f"{operations:,}",
        objective,
        str(own["first_seconds"]),
        f"{gain:.1f}",
        f"{100 * bound:.0f}",
    ]


def seconds_each(shop, method, objective, evaluations):
    """The difference of two runs leaves out the time to start."""
    short, long = (
        ib.solve(shop, method, objective=objective, evaluations=count, time_limit=60)
        for count in (evaluations, 3 * evaluations)
    )
    return (long.seconds - short.seconds) / (long.evaluations - short.evaluations)


def cost_row(method, operations, objective, evaluations):
    shop = shop_of(operations, due=2)
    shops = shop, replace(shop, repeating_breaks={})
    rounds = [
        [seconds_each(s, method, objective, evaluations) for s in shops] for _ in range(ROUNDS)
    ]
    paused, plain = map(median, zip(*rounds, strict=True))
    figures = f"{1e6 * plain:.1f}", f"{1e6 * paused:.1f}", f"{paused / plain:.1f}"
    return [method, f"{operations:,}", objective, *figures]


def main():
    quality = [quality_row(n, o) for n in (2000, 10_000) for o in ("makespan", "tardiness")]
    meanings = {
        "gain %": f"How far it ended below the best of {', '.join(RULES)}.",
        "bound %": "Its lower bound, as a share of its value.",
    }
    machine = environment()
    blocks = [
        Paragraph(
            "These shops come from the generator, with changeovers, release dates and three "
            "workers for every two machines. Machines work two shifts from Monday to Friday, and "
            f"each worker one of them. hybrid ran once, for {SECONDS} s on {THREADS} threads."
        ),
        Table(
            "hybrid with shifts",
            ["operations", "objective", "first schedule s", *meanings],
            quality,
            meanings,
        ),
        Paragraph(
            "For the cost of an iteration, each shop was also solved without its breaks. Each "
            f"figure is the median of {ROUNDS} rounds on one thread, in microseconds."
        ),
        Table(
            "The cost of an iteration",
            ["method", "operations", "objective", "without breaks", "with breaks", "ratio"],
            [cost_row(*case) for case in ITERATIONS],
        ),
        *how_it_was_run(
            "python tests/benchmarks/shifts.py", [machine["hardware"]], machine["versions"]
        ),
    ]
    write_page("shifts/index.md", "Shifts", blocks)


if __name__ == "__main__":
    main()
