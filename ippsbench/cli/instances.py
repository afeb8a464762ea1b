"""The commands `list`, `info`, `new`, `convert`, `generate` and `fetch`."""

import json
import math
import os
import sys
import warnings
from argparse import Namespace
from contextlib import suppress
from dataclasses import fields

from tqdm import tqdm

from ippsbench.bounds import simple_bounds
from ippsbench.catalog.best_known import known_bounds
from ippsbench.catalog.resolve import default_objective, find_instance, paper_instances
from ippsbench.catalog.suites import PAPER, suites, suites_named
from ippsbench.cli.arguments import read_options
from ippsbench.cli.status import SUCCESS
from ippsbench.cli.terminal import print_table
from ippsbench.errors import InputError, unknown
from ippsbench.formats.dating import as_date
from ippsbench.formats.mapping import format_mapping, with_mapping
from ippsbench.formats.native import format_native
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.book.template import write_template
from ippsbench.formats.text.files import require_replaceable, write_file
from ippsbench.formats.writing import write_instance
from ippsbench.harness.run.execute import loaded
from ippsbench.methods.registry import find_method, installed
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem import generate as generator
from ippsbench.problem.features import features
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import count_plans
from ippsbench.records.knowledge import problem_key, standing
from ippsbench.reporting.figures.precedence import draw_jobs


def list_(options: Namespace) -> int:
    if options.name in installed() or ".py" in (options.name or ""):
        method = loaded(MethodSpec.named(options.name))
        kind, ranges = method.parameters, method.ranges
        known = {f.name: f for f in fields(kind)} if kind and kind is not dict else {}
        rows = [
            (name, f.default, ranges.get(name, ""), f.metadata.get("remark", ""))
            for name, f in known.items()
        ]
        rows += [(name, "", own, "") for name, own in ranges.items() if name not in known]
        print_table(rows, ["parameter", "default", "range for tune", "remark"])
    elif options.name == PAPER:
        print("\n".join(instance.name for instance in paper_instances()))
    elif options.name:
        if not (named := suites_named(options.name)):
            raise unknown("suite or method", options.name, [*suites(), *installed()])
        print("\n".join(member.name for suite in named for member in suite.members))
    else:
        _list_everything()
    return SUCCESS


def _list_everything() -> None:
    bundled = paper_instances()
    header = ["instance", "jobs", "machines", "operations", "note"]
    print_table(((i.name, *features(i)[:3], i.note) for i in bundled), header)
    print()
    rows = ((s.name, len(s.members), len(s.fetched()), s.authors) for s in suites().values())
    print_table(rows, ["suite", "instances", "fetched", "authors"])
    print()
    print_table(map(_method_row, installed()), ["method", "kind", "summary"])


def _method_row(name: str) -> tuple[str, str, str]:
    try:
        method = find_method(name)
    except InputError as error:
        return name, "broken", str(error)
    return name, method.kind, method.summary


def info(options: Namespace) -> int:
    summaries: list[str] = []
    reading = read_options(options, summaries.append)._replace(understood={})
    instance = find_instance(options.instance, reading)
    if options.save_mapping:
        _save_mapping(instance, reading, options)
    plans, key = max(count_plans(instance.graph)), fingerprint(instance)
    objective = Objective(instance, options.objective or default_objective(options.instance))
    bounds = {k: objective.to_user(v) for k, v in simple_bounds(instance.graph, objective).items()}
    facts = {"instance": instance.name, **features(instance)._asdict()}
    if instance.begin:
        facts |= {"begin": instance.begin.isoformat(), "unit": instance.unit}
    facts["families"] = len(instance.families())
    facts["most_plans_of_a_job"] = plans if plans < 10**15 else f"about 1e{math.log10(plans):.0f}"
    facts["objective"] = objective.name
    facts |= {f"bound_from_{name.replace(' ', '_')}": value for name, value in bounds.items()}
    facts["lower_bound"] = max(bounds.values())
    recorded = standing(known_bounds({problem_key(key, objective.name)}))
    if recorded.lower or recorded.best:
        facts["recorded_lower_bound"] = recorded.lower and recorded.lower.lower_bound
        facts["best_known"] = recorded.best and recorded.best.best_known
        facts["best_known_source"] = recorded.best and recorded.best.source
    facts["fingerprint"] = key
    if summaries:
        facts["read_as"] = "; ".join(summaries)
    for path in options.draw:
        draw_jobs(instance, [options.job or instance.jobs[0].name], path)
    if options.job and not options.draw:
        raise InputError("--job chooses what --draw draws; give both")
    if options.json:
        print(json.dumps(facts))
    else:
        facts["rules"] = ", ".join(facts["rules"]) or "none"
        facts = {k: v for k, v in facts.items() if v or k not in ("workers", "vehicles")}
        print_table((name.replace("_", " "), value) for name, value in facts.items())
    return SUCCESS


def _save_mapping(instance: Instance, reading: ReadOptions, options: Namespace) -> None:
    """A mapping that would change the instance is not written."""
    path = options.save_mapping
    if path.exists():
        raise InputError(
            f"{path}: it exists already and may hold your corrections; delete it first"
        )
    text = format_mapping(reading)
    again = ReadOptions(tables=reading.tables, vehicles=reading.vehicles)
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        if find_instance(options.instance, with_mapping(again, text)) == instance:
            return write_file(path, text)
    raise InputError(
        f"{options.instance}: a mapping cannot describe this layout; it needs one row of headers "
        "that all differ"
    )


def new(options: Namespace) -> int:
    write_template(options.output, as_date(options.begin, options.dates, "--begin"))
    print(f"Wrote {options.output}. Fill in your own shop, and give it to 'ippsbench solve'.")
    return SUCCESS


def convert(options: Namespace) -> int:
    instance = find_instance(options.instance, read_options(options))
    require_replaceable(options.output)
    write_instance(instance, options.output, options.to, options.drop_names)
    return SUCCESS


def generate(options: Namespace) -> int:
    recipe = generator.Recipe(
        **{f.name: getattr(options, f.name) for f in fields(generator.Recipe)}
    )
    instance = generator.generate(recipe, options.seed)
    if options.out:
        write_instance(instance, options.out, options.to)
    elif options.to not in (None, "json"):
        raise InputError("--to needs --out")
    else:
        print(format_native(instance), end="")
    return SUCCESS


def fetch(options: Namespace) -> int:
    from ippsbench.catalog.fetch import fetch_suite, pins

    for name in options.suites:
        if not suites_named(name):
            raise unknown("suite", name, [*suites(), "hurink", "assembly", "jobshop", "all"])
    source, problems = options.source or os.environ.get("IPPSBENCH_MIRROR"), []
    for suite in {s.name: s for name in options.suites for s in suites_named(name)}.values():
        with tqdm(total=len(pins(suite)), desc=suite.name, unit="file", delay=0.5) as progress:
            problems += fetch_suite(suite, source, progress.update)
        print(f"{suite.name}: {len(suite.fetched())} of {len(suite.members)} by {suite.credit}")
        sys.stdout.flush()
    if problems:
        raise InputError(f"{len(problems)} files were not fetched; the first is {problems[0]}")
    return SUCCESS
