"""Ties the value to the jobs' ends or the machines' loads."""

from functools import partial
from typing import Any

from ortools.sat.python import cp_model

from ippsbench.problem.objectives import Objective

from ..known import Known
from .variables import Decisions, Timing


def _loads(x: Decisions) -> list[Any]:
    eligible = enumerate(x.graph.machine_nodes())
    return [x.work([(node, machine) for node in nodes]) for machine, nodes in eligible]


def value_covers_loads(x: Decisions) -> None:
    terms = [weight * load for weight, load in zip(x.objective.weights, _loads(x), strict=True)]
    for total in terms if x.objective.kind.is_max else [cp_model.LinearExpr.sum(terms)]:
        x.model.add(total <= x.value)


def loads_fit_in_makespan(x: Decisions) -> None:
    """Redundant, but it is what lets the linear relaxation prove load-bound instances."""
    for load, margin in zip(_loads(x), x.windows.margins, strict=True):
        x.model.add(load + margin <= x.value)
    for load in x.worker_loads():
        x.model.add(load <= x.value)
    for job, nodes in enumerate(x.graph.job_nodes):
        if not x.graph.assembly or x.graph.is_chain[job]:
            x.model.add(x.work([(n, m) for n in nodes for m in x.chosen[n]]) <= x.value)


def value_covers_job_ends(x: Timing) -> None:
    objective, terms = x.objective, []
    for job, nodes in enumerate(x.graph.job_nodes):
        if not objective.weights[job]:
            continue
        excesses = [x.end[n] - objective.origins[job] for n in nodes if not x.graph.successors[n]]
        term = x.value
        if not objective.kind.is_max:
            latest = max(x.windows.latest_end[node] for node in nodes)
            term = x.model.new_int_var(0, objective.term(job, latest) // objective.weights[job], "")
            x.derived.append((term, partial(_unweighted_term, objective, job)))
            terms.append(objective.weights[job] * term)
        for excess in excesses:
            if objective.kind.is_count:
                x.model.add(excess <= 0).only_enforce_if(~term)
            else:
                x.model.add(excess <= term)
    if not objective.kind.is_max:
        x.model.add(cp_model.LinearExpr.sum(terms) == x.value)


def _unweighted_term(objective: Objective, job: int, known: Known) -> int:
    return objective.term(job, known.end_of(job)) // objective.weights[job]
