"""Release dates, set-ups and transport. Only consecutive operations are bound by a matrix."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise, permutations
from typing import Any

from ortools.sat.python import cp_model

from ippsbench.problem.rules.matrices import START

from ..known import Known
from ..transitive_arcs import possible_firsts, transitive_arcs
from .variables import Timing
from .vehicles import vehicles_carry_jobs

Follows = Callable[[Known, int, int], bool]


def jobs_wait_for_release(x: Timing) -> None:
    graph = x.graph
    for node in graph.operations():
        if release := graph.rules.release[graph.job[node]]:
            x.model.add(x.start[node] >= release).only_enforce_if(x.performed(node))


def _sequence(
    x: Timing, present: dict[int, Any], follows: Follows
) -> Iterator[tuple[int, int, Any]]:
    """Puts the present nodes in a circuit, and yields each pair with its literal for "next"."""
    graph, nodes = x.graph, [START, *present]
    place = {node: number for number, node in enumerate(nodes)}
    arcs = [(place[node], place[node], ~literal) for node, literal in present.items()]
    for before, after in [(START, START), *permutations(nodes, 2)]:
        if (
            START not in (before, after)
            and before > after
            and graph.job[before] == graph.job[after]
            and graph.is_chain[graph.job[after]]
        ):
            continue
        literal = x.literal(partial(_reads, follows, before, after))
        arcs.append((place[before], place[after], literal))
        if after != START:
            yield before, after, literal
        elif before == START:
            for other in present.values():
                x.model.add_implication(literal, ~other)
    x.model.add_circuit(arcs)


def _reads(follows: Follows, before: int, after: int, known: Known) -> bool:
    return follows(known, before, after)


def _end_on(x: Timing, node: int, machine: int) -> Any:
    is_fixed = len(x.modes[node][machine]) == 1 and not x.graph.rules.has_breaks
    return x.start[node] + x.graph.options[node][machine] if is_fixed else x.end[node]


def _worked_by(x: Timing, node: int, machine: int, side: int) -> Any:
    """The machine's time outside breaks up to a node's start or, for side 1, its end."""
    calendar, moment = x.graph.rules.setup_calendar(machine), (x.start, x.end)[side][node]
    latest, inside = x.windows.latest_end[node], []
    worked = x.moment(0, latest, lambda known: calendar.worked_by(known.spans[node][side]))

    def lies_in(opens: int, closes: int, known: Known) -> bool:
        return known.machine.get(node) == machine and opens <= known.spans[node][side] <= closes

    for opens, closes, _ in calendar.stretches(x.windows.earliest[node], latest):
        inside.append(literal := x.literal(partial(lies_in, opens, closes)))
        x.model.add_linear_constraint(moment, opens, min(closes, latest)).only_enforce_if(literal)
        x.model.add(worked == moment - opens + calendar.worked_by(opens)).only_enforce_if(literal)
    x.model.add_exactly_one([~x.chosen[node][machine], *inside])
    return worked


def machines_are_set_up(x: Timing) -> None:
    rules = x.graph.rules
    for machine, nodes in enumerate(x.graph.machine_nodes()):
        if not rules.setups[machine]:
            continue
        present, changeovers = {node: x.chosen[node][machine] for node in nodes}, []

        def follows(known: Known, before: int, after: int, machine: int = machine) -> bool:
            return known.follows_on(machine, before, after)

        paused = nodes if any(rules.breaks[machine]) else ()
        worked = {node: [_worked_by(x, node, machine, side) for side in (0, 1)] for node in paused}
        for before, after, is_next in _sequence(x, present, follows):
            time = rules.setup(machine, before, after)
            free = 0 if before == START else _end_on(x, before, machine)
            x.model.add(x.start[after] >= free + time).only_enforce_if(is_next)
            if worked and time:
                since = 0 if before == START else worked[before][1]
                x.model.add(worked[after][0] >= since + time).only_enforce_if(is_next)
            changeovers.append(time * is_next)
        if x.objective.is_makespan:
            load = x.work([(node, machine) for node in nodes])
            x.model.add(load + cp_model.LinearExpr.sum(changeovers) <= x.value)


def _trip(x: Timing, before: int, after: int, when: list[Any]) -> None:
    """If all of `when` hold, the job travels from one node's machine to the other's."""
    rules, targets = x.graph.rules, x.chosen[after]
    if before == START:
        leaves, origins = rules.release[x.graph.job[after]], {START: x.taken[0]}
    else:
        leaves, origins = x.end[before], x.chosen[before]
    times = {origin: [rules.trip(origin, m) for m in targets] for origin in origins}
    least = min(map(min, times.values()))
    x.model.add(x.start[after] >= leaves + least).only_enforce_if(when)
    for origin, literal in origins.items():
        if max(times[origin]) > least:
            trip = cp_model.LinearExpr.weighted_sum(list(targets.values()), times[origin])
            x.model.add(x.start[after] >= leaves + trip).only_enforce_if([*when, literal])


def jobs_travel(x: Timing) -> None:
    graph = x.graph
    for job, nodes in enumerate(
        graph.job_nodes if graph.rules.trips and not graph.assembly else ()
    ):
        if graph.is_fixed_route(job):
            for before, after in pairwise([START, *nodes]):
                x.next_in_job[before, after] = x.taken[0]
                _trip(x, before, after, [])
            continue

        def follows(known: Known, before: int, after: int, job: int = job) -> bool:
            return known.follows_in(job, before, after)

        present = {node: x.performed(node) for node in nodes if graph.options[node]}
        for before, after, is_next in _sequence(x, present, follows):
            x.next_in_job[before, after] = is_next
            _trip(x, before, after, [is_next])


def parts_travel(x: Timing) -> None:
    """In an assembly every arc between performed operations carries a trip."""
    graph = x.graph
    if not graph.assembly or not graph.rules.trips:
        return
    for node, branches in possible_firsts(graph):
        _trip(x, START, node, [x.performed(node), *(~x.taken[branch] for branch in branches)])
    reaches: dict[tuple[int, int], Any] = {}
    for origin, node, is_direct, through in transitive_arcs(graph):
        literal = (
            x.taken[0] if is_direct else x.literal(partial(_reads, Known.reaches, origin, node))
        )
        for other in () if is_direct else through:
            blocked = [x.performed(other)] if graph.options[other] else []
            x.model.add_bool_or([~reaches[origin, other], *blocked, literal])
        reaches[origin, node] = literal
        if graph.options[node]:
            _trip(x, origin, node, [literal, x.performed(origin), x.performed(node)])


RULES = (jobs_wait_for_release, machines_are_set_up, jobs_travel, parts_travel, vehicles_carry_jobs)
