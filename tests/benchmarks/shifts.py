"""Measures hybrid on generated shops with shifts, and what breaks cost an iteration.

Usage: shifts.py
"""

from dataclasses import replace
from statistics import median
from timeit import timeit

import numpy as np
from experiments import how_it_was_run, write_page
from resources import SECONDS, SEED, THREADS, measure

import ippsbench as ib
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import Objective
from ippsbench.records.environment import environment
from ippsbench.reporting.document import Paragraph, Table
from ippsbench_heuristics.dispatching.dispatcher import Dispatcher, ShopFacts
from ippsbench_heuristics.dispatching.least_waste import default_scoring
from ippsbench_heuristics.engine.rules import build_rules
from ippsbench_heuristics.engine.shop import build_shop
from ippsbench_heuristics.memetic.whole_annealer import WholeAnnealer

ROUNDS, STEPS = 9, 10_000
OBJECTIVES = "makespan", "tardiness"
RULES = "least-waste", "mwkr", "mopnr", "atcs", "greedy", "spt", "fifo", "edd", "atc"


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


def iterations(shop, objective):
    """For each kind, a function that does some of them, and how many."""
    graph, goal, rng = shop.graph, Objective(shop, objective), np.random.default_rng(SEED)
    facts = ShopFacts(graph, build_shop(graph), build_rules(graph))
    dispatcher, scoring = Dispatcher(facts, goal), default_scoring(facts, goal)
    dispatcher.run(scoring)
    annealer = WholeAnnealer(facts, goal, ib.Budget(SECONDS, 1, 2 * ROUNDS * STEPS), rng)
    annealer.begin(dispatcher.solution(), 1.0)
    decoder = ib.Decoder(shop, objective)
    keys = rng.random((100_000 // graph.size, decoder.size))
    return {
        "a step of annealing": (lambda: annealer.advance(STEPS, 0), STEPS),
        "a pass of dispatching": (lambda: dispatcher.run(scoring), 1),
        "a row of the decoder": (lambda: decoder.evaluate(keys), len(keys)),
    }


def cost_rows(operations, objective):
    shop = shop_of(operations, due=2)
    both = [iterations(own, objective) for own in (replace(shop, repeating_breaks={}), shop)]
    for kind in both[0]:
        rounds = [
            [1e6 * timeit(own[kind][0], number=1) / own[kind][1] for own in both]
            for _ in range(ROUNDS)
        ]
        plain, paused = map(median, zip(*rounds, strict=True))
        figures = f"{plain:.1f}", f"{paused:.1f}", f"{paused / plain:.1f}"
        yield [kind, f"{operations:,}", objective, *figures]


def main():
    quality = [quality_row(n, o) for n in (2000, 10_000) for o in OBJECTIVES]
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
            "The gains are large, but none of the rules was designed for shifts, and the search "
            "was tuned on shops from this generator. The bounds on tardiness are too weak to say "
            "how far a plan is from the best."
        ),
        Paragraph(
            "For the cost of an iteration, shops with tighter due dates were timed with and "
            "without their breaks. Each "
            f"figure is the median of {ROUNDS} rounds on one thread, in microseconds."
        ),
        Table(
            "The cost of an iteration",
            ["iteration", "operations", "objective", "without breaks", "with breaks", "ratio"],
            sorted(row for n in (100, 2000) for o in OBJECTIVES for row in cost_rows(n, o)),
        ),
        *how_it_was_run(
            "python tests/benchmarks/shifts.py", [machine["hardware"]], machine["versions"]
        ),
    ]
    write_page("shifts/index.md", "Shifts", blocks)


if __name__ == "__main__":
    main()
