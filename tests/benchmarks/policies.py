"""Times the environments, trains the example's policy, and sets it beside rules and searches.

Usage: policies.py [--no-solving]
Needs the suites brandimarte, kim and taillard, and for the peers JSSEnv and job-shop-lib.
"""

import json
import subprocess
import sys
import time

import pandas as pd
from environment_speed import ROUNDS, VECTOR, steps_a_second
from experiments import BENCHMARKS, how_it_was_run, runs_of, solve, write_page

from ippsbench.catalog.engines import learned_results
from ippsbench.reporting.document import Paragraph, Table, fixed

FOLDER = BENCHMARKS / "policies"
EXPERIMENT, MEASURED = FOLDER / "experiment.toml", FOLDER / "measured.json"
GENERATIONS = 3000
SETS = {"mk01 to mk10": r"mk(0\d|10)", "Brandimarte": "mk.*", "Kim": "kim.*"}
GREEDY, SAMPLED, WRITTEN = "policy, greedy", "policy, sampled", "written rule, sampled"
RULES = "least-waste", "mwkr", "mopnr", "spt", "fifo"


def measure():
    rates, started = steps_a_second(), time.perf_counter()
    example = "docs/examples/learned_policy.py", FOLDER / "weights.npy", str(GENERATIONS)
    subprocess.run([sys.executable, *example], check=True)
    seconds = round(time.perf_counter() - started)
    MEASURED.write_text(json.dumps({"steps": rates, "training_seconds": seconds}, indent=2) + "\n")
    solve(EXPERIMENT)


def speed_table(rates):
    peer = next((rate for name, rate in rates.items() if name.startswith("JSSEnv")), None)
    rows = [[name, f"{rate:.0f}", fixed(peer and rate / peer, 1)] for name, rate in rates.items()]
    table = Table.of(
        "The environments' steps a second on ta01",
        dict.fromkeys(("environment", "steps", "times JSSEnv"), ""),
        rows,
    )
    return table._replace(
        note=f"Each figure is the median of {ROUNDS} rounds in one process, on one core, with "
        "random legal actions. It includes choosing them, and resetting. Our environments give "
        f"their whole observation, with the graph, and the vector has {VECTOR} shops. JSSEnv also "
        "counts its steps that only wait, and each environment computes different features."
    )


def distances(runs):
    """Each method's mean percentage above the best known makespans, with a column for each set."""
    assert runs["deviation"].notna().all()
    by_set = {
        name: runs[runs["instance"].str.fullmatch(pattern)].groupby("method")["deviation"].mean()
        for name, pattern in SETS.items()
    }
    return pd.DataFrame(by_set).sort_values("Brandimarte")


def finding(table):
    def pair(method):
        return f"{table.at[method, 'Brandimarte']:.1f}% and {table.at[method, 'Kim']:.1f}%"

    suites = table[["Brandimarte", "Kim"]]
    rule, beaten = (
        suites.loc[list(RULES)].mean(axis=1).idxmin(),
        suites.loc[WRITTEN] < suites.loc[SAMPLED],
    )
    return Paragraph(
        "In one second on one thread, the sampled policy ends a mean of "
        f"{pair(SAMPLED)} above the best known makespans of Brandimarte's and Kim's shops, against "
        f"{pair('ipplega')} for ipplega and {pair('hybrid')} for hybrid, though those two were "
        "tuned on some of Brandimarte's shops, and the policy was trained once. Its single greedy "
        f"episode ends {pair(GREEDY)} above, and the best dispatching rule, {rule}, {pair(rule)}. "
        f"A written rule of three terms, sampled in the same way, ends {pair(WRITTEN)} above, "
        f"which is better than the trained policy on {beaten.sum()} of these 2 sets."
    )


def method_table(runs, table):
    spent = runs.groupby("method").agg({"seconds": "mean", "evaluations": "median"})
    rows = [
        [
            name,
            *map(fixed, own),
            fixed(spent.at[name, "seconds"], 3),
            fixed(spent.at[name, "evaluations"], 0) if name in (GREEDY, SAMPLED, WRITTEN) else "",
        ]
        for name, own in table.iterrows()
    ]
    meanings = {
        "Brandimarte": "As for the other sets, the mean percentage above the best known makespans, "
        "over 3 seeds. Brandimarte has 15 shops, and Kim 24.",
        "seconds": "The mean time of a run. A run stops early if it reaches a lower bound.",
        "episodes": "The median number in a run.",
    }
    return Table("One second for each", ["method", *table, "seconds", "episodes"], rows, meanings)


def published_table(runs):
    best_known = runs.groupby("fingerprint")["best_known"].first()
    published = pd.DataFrame(learned_results())
    published["above"] = 100 * (published["value"] / published["problem"].map(best_known) - 1)
    means = published.groupby(["engine", "budget"])["above"].mean().sort_values()
    rows = [[*key, fixed(mean)] for key, mean in means.items()]
    note = (
        "These makespans are from the result files of DANIEL's authors (Wang et al.), who also "
        "reran the method of Song et al. They had other budgets and hardware, and their schedules "
        "were not checked here."
    )
    return Table(
        "Published learned policies", ["policy", "budget", "mk01 to mk10"], rows, note=note
    )


def main():
    if "--no-solving" not in sys.argv:
        measure()
    measured, runs = json.loads(MEASURED.read_text()), runs_of(EXPERIMENT)
    table = distances(runs)
    blocks = [
        finding(table),
        Paragraph(
            f"The policy is that of docs/examples/learned_policy.py after {GENERATIONS:,} "
            f"generations, which took {measured['training_seconds']} s. It saw only generated "
            "shops, of at most 15 jobs. Two runs share the machine at a time."
        ),
        method_table(runs, table),
        published_table(runs),
        speed_table(measured["steps"]),
        *how_it_was_run("python tests/benchmarks/policies.py", runs["hardware"]),
    ]
    write_page("policies/index.md", "Learned policies", blocks)


if __name__ == "__main__":
    main()
