"""Sets hybrid against the dispatching rules on large shops, and measures its lower bounds.

Usage: factory.py [--no-solving]
It takes about 15 minutes, and resumes where it was stopped. Delete runs.csv to start afresh.
"""

import csv
import sys
from itertools import product

import pandas as pd
from experiments import BENCHMARKS, how_it_was_run, write_page
from tqdm import tqdm

import ippsbench as ib
from ippsbench.problem.generate import Recipe, generate
from ippsbench.records.environment import environment
from ippsbench.reporting.document import Heading, Paragraph, Table

RUNS = BENCHMARKS / "factory" / "runs.csv"
SECONDS, THREADS, SEEDS = 10, 2, (21, 22)
EARLY, HUGE, HUGE_SECONDS = 2, 100_000, 5
GAIN, NEAR_BOUND = 5, 1
RULES = [(rule, {}) for rule in ("least-waste", "mwkr", "mopnr", "atcs")]
ATCS_SETTINGS = [("atcs", {"k1": k1, "k2": k2}) for k1, k2 in product((5, 60), (0.5, 2))]
FEATURES = {
    "job shop": {"routing": 0},
    "set-ups": {"setups": 0.5},
    "transport": {"transport": 0.5},
    "downtime": {"downtime": 0.1},
    "releases": {"release": 1},
    "plans": {"process": 0.3, "sequence": 0.3},
    "assembly": {"assembly": True, "sequence": 0.5},
    "tight dates": {"due": 1.5},
    "loose dates": {"due": 8},
}
# Operations, machines, features and an objective.
GRID = [
    (500, 10, "set-ups", "makespan"),
    (500, 10, "job shop", "tardiness"),
    (500, 10, "transport, downtime", "flow-time"),
    (500, 10, "plans, set-ups", "max-tardiness"),
    (2000, 20, "", "makespan"),
    (2000, 20, "", "tardiness"),
    (2000, 20, "set-ups", "makespan"),
    (2000, 20, "set-ups", "tardiness"),
    (2000, 20, "set-ups, loose dates", "tardy-jobs"),
    (2000, 20, "set-ups, releases", "flow-time"),
    (2000, 20, "job shop, set-ups", "makespan"),
    (2000, 20, "transport, downtime", "makespan"),
    (2000, 20, "plans, set-ups", "tardiness"),
    (2000, 20, "assembly, set-ups", "makespan"),
    (5000, 200, "set-ups, transport, tight dates", "tardiness"),
    (10_000, 50, "", "makespan"),
    (10_000, 50, "set-ups", "makespan"),
    (10_000, 50, "set-ups", "tardiness"),
    (10_000, 50, "job shop", "flow-time"),
    (10_000, 50, "transport, downtime", "tardiness"),
    (HUGE, 100, "", "makespan"),
    (HUGE, 100, "set-ups", "makespan"),
    (HUGE, 100, "transport, downtime", "tardiness"),
]
PUBLIC = {
    "Lawrence, due-date factor 1.3": ([f"la{n:02}_f13" for n in range(2, 41, 3)], "tardiness"),
    "Brandimarte": ([f"mk{n:02}" for n in range(1, 16, 2)], "flow-time"),
}
COLUMNS = ["shop", "objective", "seed", "rule", "rule_value", "early", "value", "lower_bound"]


def name_of(operations, machines, features):
    return ", ".join(filter(None, (f"{operations:,} on {machines}", features)))


