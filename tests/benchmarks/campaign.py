"""Sets the methods against brute force on wild small shops, for reports/benchmarks/campaigns.

Usage: campaign.py classic|full|resources|breaks|fronts [COUNT [FIRST_SEED [PROCESSES]]]
It exits with 1 if anything untrue was said.
"""

import random
import sys
from collections import Counter, defaultdict
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from experiments import how_it_was_run, write_page
from tqdm import tqdm

from ippsbench import solve
from ippsbench.problem.objectives import OBJECTIVES
from ippsbench.records.environment import environment
from ippsbench.reporting.document import Paragraph, Table

sys.path.append(str(Path(__file__).parents[1]))
from support.agreement import EXACT, HEURISTIC, attempt, untruth
from support.bounds import price_untruth, priced
from support.fronts import front_untruth, objectives_of, true_front
from support.instances import brute_force
from support.wild import wild_full_shop, wild_shift_shop, wild_shop, wild_staffed_shop

ALWAYS, SECONDS = 4, 1
PRICES, PRICE_SECONDS = "bound", 0.03
KINDS = {
    "classic": (
        "Classic shops against brute force",
        "Each has 3 to 9 operations and dummy nodes, with times from 0 up to the largest that "
        "ippsbench accepts, and the makespan is minimised.",
    ),
    "full": (
        "Full shops against brute force",
        "Each has 3 to 7 operations and dummy nodes and any mix of rules such as set-ups and "
        "transport, and one of the eight objectives is minimised.",
    ),
    "resources": (
        "Shops with workers and vehicles against brute force",
        "Each has 3 to 6 operations and dummy nodes, workers or a fleet or both, and any mix of "
        "the other rules. One of the eight objectives is minimised.",
    ),
    "breaks": (
        "Shops with breaks against brute force",
        "Here the times are all small, since brute force counts them tick by tick. Each shop has 3 "
        "to 5 operations and dummy nodes, single or repeating breaks, some operations that may not "
        "pause, and any mix of the other rules. One of the eight objectives is minimised.",
    ),
    "fronts": (
        "Fronts against brute force",
        "Each has 3 to 7 operations and dummy nodes, any mix of rules such as set-ups and "
        "transport, and two or three objectives. A run is also counted as untrue if it calls its "
        "front complete and that front is not the true one.",
    ),
}
OUTCOMES = {
    "optimal": "The run proved its answer optimal, and was right.",
    "feasible": "It found a valid answer, but no proof.",
    "no_solution": "It found no schedule.",
    "too_large": "The method declined the shop, because its numbers or its model were too large.",
    "unsupported": "The method does not support the shop's rules or objective.",
    "untrue": (
        "The run ended in an error, gave an invalid schedule, claimed a lower bound above the "
        "optimum, or claimed a value below it."
    ),
}


def trial(kind, seed):
    """The main exact methods run on every shop; other variants and the heuristics take turns."""
    shop, objective, variants = wild_shop(seed), "makespan", EXACT[ALWAYS:]
    if kind != "classic":
        make = {"full": wild_full_shop, "resources": wild_staffed_shop, "breaks": wild_shift_shop}[
            kind
        ]
        shop, objective = make(seed), random.Random(seed).choice(list(OBJECTIVES))
    optimum, outcomes = brute_force(shop, objective), []
    turns = variants[seed % len(variants)], HEURISTIC[seed % len(HEURISTIC)]
    for method, parameters in (*EXACT[:ALWAYS], *turns):
        result = attempt(shop, method, parameters, SECONDS, objective)
        label = " ".join([method, *(f"{key}={value}" for key, value in parameters.items())])
        if fault := untruth(result, optimum):
            print(f"seed {seed}, {objective}, {label}: {fault}", flush=True)
        outcomes.append((label, "untrue" if fault else result.status))
    claimed, proven = priced(shop, objective, PRICE_SECONDS)
    if fault := price_untruth(claimed, proven, optimum):
        print(f"seed {seed}, {objective}, prices: {fault}", flush=True)
    status = "optimal" if proven == optimum else "no_solution"
    return [*outcomes, (PRICES, "untrue" if fault else status)]


def front_trial(seed):
    rng = random.Random(seed)
    shop = wild_full_shop(seed) if seed % 4 else wild_shop(seed, most_nodes=7)
    names = rng.sample(objectives_of(shop), rng.choice((2, 3)))
    truth, outcomes = true_front(shop, names), []
    for method in ("cpsat", "hybrid"):
        result = solve(shop, method, objective=names, time_limit=SECONDS)
        if fault := front_untruth(result, truth):
            print(f"seed {seed}, {names}, {method}: {fault}", flush=True)
        outcomes.append((method, "untrue" if fault else result.status))
    return outcomes


def write(kind, count, first, tallies, versions):
    title, shops = KINDS[kind]
    rows = [
        [label, str(tally.total()), *(str(tally[outcome]) for outcome in OUTCOMES)]
        for label, tally in sorted(tallies.items())
    ]
    turns = (
        " A heuristic may try 300 schedules. The main exact methods run on every shop, and the "
        f"other methods take turns. The row {PRICES} is the search for prices, with "
        f"{PRICE_SECONDS} s on every shop. It seeks no schedule, and counts as optimal where its "
        "certificate proves the optimum."
    )
    blocks = [
        Paragraph(
            f"{count:,} random shops were solved by brute force, which shares no code with the "
            "methods, and each method's answer was compared with the true one. The shops mix tiny "
            "and huge times, decimals, nested and adjacent alternative routes, assemblies, and "
            f"identical jobs and machines. {shops}"
        ),
        Paragraph(f"An exact run has {SECONDS} s on one thread.{turns * (kind != 'fronts')}"),
        Table(
            "The number of runs with each outcome", ["method", "runs", *OUTCOMES], rows, OUTCOMES
        ),
        *how_it_was_run(
            f"python tests/benchmarks/campaign.py {kind} {count} {first}", versions=versions
        ),
    ]
    write_page(f"campaigns/{kind}.md", title, blocks)


def main(kind, count=20_000, first=0, processes=1):
    tallies = defaultdict(Counter)
    with get_context("spawn").Pool(processes) as pool:
        trials = pool.imap_unordered(
            front_trial if kind == "fronts" else partial(trial, kind),
            range(first, first + count),
            chunksize=20,
        )
        for outcomes in tqdm(trials, total=count, mininterval=30):
            for label, outcome in outcomes:
                tallies[label][outcome] += 1
    write(kind, count, first, tallies, environment()["versions"])
    return int(any(tally["untrue"] for tally in tallies.values()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
