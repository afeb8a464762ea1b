"""An experiment: instances, methods with parameter grids, seeds and budgets."""

import itertools
import json
import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ippsbench import limits
from ippsbench.catalog.resolve import Target
from ippsbench.errors import InputError, located, quoted, warn
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes
from ippsbench.formats.text.json_values import expect, expect_fields, require_version
from ippsbench.harness.run.request import RunRequest
from ippsbench.methods.interface import Budget
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.objectives import front_named, kind_named, objectives_named

VERSION = 3
MOST_RUNS = 5_000_000
_TERMS = ("seeds", "time_limit", "threads", "evaluations", "memory_limit")
_OPT_INS = ("objectives", "rules")
_KEYS = (
    "version",
    "title",
    "instances",
    "methods",
    "bounds",
    "published",
    "objective",
    "objectives",
    *_TERMS,
)
_METHOD_KEYS = ("name", "label", "command", "parameters", "grid", *_OPT_INS, "fronts", *_TERMS)


def make_budget(seconds: float | None, threads: int | None, evaluations: int | None) -> Budget:
    """With an evaluation budget, the default time limit is only a safety net."""
    default = 3600.0 if evaluations else 10.0
    return Budget(
        default if seconds is None else seconds, 1 if threads is None else threads, evaluations
    )


@dataclass(frozen=True)
class Terms:
    """Each list is an axis of the experiment. None means that it was not set here."""

    seeds: Sequence[int] | None = None
    time_limit: Sequence[float] | None = None
    threads: Sequence[int] | None = None
    evaluations: Sequence[int] | None = None
    memory_limit: float | None = None

    def over(self, defaults: "Terms") -> "Terms":
        return replace(defaults, **{k: v for k, v in vars(self).items() if v is not None})

    def budgets(self) -> list[Budget]:
        unset: Sequence[Any] = [None]
        axes = self.time_limit or unset, self.threads or unset, self.evaluations or unset
        return [make_budget(*values) for values in itertools.product(*axes)]


@dataclass
class Experiment:
    title: str = ""
    folder: Path = Path()
    targets: list[str] = field(default_factory=list)
    methods: list[tuple[MethodSpec, Terms]] = field(default_factory=list)
    terms: Terms = Terms()
    bounds: list[Path] = field(default_factory=list)
    published: list[Path] = field(default_factory=list)
    objectives: list[str] = field(default_factory=list)

    def with_objectives(self, targets: Sequence[Target]) -> list[Target]:
        """Each instance with each objective that it is run for, which it must have the data for."""
        found = [Target(i, name) for i, default in targets for name in self.objectives or [default]]
        for target in found:
            objectives_named(*target)
        return found

    def set_parameters(self, given: Mapping[str, Any]) -> None:
        """Each goes to the methods that have it."""
        for key in given:
            if not any(method.accepts(key) for method, _ in self.methods):
                raise InputError(f"unknown parameter {quoted(key)}: none of the methods has it")
        self.methods = [
            (variant(m, {**m.given, **{k: v for k, v in given.items() if m.accepts(k)}}, {}), terms)
            for m, terms in self.methods
        ]

    def requests(self, targets: Sequence[Target], overrides: Terms) -> list[RunRequest]:
        """Seed by seed, so that an unfinished study already compares all methods."""
        labels = [method.label for method, _ in self.methods]
        if repeated := [label for label in labels if labels.count(label) > 1]:
            raise InputError(f"two methods are called {quoted(repeated[0])}; give each a label")
        cells: list[tuple[MethodSpec, Budget, int, float | None]] = []
        for method, own in self.methods:
            terms = overrides.over(own.over(self.terms))
            runs = len(terms.seeds or [0]) * len(terms.budgets()) * len(targets)
            limits.require_within(len(cells) * len(targets) + runs, MOST_RUNS, "runs")
            _warn_of_endless_runs(method, terms)
            for budget, seed in itertools.product(terms.budgets(), terms.seeds or [0]):
                cells.append((method, budget, seed, terms.memory_limit))
        requests = [
            RunRequest(instance, *cell, objective=name)
            for instance, name in targets
            for cell in cells
        ]
        return sorted(requests, key=lambda request: request.seed)


def _warn_of_endless_runs(method: MethodSpec, terms: Terms) -> None:
    is_unlimited = terms.evaluations and not terms.time_limit
    if is_unlimited and method.is_installed and method.load().kind == "exact":
        warn(
            f"method {method.label!r}",
            "an exact method counts no evaluations, so each of its runs may take an hour; "
            "give a time limit as well",
        )


