"""Sets the methods against brute force on wild small shops, and writes reports/campaign.md.

Usage: campaign.py [COUNT [FIRST_SEED [PROCESSES]]]. It exits with 1 if anything untrue was said.
"""

import sys
from collections import Counter, defaultdict
from multiprocessing import get_context
from pathlib import Path

from tqdm import tqdm

from ippsbench.formats.text import write_file
from ippsbench.records.environment import environment
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table
from ippsbench.reporting.writers.markdown import page_markdown

sys.path.append(str(Path(__file__).parents[1]))
from support.agreement import EXACT, HEURISTIC, attempt, untruth
from support.instances import brute_force
from support.wild import wild_shop

ALWAYS, SECONDS = 4, 1
OUTCOMES = ("optimal", "feasible", "no_solution", "too_large", "untrue")


def trial(seed):
    """The main exact methods run on every shop; other variants and the heuristics take turns."""
    shop, variants = wild_shop(seed), EXACT[ALWAYS:]
    optimum, outcomes = brute_force(shop), []
    turns = variants[seed % len(variants)], HEURISTIC[seed % len(HEURISTIC)]
    for method, parameters in (*EXACT[:ALWAYS], *turns):
        result = attempt(shop, method, parameters, SECONDS)
        label = " ".join([method, *(f"{key}={value}" for key, value in parameters.items())])
        if fault := untruth(result, optimum):
            print(f"seed {seed}, {label}: {fault}", flush=True)
        outcomes.append((label, "untrue" if fault else result.status))
    return outcomes


def main(count=20_000, first=0, processes=1):
    tallies = defaultdict(Counter)
    with get_context("spawn").Pool(processes) as pool:
        trials = pool.imap_unordered(trial, range(first, first + count), chunksize=20)
        for outcomes in tqdm(trials, total=count, mininterval=30):
            for label, outcome in outcomes:
                tallies[label][outcome] += 1
    rows = [
        [label, str(tally.total()), *(str(tally[outcome]) for outcome in OUTCOMES)]
        for label, tally in sorted(tallies.items())
    ]
    blocks = [
        Paragraph(
            f"{count:,} random shops of 3 to 9 nodes were solved by brute force, which shares no "
            "code with the methods. They mix times from 0 to the stated limit, decimals, nested "
            "and adjacent OR branches, dummies, assembly, and twin jobs and machines. A run is "
            "untrue if it errs, gives an invalid schedule, bounds above the optimum, or beats it. "
            f"Exact runs have {SECONDS} s on one thread, and heuristics 300 evaluations."
        ),
        Table("Outcomes", ["method", "runs", *OUTCOMES], rows),
        Command(f"python tests/benchmarks/campaign.py {count} {first}"),
        Bullets([", ".join(f"{k} {v}" for k, v in environment()["versions"].items())]),
    ]
    write_file(Path("reports/campaign.md"), page_markdown(Page("", "Against brute force", blocks)))
    return int(any(tally["untrue"] for tally in tallies.values()))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
