"""PyJobShop's own model and CP-SAT settings, as a rival to measure against."""

from itertools import permutations
from typing import Any

import pyjobshop
from pyjobshop.solvers.ortools import CPModel

from ippsbench import Task
from ippsbench.errors import TooLargeError, UnsupportedError
from ippsbench.problem.graph import TRUNK, Graph, Placement
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import plan_of
from ippsbench.problem.rules.matrices import START
from ippsbench.problem.rules.workers import NOBODY

from .cpsat.driver import drive, new_solver
from .known import Known
from .seeding import seed_with, warm_up_seeder

_TRANSLATED_RULES = frozenset({"release", "setups", "transport", "downtime", "workers"})
_OBJECTIVES = {
    "makespan": "weight_makespan",
    "flow-time": "weight_total_flow_time",
    "tardiness": "weight_total_tardiness",
    "tardy-jobs": "weight_tardy_jobs",
    "max-tardiness": "weight_max_tardiness",
}
# It keeps set-ups as one dense array over machines and pairs of tasks.
_MOST_SETUP_CELLS = 50_000_000


def warm_up(parameters: Any, rules: frozenset[str], objective_name: str) -> None:
    warm_up_seeder(parameters.seeded_by, rules, objective_name)


def run(task: Task) -> None:
    graph = task.instance.graph
    _require_expressible(graph, task.goal)
    seed_with(task.parameters.seeded_by, task)
    problem, modes = _describe(graph, task.goal)
    solver_model = CPModel(data := problem.data())
    if task.best is not None:
        warm_start(solver_model, data, graph, Known(graph, graph.placements(task.best)))
    chosen, tasks = solver_model.variables.mode_vars, solver_model.variables.task_vars

    def report(values: list[int]) -> None:
        used = (mode for index, mode in enumerate(modes) if values[chosen[index].index])
        placed = (Placement(n, m, values[tasks[n].start.index], w) for n, m, w in used)
        task.report(graph.schedule(placed))

    # PyJobShop's `solve` sets only the time and the workers, but offers no trace.
    drive(new_solver(task, task.instance.graph.horizon()), solver_model.model, task, report)


def warm_start(solver_model: Any, data: Any, graph: Graph, known: Known) -> None:
    """PyJobShop hints an arc for each ordered pair on a machine, but only neighbours have one."""
    solver_model.variables.warmstart(_as_solution(graph, data, known))
    hint = solver_model.model.proto.solution_hint
    places = {variable: place for place, variable in enumerate(hint.vars)}
    for machine in range(len(graph.machines)):
        sequence = solver_model.variables.sequence_vars[machine]
        for (before, after), arc in sequence.arcs.items() if sequence.is_active else ():
            if before != after and sequence.DUMMY not in (before, after):
                hint.values[places[arc.index]] = int(known.follows_on(machine, before, after))


def _as_solution(graph: Graph, data: Any, known: Known) -> Any:
    """The tasks after the nodes are the branches' markers."""
    taken, spans = plan_of(graph, set(known.machine)), []
    # A job spans even its skipped tasks, so they must not lie before its first operation.
    for job, nodes in enumerate(graph.job_nodes):
        starts = (known.spans[node][0] for node in nodes if node in known.machine)
        first = min(starts, default=graph.rules.release[job])
        spans += [
            (max(first, start), max(first, end))
            for start, end in known.spans[nodes.start : nodes.stop]
        ]
    spans += [(0, 0)] * (len(taken) - 1)
    scheduled = []
    for task, branch in enumerate([*graph.branch, *range(1, len(taken))]):
        modes = data.task2modes(task)
        own = graph.modes(task) if task in known.machine else []
        place = next((n for n, (m, w, _) in enumerate(own) if known.runs_as(task, m, w)), 0)
        mode, resources = (
            (modes[place], data.modes[modes[place]].resources) if taken[branch] else (-1, [])
        )
        scheduled.append(
            pyjobshop.ScheduledTask(mode, resources, *spans[task], present=taken[branch])
        )
    return pyjobshop.Solution(data, scheduled)


