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
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.experiment import MOST_RUNS, Terms
from ippsbench.harness.studies.request import StudyRequest
from ippsbench.harness.studies.study import Execution, carry_out
from ippsbench.methods.spec import MethodSpec
from ippsbench.paper_study import PaperStudy, table_3
from ippsbench.records.ownership import output_folder
from ippsbench.records.store import open_store


def run(options: Namespace) -> int:
    request = StudyRequest(
        options.targets,
        [MethodSpec.named(name) for name in options.methods or ()],
        dict(options.param),
        options.objectives or options.objective,
        terms_of(options),
        read_options(options),
        options.bounds,
        options.published,
    )
    if options.objectives and options.objective:
        raise InputError("give --objective for one objective or --objectives for a front, not both")
    return _conduct(*request.plan(), options)


def terms_of(options: Namespace) -> Terms:
    return Terms(
        seeds=options.seeds and range(options.seeds),
        time_limit=options.time_limit and [options.time_limit],
        threads=options.threads and [options.threads],
        evaluations=options.evaluations and [options.evaluations],
        memory_limit=options.memory_limit,
    )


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
    return _conduct(study.requests(bundled, added), facts, options)


def _conduct(requests: Sequence[RunRequest], facts: dict[str, Any], options: Namespace) -> int:
    with output_folder(options.out), open_store(options.out, write=True) as store:
        if not carry_out(store, requests, facts | command_of(options), execution_of(options)):
            return interrupted()
        return publish(store, options.out, options.figures)


def execution_of(options: Namespace) -> Execution:
    return Execution(options.jobs, options.scheduler, options.fresh, options.retry_failed)


def command_of(options: Namespace) -> dict[str, str]:
    return {"command": shlex.join(["ippsbench", *options.words])}


def interrupted() -> int:
    print("interrupted: finished runs are kept; the same command resumes", file=sys.stderr)
    return INTERRUPTED