def shop_of(operations, machines, features, seed):
    recipe = {"routing": 2 / (machines - 1), "due": 3, "max_weight": 4, "families": 8}
    for feature in filter(None, features.split(", ")):
        recipe |= FEATURES[feature]
    return generate(Recipe(operations // 10, machines, 10, **recipe), seed, "factory")


def measure(shop, objective, seed):
    is_huge = shop.graph.size >= HUGE
    terms = {"objective": objective, "time_limit": SECONDS}
    rules = RULES if is_huge else RULES + ATCS_SETTINGS
    rule_value, rule = min(
        (ib.solve(shop, rule, parameters=settings, **terms).value, rule) for rule, settings in rules
    )
    terms["time_limit"] = HUGE_SECONDS if is_huge else SECONDS
    result = ib.solve(shop, "hybrid", seed=seed, threads=THREADS, **terms)
    moment = HUGE_SECONDS if is_huge else EARLY
    early = min((value for seconds, value in result.trace if seconds <= moment), default=None)
    return rule, rule_value, early, result.value, result.lower_bound


def cases():
    """A name, an objective, a seed, and what makes the shop."""
    for *shape, objective in GRID:
        for seed in SEEDS[:1] if shape[0] == HUGE else SEEDS:
            yield name_of(*shape), objective, seed, lambda s=(*shape, seed): shop_of(*s)
    for names, objective in PUBLIC.values():
        for name in names:
            yield name, objective, SEEDS[0], lambda name=name: ib.load(name)


def solve_all():
    if not RUNS.exists():
        RUNS.parent.mkdir(parents=True, exist_ok=True)
        RUNS.write_text(",".join(COLUMNS) + "\n")
    done = set(pd.read_csv(RUNS)[COLUMNS[:3]].itertuples(index=False, name=None))
    for name, objective, seed, make in tqdm([case for case in cases() if case[:3] not in done]):
        row = name, objective, seed, *measure(make(), objective, seed)
        with RUNS.open("a", newline="") as file:
            csv.writer(file, lineterminator="\n").writerow(row)


def with_percentages(runs):
    assert runs.value.notna().all(), "a run without a schedule would pass for a tie"
    value = runs.value.where(runs.value > 0)
    return runs.assign(
        keeps_up=runs.early <= runs.rule_value,
        gain=(100 - 100 * runs.value / runs.rule_value).fillna(0),
        share=(100 * runs.lower_bound / value).fillna(100),
    )


def grid_blocks(runs):
    rows = [
        [
            *key,
            ", ".join(sorted(set(own.rule))),
            f"{own.keeps_up.sum()} of {len(own)}",
            *(f"{figure:.1f}" for figure in (own.gain.mean(), own.gain.min(), own.share.mean())),
        ]
        for key, own in runs.groupby(["shop", "objective"], sort=False)
    ]
    usual = runs[~runs.shop.str.startswith(f"{HUGE:,}")]
    is_good = (usual.gain >= GAIN) | (usual.value <= (1 + NEAR_BOUND / 100) * usual.lower_bound)
    meanings = {
        "shop": "Its operations and machines, and how it differs from the plain kind.",
        "keeps up": f"The runs in which hybrid was at least as good as the best rule after {EARLY} "
        f"s, or after {HUGE_SECONDS} s at {HUGE:,} operations.",
        "gain %": "By how much hybrid ended below the best rule, on average and at least.",
        "bound %": "Its own lower bound, as a share of its value.",
    }
    header = ["shop", "objective", "best rule", "keeps up", "gain %", "least gain %", "bound %"]
    return [
        Paragraph(
            f"hybrid kept up with the best dispatching rule in {runs.keeps_up.sum()} of "
            f"{len(runs)} runs, which it should, as it starts from rules. Up to 10,000 operations, "
            f"it ended at least {GAIN}% better than that rule, or within {NEAR_BOUND}% of its own "
            f"bound, in {is_good.sum()} of {len(usual)} runs. All these shops come from one "
            "generator, on other seeds of which both hybrid and least-waste were tuned."
        ),
        Paragraph(
            "In the plain kind of shop, a job has 10 operations with about 3 machines each, a "
            "weight from 1 to 4, and a due date at 3 times its shortest work. Set-ups are between "
            f"8 families. Each row has {len(SEEDS)} shops, with one run of {SECONDS} s on "
            f"{THREADS} threads each. The rules are least-waste, mwkr, mopnr and atcs, the last "
            f"with the best of {1 + len(ATCS_SETTINGS)} settings. At {HUGE:,} operations there is "
            f"one shop, hybrid has {HUGE_SECONDS} s, and atcs has its default setting."
        ),
        Table("hybrid against the best rule", header, rows, meanings),
    ]


def bound_blocks(runs):
    rows = []
    for title, (names, objective) in PUBLIC.items():
        share = runs[runs.shop.isin(names)].share
        figures = (f"{figure:.0f}" for figure in (share.mean(), share.min()))
        rows.append([title, objective, str(len(share)), *figures, str((share == 100).sum())])
    header = ["set", "objective", "instances", "bound %", "least bound %", "proven"]
    return [
        Heading("Bounds on public instances"),
        Paragraph(
            "These are every third of Lawrence's shops and every second of Brandimarte's. "
            f"Each instance had one run of {SECONDS} s on {THREADS} threads. The bound is hybrid's "
            "own, as a share of the value that it reached. It comes from prices on machine time, "
            "or from CP-SAT where that proves more."
        ),
        Table("Lower bounds for sums over the jobs", header, rows),
    ]


def main():
    if "--no-solving" not in sys.argv:
        solve_all()
    runs, machine = with_percentages(pd.read_csv(RUNS)), environment()
    is_public = runs.shop.isin([name for names, _ in PUBLIC.values() for name in names])
    command = "python tests/benchmarks/factory.py"
    blocks = [
        *grid_blocks(runs[~is_public]),
        *bound_blocks(runs[is_public]),
        *how_it_was_run(command, [machine["hardware"]], machine["versions"]),
    ]
    write_page("factory/index.md", "Shops of a factory's size", blocks)


if __name__ == "__main__":
    main()
