"""Searches for a lower bound that comes with a certificate."""

from importlib.metadata import entry_points
from typing import Any, NamedTuple

from ippsbench.bounds.certificate import Certificate, bound_from
from ippsbench.errors import InputError
from ippsbench.harness.run.execute import execute
from ippsbench.methods.interface import ALL, Budget, Method, Task
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import kind_named


class CertifiedBound(NamedTuple):
    """In the objective's whole units. The certificate claims the higher of the two bounds."""

    certificate: Certificate
    by_prices: int
    simple_bound: int
    seconds: float
    is_interrupted: bool


def _price_search() -> Any:
    for point in entry_points(group="ippsbench.bounds", name="prices"):
        return point.load()
    raise InputError("the price search is not installed; run 'pip install .' in ippsbench's folder")


def certify(instance: Instance, objective: str, budget: Budget) -> CertifiedBound:
    """The search's own figure is not used: the bound is recomputed, as `check` will do."""
    search, found = _price_search(), list[Certificate]()
    if kind_named(objective).on_jobs:
        search.warm_up()

    def run(task: Task) -> None:
        found.append(search.certify(task))

    score = execute(
        instance, Method(run, objectives=ALL, rules=ALL), None, budget, 0, objective=objective
    )
    if not found:
        raise InputError(f"no bound can be computed: {score.reason}")
    by_prices, simple = bound_from(instance, found[0]), score.simple_bound or 0
    certificate = found[0]._replace(lower_bound=max(by_prices, simple))
    return CertifiedBound(
        certificate, by_prices, simple, score.seconds or 0, score.verdict == "interrupted"
    )
