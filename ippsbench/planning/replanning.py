"""Keeps what has started, has any method solve the rest, and joins the two."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ippsbench.checker import check, refuse_violations
from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.dating import HOW_TO_BEGIN
from ippsbench.formats.text.dates import looks_like_date, parse_date
from ippsbench.formats.text.numbers import parse_time
from ippsbench.planning.changes import changes
from ippsbench.planning.in_turn import Solver, Turn, solve_in_turn
from ippsbench.planning.kept import kept_entries
from ippsbench.planning.remainder import Remainder
from ippsbench.problem.instance import Instance, clock_of
from ippsbench.problem.objectives import Objective, evaluate, is_front, kind_named
from ippsbench.problem.plans import plan_of
from ippsbench.problem.rules.workers import NOBODY
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.timeline import in_order_of
from ippsbench.problem.units import Time
from ippsbench.records.result import Result

_LOADS = "max-workload"


def time_of_now(instance: Instance, now: object, order: str | None = None) -> Time:
    """In the user's unit, from a number or a date."""
    with located("now"):
        if isinstance(now, date) or looks_like_date(str(now)):
            if not (clock := clock_of(instance)):
                raise InputError(
                    f"{quoted(str(now))} is a date, but the instance has none; {HOW_TO_BEGIN}"
                )
            time: Time = clock.time_of(parse_date(str(now), order).start)
        else:
            time = parse_time(str(now))
        if time < 0:
            raise InputError(f"{quoted(str(now))} lies before the plan begins")
    return time


def replan_with(
    solver: Solver, turn: Turn, time: Time, then: str | None, method: str, seed: int
) -> Result:
    """The turn's start is the earlier schedule, which need not be valid any longer."""
    shop, objective, earlier = turn.instance, turn.objective, turn.start or Schedule([])
    now = math.ceil(time * 10**shop.decimals)
    if shop.vehicles or is_front(objective) or (then and _LOADS in (objective, then)):
        what = "a shop with vehicles" if shop.vehicles else f"{objective} with another objective"
        raise InputError(f"planning again is not supported for {what}")
    kept = kept_entries(shop, earlier, now)
    rest = Remainder(shop, kept, now, counts_loads=objective == _LOADS)
    start = _timed(rest.instance, earlier, earlier, rest) if rest.instance else Schedule([])
    first = _whole(shop, rest, kept, start, earlier)
    refuse_violations(shop, first, "what has started cannot be kept")
    first_value = evaluate(shop, first)[objective]
    open_values = evaluate(rest.instance, start) if rest.instance else {}
    if rest.instance is None or objective not in open_values:
        result = Result(
            instance=shop,
            method=method,
            seed=seed,
            status="optimal",
            objective=objective,
            schedule=first,
            lower_bound=first_value,
            seconds=0,
        )
        return _finished(result, shop, earlier, now)
    own = turn._replace(instance=rest.instance, start=start)
    found = solve_in_turn(solver, own, then if then in open_values else None)
    if found.schedule is None:
        return replace(found, instance=shop, lower_bound=None, method_bound=None)
    best = _nearer(rest, found.schedule, earlier, [objective, then])
    # A sum gains the same from the kept work whatever is decided, and a maximum is at least that.
    gain = Decimal(repr(first_value)) - Decimal(repr(open_values[objective]))
    floor = evaluate(shop, Schedule(kept))[objective]

    def in_whole(value: float) -> float:
        exact = max(value, floor) if kind_named(objective).is_max else Decimal(repr(value)) + gain
        return int(exact) if exact % 1 == 0 else float(exact)

    result = replace(
        found,
        schedule=_whole(shop, rest, kept, best, earlier),
        lower_bound=None if found.lower_bound is None else in_whole(found.lower_bound),
        method_bound=None if found.method_bound is None else in_whole(found.method_bound),
        trace=[(seconds, in_whole(value)) for seconds, value in found.trace],
        notes={**found.notes, "seeded_by": "the earlier plan"},
    )
    if result.schedule and evaluate(shop, result.schedule)[objective] > first_value:
        result = replace(result, schedule=first)
    return _finished(result, shop, earlier, now)


def _finished(result: Result, shop: Instance, earlier: Schedule, now: int) -> Result:
    assert result.schedule is not None
    if violations := check(shop, result.schedule):
        return replace(
            result,
            instance=shop,
            status="invalid",
            reason=str(violations[0]),
            schedule=None,
            value=None,
            makespan=None,
        )
    values = evaluate(shop, result.schedule)
    status = result.status
    if status in ("optimal", "feasible"):
        status = "optimal" if values[result.objective] == result.lower_bound else "feasible"
    return replace(
        result,
        instance=shop,
        status=status,
        value=values[result.objective],
        makespan=values["makespan"],
        changes=changes(shop, earlier, result.schedule, now),
    )


def _whole(
    shop: Instance, rest: Remainder, kept: list[Entry], schedule: Schedule, earlier: Schedule
) -> Schedule:
    # Downtime lets an operation of no time stand at 0. Taking loads out changes the set-ups.
    is_early = any(entry.start < rest.earliest_on(entry.machine) for entry in schedule)
    if rest.instance and (rest.loads or is_early):
        jobs = rest.instance.jobs[: -len(rest.loads) or None]
        schedule = _timed(replace(rest.instance, jobs=jobs), schedule, earlier, rest)
    return Schedule([*kept, *(entry for entry in schedule if not rest.is_marker(entry.machine))])


def _nearer(
    rest: Remainder, found: Schedule, earlier: Schedule, objectives: Iterable[str | None]
) -> Schedule:
    """A search starts everything as early as it can. If that gains nothing, the old starts stay."""
    assert rest.instance is not None
    held, values = _timed(rest.instance, found, earlier, rest), evaluate(rest.instance, found)
    goals = (Objective(rest.instance, name) for name in objectives if name and name in values)
    return held if all(goal.value(held) <= goal.value(found) for goal in goals) else found


def _timed(instance: Instance, model: Schedule, held: Schedule, rest: Remainder) -> Schedule:
    """With a model's routes, resources and order where they still apply, and the rest at the end.

    No operation starts before it does on the same machine in `held`.
    """
    graph = instance.graph
    nodes = {graph.names[node]: node for node in graph.operations()}
    machines, workers = (
        {n: at for at, n in enumerate(own)} for own in (graph.machines, graph.workers)
    )
    rows = {nodes[entry[:2]]: entry for entry in model if entry[:2] in nodes}
    taken, last = plan_of(graph, set(rows)), model.makespan + 1.0
    machine_of, worker_of, moment = {}, {}, [0.0] * graph.size
    for node in (node for node in nodes.values() if taken[graph.branch[node]]):
        row, modes = rows.get(node), graph.modes(node)
        wanted = (machines.get(row.machine), workers.get(row.worker or "", NOBODY)) if row else ()
        mode = min(modes, key=lambda own: (own[:2] != wanted, own[:1] != wanted[:1], own[2]))
        machine_of[node], worker_of[node] = mode[:2]
        moment[node] = (row.start + row.end) / 2 if row else last
    not_before = {node: rest.earliest_on(graph.machines[m]) for node, m in machine_of.items()}
    for entry in held:
        if machine_of.get(node := nodes.get(entry[:2], -1), -1) == machines.get(entry.machine):
            not_before[node] = max(not_before[node], entry.start)
    return graph.schedule(in_order_of(graph, machine_of, moment, worker_of, not_before=not_before))
