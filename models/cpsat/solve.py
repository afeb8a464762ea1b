"""Builds and solves the CP-SAT model."""

from functools import cache

from ippsbench import Task
from ippsbench.bounds.jobs import heads_and_tails
from ippsbench.errors import TooLargeError
from ippsbench.problem.graph import Graph
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import cheapest_plan
from ippsbench.problem.timeline import in_order_of

from ..seeding import seed_with, warm_up_seeder
from ..symmetry import Symmetry
from ..transitive_arcs import sequence_pairs
from ..windows import Windows, time_windows
from .breaks import size_of_breaks, stretch_count
from .constraints import ASSIGNMENT, TIMING, twins_keep_their_order
from .driver import drive, new_solver
from .objective import loads_fit_in_makespan, value_covers_job_ends, value_covers_loads
from .parameters import CpSatParameters
from .rules import RULES
from .strategies import configure, stages
from .variables import Decisions, Timing

SECONDS_PER_OPTION = 4e-5
_MOST_PAIRS, _MOST_STRETCHES = 2_000_000, 500_000


def warm_up(parameters: CpSatParameters, rules: frozenset[str], objective_name: str) -> None:
    warm_up_seeder(parameters.seeded_by, rules, objective_name)


def run(task: Task) -> None:
    parameters: CpSatParameters = task.parameters
    seed_with(parameters.seeded_by, task)
    if task.best is None and (graph := task.instance.graph).rules.has_breaks:
        # Without any schedule the horizon allows a weekend's wait for every operation.
        machines = _fastest_machines(graph)
        task.report(graph.schedule(in_order_of(graph, machines, [*heads_and_tails(graph)[0]])))
    if task.goal.kind.on_jobs:
        _schedule_in_stages(task, parameters)
    elif not _is_settled(task):
        # Any plans and machines can be scheduled, so for loads the relaxation is the whole model.
        _assign(task, time_windows(task.instance.graph, task.goal, task.lower_bound, task.best))
    # The model starts from the simple bounds, so they are part of its proof.
    task.report_bound(task.lower_bound)


def _fastest_machines(graph: Graph) -> dict[int, int]:
    taken, options = cheapest_plan(graph, graph.shortest), graph.options
    performed = (node for node in graph.operations() if taken[graph.branch[node]])
    return {node: min(options[node], key=options[node].__getitem__) for node in performed}


def _is_settled(task: Task) -> bool:
    return task.best_value is not None and task.best_value <= task.lower_bound


def require_few_pairs(options: int, pairs: int) -> None:
    if options + pairs > _MOST_PAIRS and pairs > options:
        raise TooLargeError(f"set-ups and trips need about {pairs:,} pairs of operations")


def _schedule_in_stages(task: Task, parameters: CpSatParameters) -> None:
    graph, objective = task.instance.graph, task.goal
    options, pairs = graph.mode_count, sequence_pairs(graph)
    symmetry = cache(lambda: Symmetry(graph, objective) if parameters.symmetry else None)
    for strategy, seconds in stages(
        parameters.strategy, task.budget, options + pairs // 10, objective
    ):
        size = options if strategy == "relaxation" else options + pairs
        if _is_settled(task):
            break
        if strategy != "relaxation":
            require_few_pairs(options, pairs)
        # Building a model cannot be interrupted, so it is not begun without time to finish.
        if task.should_stop() or min(seconds, task.seconds_left()) < size * SECONDS_PER_OPTION:
            continue
        stage = task.part(seconds, task.budget.threads)
        windows = time_windows(graph, objective, task.lower_bound, task.best)
        if strategy != "relaxation":
            size += size_of_breaks(graph, windows.horizon)
            if min(seconds, task.seconds_left()) < size * SECONDS_PER_OPTION:
                continue
            # At the bound, ordering twins only hides schedules; it pays when refuting a value.
            twins = None if strategy == "core" else symmetry()
            _search(stage, build_model(graph, objective, windows, twins), twins, strategy)
        elif objective.is_makespan:
            _assign(stage, windows)


def build_model(
    graph: Graph, objective: Objective, windows: Windows, symmetry: Symmetry | None
) -> Timing:
    if (stretches := stretch_count(graph, windows.horizon)) > _MOST_STRETCHES:
        raise TooLargeError(f"the breaks need about {stretches:,} ranges of starts")
    variables = Timing(graph, objective, windows)
    loads = [loads_fit_in_makespan] if objective.is_makespan else []
    for constrain in (*ASSIGNMENT, *loads, *TIMING, *RULES, value_covers_job_ends):
        constrain(variables)
    if symmetry:
        twins_keep_their_order(variables, symmetry)
    return variables


def _search(task: Task, variables: Timing, symmetry: Symmetry | None, strategy: str) -> None:
    graph = variables.graph
    if task.start:
        start = graph.placements(task.start)
        variables.hint(symmetry.arrange(start) if symmetry else start)
    solver = new_solver(task, variables.windows.horizon)
    configure(solver.parameters, strategy)

    def report(values: list[int]) -> None:
        task.report(graph.schedule(variables.placements_in(values)))

    drive(solver, variables.model, task, report)


def _assign(task: Task, windows: Windows) -> None:
    """Choose plans and machines, and ignore all order."""
    graph, is_whole = task.instance.graph, not task.goal.kind.on_jobs
    decisions = Decisions(graph, task.goal, windows)
    for constrain in (*ASSIGNMENT, value_covers_loads if is_whole else loads_fit_in_makespan):
        constrain(decisions)
    solver = new_solver(task, windows.horizon)
    configure(solver.parameters, "relaxation")

    def report(values: list[int]) -> None:
        if is_whole:
            machines = dict(decisions.machines_in(values))
            task.report(graph.schedule(in_order_of(graph, machines, [*windows.earliest])))

    drive(solver, decisions.model, task, report)
