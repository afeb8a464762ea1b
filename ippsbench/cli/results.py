"""The commands `report`, `compare` and `import`."""

import sys
from argparse import Namespace
from pathlib import Path

from ippsbench.catalog.references import References
from ippsbench.catalog.resolve import Target, find_targets
from ippsbench.cli.arguments import read_options
from ippsbench.cli.status import NEGATIVE, SUCCESS
from ippsbench.errors import InputError
from ippsbench.harness.studies.importing import import_schedules, schedule_files
from ippsbench.harness.studies.recheck import recheck
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.records.ownership import output_folder
from ippsbench.records.record import IMPORTED, MAIN
from ippsbench.records.result import FAILED
from ippsbench.records.store import Store, open_store
from ippsbench.reporting.document import Bullets, one_line


def publish(
    store: Store,
    folder: Path,
    figures: int,
    everything: bool = False,
    faults: dict[str, str] | None = None,
) -> int:
    """Write the report and print its findings. The status says whether any run failed."""
    from ippsbench.reporting.analysis.data import StudyData
    from ippsbench.reporting.analysis.loading import load
    from ippsbench.reporting.build import write_report
    from ippsbench.reporting.pages.alerts import alerts, run_alerts

    data = load(store, everything, faults)
    index = write_report(data, store, folder, figures)
    for alert in alerts(data) if isinstance(data, StudyData) else run_alerts(data):
        print(f"warning: {one_line(alert)}", file=sys.stderr)
    for finding in next(block for block in index.blocks if isinstance(block, Bullets)).items:
        print(f"- {one_line(finding)}")
    print(f"The report is in {folder / 'index.md'}")
    return NEGATIVE if data.runs["status"].isin(FAILED).any() else SUCCESS


def report(options: Namespace) -> int:
    if options.bounds or options.published:
        with open_store(options.folder), open_store(options.folder, write=True) as store:
            _add_references(store, _stored_targets(store, (MAIN, IMPORTED)), options)
    with open_store(options.folder) as store:
        verdicts = dict(recheck(store)) if options.recheck else {}
        faults = {run: fault for run, fault in verdicts.items() if fault}
        if options.recheck:
            print(f"Checked {len(verdicts)} stored schedules again: {len(faults)} failed.")
        publish(store, options.folder, options.figures, options.all, faults)
    return NEGATIVE if faults else SUCCESS


def compare(options: Namespace) -> int:
    from ippsbench.reporting.analysis import comparison
    from ippsbench.reporting.pages.comparison import comparison_page
    from ippsbench.reporting.writers.markdown import MARKER, page_markdown

    base, new = comparison.read_runs(options.base), comparison.read_runs(options.new)
    threshold = None if options.no_timings else options.threshold
    outcome = comparison.compare(base, new, threshold)
    print(page_markdown(comparison_page(outcome)).replace(MARKER, "").rstrip())
    return NEGATIVE if outcome.regressions else SUCCESS


def import_(options: Namespace) -> int:
    reading, files = read_options(options), schedule_files(options.schedules)
    targets = find_targets([(Path(), target) for target in options.instances], reading)
    with output_folder(options.out), open_store(options.out, write=True) as store:
        if store.is_of_fronts():
            raise InputError(f"{options.out}: its runs are of fronts; import into another folder")
        targets = targets or _stored_targets(store, (MAIN,))
        if options.objective:
            targets = list({i.name: Target(i, options.objective) for i, _ in targets}.values())
        if not targets:
            raise InputError(f"{options.out}: it holds no instances; name them with --instances")
        if any(slot.method == options.name for slot in store.plan()):
            raise InputError(f"{options.out}: it already has a method called {options.name!r}")
        _add_references(store, targets, options)
        records = import_schedules(store, targets, files, options.name, reading)
        invalid = [record.result for record in records if record.result.status == "invalid"]
        for result in invalid:
            print(f"invalid: {one_line(str(result.reason))}", file=sys.stderr)
        print(f"Imported {len(files)} schedules, of which {len(invalid)} are invalid.")
        publish(store, options.out, options.figures)
    return NEGATIVE if invalid else SUCCESS


def _stored_targets(store: Store, parts: tuple[str, ...]) -> list[Target]:
    """An instance whose runs are all unfinished is taken to be for the makespan."""
    runs = [run for run in store.runs() if run.slot.part in parts]
    pairs = dict.fromkeys((run.slot.instance, run.fields["objective"]) for run in runs)
    waiting = {slot.instance for slot in store.plan() if slot.part in parts} - {k for k, _ in pairs}
    pairs |= dict.fromkeys((key, MAKESPAN) for key in sorted(waiting))
    return [Target(store.instance(key), objective) for key, objective in pairs]


def _add_references(store: Store, targets: list[Target], options: Namespace) -> None:
    """These are kept apart from an experiment's own, which each `run` replaces."""
    references, facts = References(targets), store.facts()
    references.add_files(options.bounds, options.published)
    for name, rows in references.facts().items():
        kept = map(tuple, facts.get(f"added_{name}", []))
        store.set_facts({f"added_{name}": list(dict.fromkeys([*kept, *rows]))})
