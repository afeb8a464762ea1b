"""Sets the methods against brute force on wild small shops, and writes a page in reports/.

Usage: campaign.py classic|full|fronts [COUNT [FIRST_SEED [PROCESSES]]]
It exits with 1 if anything untrue was said.
"""

import random
import sys
from collections import Counter, defaultdict
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from tqdm import tqdm

from ippsbench import solve
from ippsbench.formats.text.files import write_file
from ippsbench.problem.objectives import OBJECTIVES
from ippsbench.records.environment import environment
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table
from ippsbench.reporting.writers.markdown import page_markdown

sys.path.append(str(Path(__file__).parents[1]))
from support.agreement import EXACT, HEURISTIC, attempt, untruth
from support.fronts import front_untruth, objectives_of, true_front
from support.instances import brute_force
from support.wild import wild_full_shop, wild_shop

ALWAYS, SECONDS = 4, 1
KINDS = {
    "classic": (
        "They have 3 to 9 nodes, times up to the stated limit, and the makespan to minimise."
    ),
    "full": "They have 3 to 7 nodes, any mix of the rules, and one of the eight objectives.",
    "fronts": (
        "They have 3 to 7 nodes, any mix of the rules, and two or three objectives. A front that "
        "is called complete and is not the true one is untrue too."
    ),
}
OUTCOMES = ("optimal", "feasible", "no_solution", "too_large", "unsupported", "untrue")


def trial(kind, seed):
    """The main exact methods run on every shop; other variants and the heuristics take turns."""
    shop, objective, variants = wild_shop(seed), "makespan", EXACT[ALWAYS:]
    if kind == "full":
        shop, objective = wild_full_shop(seed), random.Random(seed).choice(list(OBJECTIVES))
    optimum, outcomes = brute_force(shop, objective), []
    turns = variants[seed % len(variants)], HEURISTIC[seed % len(HEURISTIC)]
    for method, parameters in (*EXACT[:ALWAYS], *turns):
        result = attempt(shop, method, parameters, SECONDS, objective)
        label = " ".join([method, *(f"{key}={value}" for key, value in parameters.items())])
        if fault := untruth(result, optimum):
            print(f"seed {seed}, {objective}, {label}: {fault}", flush=True)
        outcomes.append((label, "untrue" if fault else result.status))
    return outcomes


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
    rows = [
        [label, str(tally.total()), *(str(tally[outcome]) for outcome in OUTCOMES)]
        for label, tally in sorted(tallies.items())
    ]
    blocks = [
        Paragraph(
            f"{count:,} random shops were solved by brute force, which shares no code with the "
            "methods. They mix tiny and huge times, decimals, nested and adjacent OR branches, "
            f"dummies, assembly, and twin jobs and machines. {KINDS[kind]} A run is untrue if it "
            "errs, gives an invalid schedule, bounds above the optimum, or beats it. Exact runs "
            f"have {SECONDS} s on one "
            f"thread{', and heuristics 300 evaluations' * (kind != 'fronts')}."
        ),
        Table("Outcomes", ["method", "runs", *OUTCOMES], rows),
        Command(f"python tests/benchmarks/campaign.py {kind} {count} {first}"),
        Bullets([", ".join(f"{k} {v}" for k, v in environment()["versions"].items())]),
    ]
    write_file(
        Path(f"reports/benchmarks/campaigns/{kind}.md"),
        page_markdown(Page("", "Against brute force", blocks)),
    )
    return int(any(tally["untrue"] for tally in tallies.values()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
