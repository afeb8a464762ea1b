"""Ties the value to the jobs' ends or the machines' loads."""

from functools import partial
from typing import Any

from ortools.sat.python import cp_model

from ippsbench.problem.objectives import Goal

from ..known import Known
from .variables import Decisions, Timing


def _loads(x: Decisions) -> list[Any]:
    eligible = enumerate(x.graph.machine_nodes())
    return [x.work([(node, machine) for node in nodes]) for machine, nodes in eligible]


def value_covers_loads(x: Decisions) -> None:
    terms = [weight * load for weight, load in zip(x.goal.weights, _loads(x), strict=True)]
    for total in terms if x.goal.objective.is_max else [cp_model.LinearExpr.sum(terms)]:
        x.model.add(total <= x.value)


def loads_fit_in_makespan(x: Decisions) -> None:
    """Redundant, but it is what lets the linear relaxation prove load-bound instances."""
    for load, margin in zip(_loads(x), x.windows.margins, strict=True):
        x.model.add(load + margin <= x.value)
    for job, nodes in enumerate(x.graph.job_nodes):
        if not x.graph.assembly or x.graph.is_chain[job]:
            x.model.add(x.work([(n, m) for n in nodes for m in x.chosen[n]]) <= x.value)


def value_covers_job_ends(x: Timing) -> None:
    goal, terms = x.goal, []
    for job, nodes in enumerate(x.graph.job_nodes):
        if not goal.weights[job]:
            continue
        excesses = [x.end[n] - goal.origins[job] for n in nodes if not x.graph.successors[n]]
        term = x.value
        if not goal.objective.is_max:
            latest = max(x.windows.latest_end[node] for node in nodes)
            term = x.model.new_int_var(0, goal.term(job, latest) // goal.weights[job], "")
            x.derived.append((term, partial(_unweighted_term, goal, job)))
            terms.append(goal.weights[job] * term)
        for excess in excesses:
            if goal.objective.is_count:
                x.model.add(excess <= 0).only_enforce_if(~term)
            else:
                x.model.add(excess <= term)
    if not goal.objective.is_max:
        x.model.add(cp_model.LinearExpr.sum(terms) == x.value)


def _unweighted_term(goal: Goal, job: int, known: Known) -> int:
    return goal.term(job, known.end_of(job)) // goal.weights[job]
