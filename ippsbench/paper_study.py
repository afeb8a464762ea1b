"""The runs that make up the paper's study."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ippsbench.catalog.bundled import bundled_table
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.experiment import variant
from ippsbench.methods.interface import Budget
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.fixing import fix_plans
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.instance import Instance
from ippsbench.records.record import (
    ABLATION,
    FIXED_MACHINES,
    FIXED_PLANS,
    INTEGRATION,
    NO_MEMORIES,
    PARAMETERS,
    SWITCHES,
)

# The largest setting that Table 3 gives for all four of its problems.
MAIN_SETTING = {"population": 150, "generations": 2000, "crossover": 0.4, "mutation": 0.1}
_SETTING_KEYS = tuple(MAIN_SETTING)
_VARIANTS: list[dict[str, Any]] = [
    {},
    *({switch: False} for switch in SWITCHES),
    NO_MEMORIES,
    {"replacement": "parent"},
    {"replacement": "parent", **NO_MEMORIES},
]
_ABLATION_EVALUATIONS = 40_000
# Generations end a genetic run, and CP-SAT ends at its proof; this only guards against a hang.
_SAFETY_SECONDS = 120.0


@dataclass(frozen=True)
class PaperStudy:
    seeds: int
    time_limit: float
    threads: int
    extra_methods: Sequence[MethodSpec] = ()

    @property
    def side_seeds(self) -> int:
        return max(1, self.seeds * 3 // 10)

    def requests(self, bundled: Sequence[Instance], added: Sequence[Instance]) -> list[RunRequest]:
        requests = [request for i in bundled for request in self._main(i, _SAFETY_SECONDS)]
        requests += [request for i in added for request in self._main(i, 0)]
        for instance in bundled:
            requests += self._parameters(instance)
        for instance in ablation_instances():
            requests += self._ablation(instance)
        for instance in [*bundled, *added]:
            requests += self._integration(instance, _SAFETY_SECONDS * (instance in bundled))
        return requests

    def _budget(self, at_least: float = 0) -> Budget:
        return Budget(max(self.time_limit, at_least), self.threads)

    def _repeated(
        self, instance: Instance, method: MethodSpec, part: str, evaluations: int | None = None
    ) -> list[RunRequest]:
        budget = replace(self._budget(_SAFETY_SECONDS), evaluations=evaluations)
        return [RunRequest(instance, method, budget, s, part=part) for s in range(self.side_seeds)]

    def _main(self, instance: Instance, safety: float) -> Iterator[RunRequest]:
        yield RunRequest(instance, _method("mip"), self._budget(), 0)
        yield RunRequest(instance, _method("mip-tight"), self._budget(), 0)
        yield RunRequest(instance, _method("cpsat"), self._budget(safety), 0)
        searches = [_method(name, **MAIN_SETTING) for name in ("ipplega", "ga")]
        rules = [_method(name) for name in ("spt", "lpt", "fifo")]
        for seed in range(self.seeds):
            yield from (
                RunRequest(instance, m, self._budget(safety), seed) for m in searches + rules
            )
            yield from (RunRequest(instance, m, self._budget(), seed) for m in self.extra_methods)

    def _parameters(self, instance: Instance) -> Iterator[RunRequest]:
        for row in table_3():
            if row["instance"] == instance.name:
                setting = {key: row[key] for key in _SETTING_KEYS}
                method = variant(MethodSpec.named("ipplega"), {}, setting)
                yield from self._repeated(instance, method, PARAMETERS)

    def _ablation(self, instance: Instance) -> Iterator[RunRequest]:
        setting = MAIN_SETTING | {"generations": None}
        for changes in _VARIANTS:
            method = variant(MethodSpec.named("ipplega"), setting, changes)
            yield from self._repeated(instance, method, ABLATION, _ABLATION_EVALUATIONS)

    def _integration(self, instance: Instance, safety: float) -> Iterator[RunRequest]:
        for suffix in (FIXED_PLANS, FIXED_MACHINES):
            fixed = fix_plans(instance, instance.name + suffix, suffix == FIXED_MACHINES)
            yield RunRequest(fixed, _method("cpsat"), self._budget(safety), 0, part=INTEGRATION)


def ablation_instances() -> list[Instance]:
    """Twelve shops on which IPPLEGA ends far from the bound, unlike on the paper's."""
    sizes = (12, 6, 8), (15, 8, 8), (15, 10, 10)
    flexibilities = (0.25, 0, 0), (0.5, 0, 0), (0.25, 0.3, 0), (0.25, 0.2, 0.3)
    return [
        generate(Recipe(*size, *degrees), seed, f"generated-{seed:02}")
        for seed, (size, degrees) in enumerate(product(sizes, flexibilities), start=1)
    ]


def table_3() -> list[dict[str, Any]]:
    return [
        {k: v if k == "instance" else float(v) if "." in v else int(v) for k, v in row.items()}
        for row in bundled_table("table3.csv")
    ]


def _method(name: str, **parameters: object) -> MethodSpec:
    return MethodSpec.named(name).with_parameters(parameters)
