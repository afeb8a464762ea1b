"""The commands `run` and `run-all`."""

import shlex
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ippsbench import limits
from ippsbench.catalog.references import References
from ippsbench.catalog.resolve import Target, find_targets, paper_instances
from ippsbench.cli.arguments import read_options
from ippsbench.cli.results import publish
from ippsbench.cli.status import INTERRUPTED
from ippsbench.errors import InputError, quoted
from ippsbench.harness.run.order import Order
from ippsbench.harness.studies.experiment import (
    MOST_RUNS,
    Experiment,
    Terms,
    read_experiment,
    variant,
)
from ippsbench.harness.studies.paper import PaperStudy, table_3
from ippsbench.harness.studies.study import Execution, carry_out
from ippsbench.methods.spec import MethodSpec
from ippsbench.records.store import open_store


def run(options: Namespace) -> int:
    files = [target for target in options.targets if target.lower().endswith(".toml")]
    if len(files) > 1:
        raise InputError("give one experiment file at a time")
    experiment = read_experiment(Path(files[0])) if files else Experiment()
    if options.methods:
        experiment.methods = [(MethodSpec.named(name), Terms()) for name in options.methods]
    if not experiment.methods:
        raise InputError("name the methods with --methods or in an experiment file")
    _apply_parameters(experiment, dict(options.param))
    targets = [(experiment.folder, target) for target in experiment.targets]
    targets += [(Path(), target) for target in options.targets if target not in files]
    if not targets:
        raise InputError(f"{files[0]}: it names no instances")
    experiment.objectives = [options.objective] if options.objective else experiment.objectives
    aimed = experiment.aimed(find_targets(targets, read_options(options)))
    references = References(aimed)
    references.add_paper(whole=False)
    references.add_files(
        experiment.bounds + options.bounds, experiment.published + options.published
    )
    overrides = Terms(
        seeds=options.seeds and range(options.seeds),
        time_limit=options.time_limit and [options.time_limit],
        threads=options.threads and [options.threads],
        evaluations=options.evaluations and [options.evaluations],
        memory_limit=options.memory_limit,
    )
    facts = {"title": experiment.title, "paper": False, **references.facts()}
    return _conduct(experiment.orders(aimed, overrides), facts, options)


def _apply_parameters(experiment: Experiment, given: dict[str, Any]) -> None:
    """Each parameter goes to the methods that have it."""
    for key in given:
        if not any(method.accepts(key) for method, _ in experiment.methods):
            raise InputError(f"unknown parameter {quoted(key)}: none of the methods has it")
    experiment.methods = [
        (variant(m, {**m.given, **{k: v for k, v in given.items() if m.accepts(k)}}, {}), terms)
        for m, terms in experiment.methods
    ]


def run_all(options: Namespace) -> int:
    reading = read_options(options)
    limits.require_within(options.seeds, MOST_RUNS // 1000, "seeds")
    bundled = paper_instances()
    found = find_targets([(Path(), target) for target in options.targets], reading)
    added = [instance for instance, _ in found if instance not in bundled]
    if clash := {i.name for i in bundled} & {i.name for i in added}:
        raise InputError(f"{quoted(min(clash))} is the name of a bundled instance; rename yours")
    references = References([Target(instance) for instance in (*bundled, *added)])
    references.add_paper(whole=True)
    references.add_files(options.bounds, options.published)
    extra = [MethodSpec.named(name).with_parameters({}) for name in options.methods]
    study = PaperStudy(options.seeds, options.time_limit, options.threads or 1, extra)
    title = "Exact against heuristic on the problems of Moradi, Ayough and Zandieh (2019)"
    facts = {"title": title, "paper": True, "table_3": table_3(), **references.facts()}
    return _conduct(study.orders(bundled, added), facts, options)


def _conduct(orders: Sequence[Order], facts: dict[str, Any], options: Namespace) -> int:
    execution = Execution(options.jobs, options.scheduler, options.fresh, options.retry_failed)
    facts["command"] = shlex.join(["ippsbench", *options.words])
    with open_store(options.out, write=True) as store:
        if not carry_out(store, orders, facts, execution):
            print("interrupted: finished runs are kept; the same command resumes", file=sys.stderr)
            return INTERRUPTED
        return publish(store, options.out, options.figures)
