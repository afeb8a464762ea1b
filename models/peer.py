"""PyJobShop's own model and CP-SAT settings, as a peer to measure against."""

from typing import Any

import pyjobshop
from pyjobshop.solvers.ortools import CPModel

from ippsbench import Task
from ippsbench.errors import TooLargeError
from ippsbench.problem.graph import TRUNK, Graph

from .cpsat.driver import drive, new_solver
from .windows import serial_makespan


def warm_up(_: object) -> None:
    """Importing this module is all there is to do."""


def run(task: Task) -> None:
    graph = task.instance.graph
    if (total := serial_makespan(graph)) > pyjobshop.MAX_VALUE:
        raise TooLargeError(f"its times total {total:,} ticks; PyJobShop's horizon is 2**42")
    problem, modes = _describe(graph)
    peer = CPModel(problem.data())
    chosen, tasks = peer.variables.mode_vars, peer.variables.task_vars

    def report(values: list[int]) -> None:
        used = (mode for index, mode in enumerate(modes) if values[chosen[index].index])
        task.report(graph.schedule((n, m, values[tasks[n].start.index]) for n, m in used))

    # PyJobShop's `solve` sets only the time and the workers, but offers no trace.
    drive(new_solver(task), peer.model, task, report)


def _describe(graph: Graph) -> tuple[Any, list[tuple[int, int]]]:
    """Tasks are numbered as the nodes are, and the modes of operations come first."""
    model = pyjobshop.Model()
    machines = [model.add_machine() for _ in graph.machines]
    jobs = [model.add_job() for _ in graph.job_nodes]
    tasks = [
        model.add_task(jobs[job], optional=branch != TRUNK)
        for job, branch in zip(graph.job, graph.branch, strict=True)
    ]
    # A job whose order is free is one more machine that all its operations need.
    holders = [[] if graph.assembly or chain else [model.add_machine()] for chain in graph.is_chain]
    modes = [(node, machine) for node, options in enumerate(graph.options) for machine in options]
    for node, machine in modes:
        resources = [machines[machine], *holders[graph.job[node]]]
        model.add_mode(tasks[node], resources, graph.options[node][machine])
    instant = [task for task, options in zip(tasks, graph.options, strict=True) if not options]
    instant += _add_choices(graph, model, tasks)
    for task in instant:
        model.add_mode(task, [], 0)
    for node, before in enumerate(graph.binding_predecessors()):
        for other in before:
            model.add_end_before_start(tasks[other], tasks[node])
    model.set_objective(weight_makespan=1)
    return model, modes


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
