"""Builds and solves the CP-SAT model."""

from ippsbench import Task
from ippsbench.problem.graph import Graph

from ..seeding import seed_with, warm_up_seeder
from ..symmetry import Symmetry
from ..windows import Windows, time_windows
from .constraints import ASSIGNMENT, TIMING, twins_keep_their_order
from .driver import drive, new_solver
from .parameters import CpSatParameters
from .strategies import configure, stages
from .variables import Decisions, Timing

_SECONDS_PER_OPTION = 4e-5


def warm_up(parameters: CpSatParameters) -> None:
    warm_up_seeder(parameters.seeded_by)


def run(task: Task) -> None:
    parameters: CpSatParameters = task.parameters
    seed_with(parameters.seeded_by, task)
    graph = task.instance.graph
    options = sum(map(len, graph.options))
    symmetry = Symmetry(graph) if parameters.symmetry else None
    for strategy, seconds in stages(parameters.strategy, task.budget, options):
        if task.best and task.best.makespan <= task.lower_bound:
            break
        # Building a model cannot be interrupted, so it is not begun without time to finish.
        if task.should_stop() or min(seconds, task.seconds_left()) < options * _SECONDS_PER_OPTION:
            continue
        stage = task.part(seconds, task.budget.threads)
        windows = time_windows(graph, task.lower_bound, task.best.makespan if task.best else None)
        if strategy == "relaxation":
            _bound_by_assignment(stage, windows)
        else:
            # At the bound, ordering twins only hides schedules; it pays when refuting a makespan.
            twins = None if strategy == "core" else symmetry
            _search(stage, build_model(graph, windows, twins), twins, strategy)
    # The model starts from the simple bounds, so they are part of its proof.
    task.report_bound(task.lower_bound)


def build_model(graph: Graph, windows: Windows, symmetry: Symmetry | None) -> Timing:
    variables = Timing(graph, windows)
    for constrain in (*ASSIGNMENT, *TIMING):
        constrain(variables)
    if symmetry:
        twins_keep_their_order(variables, symmetry)
    return variables


def _search(task: Task, variables: Timing, symmetry: Symmetry | None, strategy: str) -> None:
    graph = variables.graph
    if task.start:
        start = graph.placements(task.start)
        variables.hint(symmetry.arrange(start) if symmetry else start)
    solver = new_solver(task)
    configure(solver.parameters, strategy)

    def report(values: list[int]) -> None:
        task.report(graph.schedule(variables.placements_in(values)))

    drive(solver, variables.model, task, report)


def _bound_by_assignment(task: Task, windows: Windows) -> None:
    decisions = Decisions(task.instance.graph, windows)
    for constrain in ASSIGNMENT:
        constrain(decisions)
    solver = new_solver(task)
    configure(solver.parameters, "relaxation")
    drive(solver, decisions.model, task, lambda values: None)
