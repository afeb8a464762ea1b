"""The command `tune`."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from ippsbench import limits
from ippsbench.catalog.resolve import TRAINING_FOLDER, Target, find_targets
from ippsbench.cli.arguments import read_options
from ippsbench.cli.status import NEGATIVE, SUCCESS
from ippsbench.cli.studies import command_of, execution_of, interrupted, terms_of
from ippsbench.errors import InputError, located
from ippsbench.formats.text.files import write_file
from ippsbench.harness.run.execute import loaded
from ippsbench.harness.studies.experiment import Experiment
from ippsbench.harness.studies.request import StudyRequest
from ippsbench.harness.studies.study import carry_out
from ippsbench.methods.ranges import Range
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.related import families, traits
from ippsbench.records.ownership import output_folder
from ippsbench.records.result import FAILED
from ippsbench.records.store import open_store
from ippsbench.reporting.analysis.loading import load
from ippsbench.reporting.build import write_report
from ippsbench.reporting.document import one_line
from ippsbench.reporting.pages.tuning import tuning_findings, tuning_page
from ippsbench.reporting.writers.markdown import page_markdown

_MOST_TRIALS = 10_000
_PAGE = "tuning.md"


def tune(options: Namespace) -> int:
    if not (find_spec("optuna") and find_spec("tomli_w")):
        raise InputError("tune needs an optional extra: pip install '.[tune]'")
    from ippsbench.harness.tuning.held_out import FILE_NAME, HELD_OUT_FOLDER

    with (
        output_folder(options.out, [_PAGE, FILE_NAME]),
        output_folder(options.out / HELD_OUT_FOLDER),
    ):
        return _tune(options)


def _tune(options: Namespace) -> int:
    from ippsbench.harness.tuning.held_out import HELD_OUT_FOLDER, split, write_experiment
    from ippsbench.harness.tuning.search import ParameterSearch

    limits.require_within(options.trials, _MOST_TRIALS, "trials")
    method = MethodSpec.named(options.method).with_parameters(dict(options.param))
    ranges, out, terms = _ranges(method), options.out, terms_of(options)
    training, held_out = split(
        _targets(options.targets, options), _targets(options.held_out, options)
    )
    with open_store(out / TRAINING_FOLDER, write=True) as store:
        search = ParameterSearch(store, method, training, terms, execution_of(options))
        if not search.run(ranges, options.trials, options.seed):
            return interrupted()
    trials = search.trials
    best = min(range(len(trials)), key=lambda number: trials[number].score)
    with open_store(out / HELD_OUT_FOLDER, write=True) as store:
        experiment = write_experiment(out, method, trials[best].settings, held_out, terms)
        request = StudyRequest(
            [str(experiment)], bounds=options.bounds, published=options.published
        )
        requests, facts = request.plan()
        if not carry_out(store, requests, facts | command_of(options), execution_of(options)):
            return interrupted()
        write_report(data := load(store), store, out / HELD_OUT_FOLDER, options.figures)
    findings = tuning_findings(trials, best, data, _count_related(training, held_out))
    page = tuning_page(method.label, findings, trials, [i.name for i, _ in training], data)
    write_file(out / _PAGE, page_markdown(page))
    for finding in findings:
        print(f"- {one_line(finding)}")
    print(f"The report is in {out / _PAGE}, and the settings are in {experiment}")
    has_failed = any(trial.failed for trial in trials) or data.runs["status"].isin(FAILED).any()
    return NEGATIVE if has_failed else SUCCESS


def _ranges(method: MethodSpec) -> Mapping[str, Range]:
    """Those of the parameters that --param leaves open."""
    declared = loaded(method).ranges
    with located(f"method {method.label!r}"):
        if not declared:
            raise InputError(
                "it declares no ranges; a function does so with ippsbench.supports(ranges=...)"
            )
        if not (ranges := {k: own for k, own in declared.items() if k not in method.given}):
            raise InputError("--param fixes every parameter that has a range")
    return ranges


def _targets(names: Sequence[str], options: Namespace) -> list[Target]:
    if files := [name for name in names if name.lower().endswith(".toml")]:
        raise InputError(
            f"{files[0]}: tune takes instances, folders and suites, not an experiment file"
        )
    found = find_targets([(Path(), name) for name in names], read_options(options))
    return Experiment(objectives=[options.objective] if options.objective else []).with_objectives(
        found
    )


def _count_related(training: Sequence[Target], held_out: Sequence[Target]) -> int:
    sets = {"t": training, "h": held_out}
    groups = families({f"{k}{n}": traits(t.instance) for k in sets for n, t in enumerate(sets[k])})
    kinds = ([name[0] for name in group] for group in groups)
    return sum(own.count("h") for own in kinds if "t" in own)