def _require_expressible(graph: Graph, objective: Objective) -> None:
    rules = graph.rules
    if objective.name not in _OBJECTIVES:
        raise UnsupportedError(f"PyJobShop has no objective like {objective.name}")
    if unknown := rules.in_force - _TRANSLATED_RULES:
        raise UnsupportedError(f"the rule {min(unknown)} is not translated for PyJobShop")
    if any(START in matrix for matrix in rules.setups):
        raise UnsupportedError("PyJobShop has no initial set-ups")
    if any(rules.downtime) and any(0 in options.values() for options in graph.options):
        raise UnsupportedError("PyJobShop lets no zero time stand where downtime begins")
    has_fixed_ways = all(map(graph.is_fixed_route, range(len(graph.job_nodes))))
    if rules.trips and not (has_fixed_ways and all(len(options) == 1 for options in graph.options)):
        raise UnsupportedError(
            "PyJobShop has transport only where every route and machine is fixed"
        )
    if (
        most := max(graph.horizon(), objective.ceiling(graph.horizon()), *objective.origins)
    ) > pyjobshop.MAX_VALUE:
        raise TooLargeError(f"its times could reach {most:,} ticks; PyJobShop's horizon is 2**42")
    if (
        rules.has_setups
        and (len(graph.machines) + len(graph.workers)) * graph.size**2 > _MOST_SETUP_CELLS
    ):
        raise TooLargeError(f"PyJobShop needs a set-up matrix over all {graph.size:,} operations")


def _describe(graph: Graph, objective: Objective) -> tuple[Any, list[tuple[int, int, int]]]:
    """Tasks are numbered as the nodes are, and the modes of operations come first."""
    model = pyjobshop.Model()
    rules = graph.rules
    machines = [model.add_machine(breaks=list(windows)) for windows in rules.downtime]
    workers = [model.add_machine(breaks=list(windows)) for windows in rules.worker_downtime]
    # A release goes on the tasks, since a job's would also hold back one that performs nothing.
    dates = zip(objective.weights, objective.origins, strict=True)
    is_flow = objective.kind.origin == "release"
    jobs = [model.add_job(weight, origin * is_flow, due_date=origin) for weight, origin in dates]
    tasks = [
        model.add_task(
            jobs[job], _earliest_start(graph, node), optional=graph.branch[node] != TRUNK
        )
        for node, job in enumerate(graph.job)
    ]
    # A job whose order is free is one more machine that all its operations need.
    holders = [[] if graph.assembly or chain else [model.add_machine()] for chain in graph.is_chain]
    modes = [(node, m, w) for node in range(graph.size) for m, w, _ in graph.modes(node)]
    for node, machine, worker in modes:
        staff = [] if worker == NOBODY else [workers[worker]]
        resources = [machines[machine], *staff, *holders[graph.job[node]]]
        model.add_mode(tasks[node], resources, graph.time_of(node, machine, worker))
    instant = [task for task, options in zip(tasks, graph.options, strict=True) if not options]
    instant += _add_choices(graph, model, tasks)
    for task in instant:
        model.add_mode(task, [], 0)
    for node, before in enumerate(graph.binding_predecessors()):
        for other in before:
            binds = rules.trips and (graph.assembly or other == node - 1)
            trip = rules.trip(*graph.options[other], *graph.options[node]) if binds else 0
            model.add_end_before_start(tasks[other], tasks[node], trip)
    for machine, nodes in enumerate(graph.machine_nodes()):
        for other, node in permutations(nodes if rules.setups[machine] else (), 2):
            if time := rules.setup(machine, other, node):
                model.add_setup_time(machines[machine], tasks[other], tasks[node], time)
    model.set_objective(**{_OBJECTIVES[objective.name]: 1})
    return model, modes


def _earliest_start(graph: Graph, node: int) -> int:
    rules, machines = graph.rules, list(graph.options[node])
    if not machines:
        return 0
    trip = 0 if graph.predecessors[node] else rules.trip(START, machines[0])
    return rules.release[graph.job[node]] + trip


def _add_choices(graph: Graph, model: Any, tasks: list[Any]) -> list[Any]:
    """Each branch gets a marker task that takes no time."""
    markers = {b: model.add_task(optional=True) for b in range(1, len(graph.branch_choice))}
    for choice in graph.choices:
        rivals = [markers[branch] for branch in choice.branches]
        model.add_select_exactly_one(rivals, markers.get(choice.parent))
        for marker in rivals if choice.parent != TRUNK else ():
            model.add_select_at_least_one([markers[choice.parent]], marker)
    for task, branch in zip(tasks, graph.branch, strict=True):
        if branch != TRUNK:
            model.add_select_all_or_none([task, markers[branch]])
    return list(markers.values())