def variant(method: MethodSpec, fixed: Mapping[str, Any], varied: Mapping[str, Any]) -> MethodSpec:
    """The method with some parameters set, and the varied ones shown in its label."""
    shown = (
        f"{k}={v if isinstance(v, str) else json.dumps(v, default=str)}" for k, v in varied.items()
    )
    label = f"{method.label}[{' '.join(shown)}]" if varied else method.label
    return replace(method.with_parameters({**fixed, **varied}), label=label)


def read_experiment(path: Path) -> Experiment:
    with located(path):
        try:
            document = tomllib.loads(decode(read_bytes(path), None, path))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}") from None
        require_version(document, VERSION)
        fields, folder = expect_fields(document, _KEYS, "the experiment"), path.parent
        methods = []
        for number, entry in enumerate(_listed(fields.get("methods", [])), start=1):
            with located(f"method {number}"):
                methods += _read_method(
                    {"name": entry} if isinstance(entry, str) else entry, folder
                )
        return Experiment(
            title=expect(fields.get("title", ""), str, "'title'"),
            folder=folder,
            targets=_texts(fields, "instances"),
            methods=methods,
            terms=read_terms(fields),
            bounds=[folder / name for name in _texts(fields, "bounds")],
            published=[folder / name for name in _texts(fields, "published")],
            objectives=_read_objectives(fields),
        )


def _read_objectives(fields: Mapping[str, Any]) -> list[str]:
    if "objectives" not in fields:
        return [kind_named(name).name for name in dict.fromkeys(_texts(fields, "objective"))]
    if "objective" in fields:
        raise InputError("give 'objective' for separate runs or 'objectives' for a front, not both")
    return [front_named(_texts(fields, "objectives"))]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _texts(fields: Mapping[str, Any], key: str) -> list[str]:
    return [expect(item, str, f"each of {key!r}") for item in _listed(fields.get(key, []))]


def _numbers(fields: Mapping[str, Any], key: str, kinds: tuple[type, ...], least: float) -> Any:
    if key not in fields:
        return None
    values = _listed(fields[key])
    if not values or not all(type(v) in kinds and least <= v < math.inf for v in values):
        expected = "numbers above 0" if float in kinds else f"whole numbers from {least}"
        raise InputError(f"{key!r} takes {expected}, not {quoted(fields[key])}")
    return list(dict.fromkeys(values))


def read_terms(fields: Mapping[str, Any]) -> Terms:
    is_count = not isinstance(fields.get("seeds"), list)
    seeds = _numbers(fields, "seeds", (int,), int(is_count))
    memory = _numbers(fields, "memory_limit", (int, float), 1e-9)
    if memory and len(memory) > 1:
        raise InputError("'memory_limit' takes one number")
    terms = Terms(
        seeds=range(seeds[0]) if seeds and is_count else seeds,
        time_limit=_numbers(fields, "time_limit", (int, float), 1e-9),
        threads=_numbers(fields, "threads", (int,), 1),
        evaluations=_numbers(fields, "evaluations", (int,), 1),
        memory_limit=memory and float(memory[0]),
    )
    terms.budgets()
    return terms


def _read_method(entry: Any, folder: Path) -> list[tuple[MethodSpec, Terms]]:
    fields = expect_fields(entry, _METHOD_KEYS, "it")
    name = expect(fields.get("name"), str, "'name'")
    handles: dict[str, Any] = {key: _texts(fields, key) for key in _OPT_INS if key in fields}
    if expect(fields.get("fronts", False), bool, "'fronts'"):
        handles["fronts"] = True
    if handles and "command" not in fields:
        raise InputError(
            f"only a 'command' takes {min(handles)!r}; a function uses ippsbench.supports"
        )
    if "command" in fields:
        if not expect(fields["command"], list, "'command', which no shell reads,"):
            raise InputError("'command' is empty")
        method = MethodSpec.program(name, _texts(fields, "command"), folder, handles)
    else:
        method = MethodSpec.named(name, folder)
    method = replace(method, label=expect(fields.get("label", method.label), str, "'label'"))
    fixed = expect(fields.get("parameters", {}), dict, "'parameters'")
    grid = {k: _listed(v) for k, v in expect(fields.get("grid", {}), dict, "'grid'").items()}
    points = math.prod(map(len, grid.values()))
    if not points:
        raise InputError("a list in 'grid' is empty")
    limits.require_within(points, 10_000, "grid points")
    terms = read_terms(fields)
    return [
        (variant(method, fixed, dict(zip(grid, values, strict=True))), terms)
        for values in itertools.product(*grid.values())
    ]
