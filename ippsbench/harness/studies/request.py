"""What `run` is asked for, from the command line or from Python, and the runs that follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ippsbench.catalog.references import References
from ippsbench.catalog.resolve import find_targets
from ippsbench.errors import InputError
from ippsbench.formats.options import ReadOptions
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.experiment import Experiment, Terms, read_experiment
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.instance import Instance


@dataclass(frozen=True)
class StudyRequest:
    """One of the targets may be an experiment file, which all the rest overrides or adds to."""

    targets: Sequence[str | Instance]
    methods: Sequence[MethodSpec] = ()
    parameters: Mapping[str, Any] = field(default_factory=dict)
    objective: str | None = None
    terms: Terms = field(default_factory=Terms)
    reading: ReadOptions = field(default_factory=ReadOptions)
    bounds: Sequence[Path] = ()
    published: Sequence[Path] = ()

    def plan(self) -> tuple[list[RunRequest], dict[str, Any]]:
        """The runs, and the facts that their report needs."""
        files = [t for t in self.targets if isinstance(t, str) and t.lower().endswith(".toml")]
        if len(files) > 1:
            raise InputError("give one experiment file at a time")
        experiment = read_experiment(Path(files[0])) if files else Experiment()
        experiment.methods = [(method, Terms()) for method in self.methods] or experiment.methods
        if not experiment.methods:
            raise InputError("name the methods with --methods or in an experiment file")
        experiment.set_parameters(self.parameters)
        targets: list[tuple[Path, str | Instance]] = [
            (experiment.folder, t) for t in experiment.targets
        ]
        targets += [(Path(), target) for target in self.targets if target not in files]
        if not targets:
            raise InputError(f"{files[0]}: it names no instances" if files else "name an instance")
        experiment.objectives = [self.objective] if self.objective else experiment.objectives
        found = experiment.with_objectives(find_targets(targets, self.reading))
        references = References(found)
        references.add_paper(whole=False)
        references.add_files(
            [*experiment.bounds, *self.bounds], [*experiment.published, *self.published]
        )
        facts = {"title": experiment.title, "paper": False, **references.facts()}
        return experiment.requests(found, self.terms), facts
