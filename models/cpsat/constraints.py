"""One function per family of constraints, named for what it guarantees."""

from itertools import pairwise

from ortools.sat.python import cp_model

from ippsbench.problem.graph import TRUNK

from ..symmetry import Symmetry
from .variables import Decisions, Timing

# A literal per pair of operations searches far better than intervals, but grows quadratically.
_LARGEST_PAIRED_JOB = 40


def one_branch_per_choice(x: Decisions) -> None:
    for choice in x.graph.choices:
        x.model.add_exactly_one([~x.taken[choice.parent], *(x.taken[b] for b in choice.branches)])


def one_machine_per_operation(x: Decisions) -> None:
    for literals, branch in zip(x.chosen, x.graph.branch, strict=True):
        if len(literals) > 1:
            x.model.add_exactly_one([~x.taken[branch], *literals.values()])


def one_worker_per_machine(x: Decisions) -> None:
    for node, crews in enumerate(x.graph.rules.crews):
        for machine in (machine for machine, crew in crews.items() if len(crew) > 1):
            literals = (literal for _, _, literal in x.modes[node][machine])
            x.model.add_exactly_one([~x.chosen[node][machine], *literals])


def times_match_modes(x: Timing) -> None:
    for node, literals in enumerate(x.chosen):
        for time, literal in () if isinstance(x.time[node], int) else x.lengths[node]:
            x.model.add(x.time[node] == time).only_enforce_if(literal)
        if literals and isinstance(x.end[node], cp_model.IntVar):
            lasts = x.model.add(x.start[node] + x.time[node] == x.end[node])
            lasts.only_enforce_if(x.taken[x.graph.branch[node]])


def skipped_nodes_pass_precedence_on(x: Timing) -> None:
    for node, branch in enumerate(x.graph.branch):
        if branch != TRUNK:
            x.model.add(x.start[node] <= x.end[node])


def predecessors_end_first(x: Timing) -> None:
    for node, successors in enumerate(x.graph.successors):
        for successor in successors:
            x.model.add(x.end[node] <= x.start[successor])


def machines_and_workers_do_one_thing(x: Timing) -> None:
    """Downtime is one more thing that they do."""
    downtime = x.graph.rules.downtime + x.graph.rules.worker_downtime
    for operations, windows in zip(x.on_machine + x.on_worker, downtime, strict=True):
        early = [(start, end) for start, end in windows if start < x.windows.horizon]
        down = [x.model.new_fixed_size_interval_var(start, end - start, "") for start, end in early]
        if len(operations) + len(down) > 1:
            x.model.add_no_overlap(operations + down)


def jobs_do_one_thing(x: Timing) -> None:
    graph = x.graph
    for job, is_chain in enumerate(graph.is_chain):
        if graph.assembly or is_chain:
            continue
        # Redundant, but it propagates before the machines are chosen.
        x.model.add_no_overlap(x.least_in_job[job])
        if len(graph.job_nodes[job]) > _LARGEST_PAIRED_JOB:
            x.model.add_no_overlap(x.in_job[job])
            continue
        for first, second, is_ordered in graph.job_pairs(job):
            if not is_ordered:
                goes_first = x.order_literal(first, second)
                both = [x.taken[graph.branch[node]] for node in (first, second)]
                x.model.add(x.end[first] <= x.start[second]).only_enforce_if([goes_first, *both])
                x.model.add(x.end[second] <= x.start[first]).only_enforce_if([~goes_first, *both])


def twins_keep_their_order(x: Timing, symmetry: Symmetry) -> None:
    for anchors in symmetry.anchors:
        for first, second in pairwise(anchors):
            x.model.add(x.start[first] <= x.start[second])
    eligible = x.graph.machine_nodes()
    for twins in symmetry.twin_machines:
        loads = [x.work([(node, machine) for node in eligible[machine]]) for machine in twins]
        for heavier, lighter in pairwise(loads):
            x.model.add(heavier >= lighter)
    loads = x.worker_loads()
    for twins in symmetry.twin_workers:
        for first, second in pairwise(twins):
            x.model.add(loads[first] >= loads[second])


ASSIGNMENT = (one_branch_per_choice, one_machine_per_operation, one_worker_per_machine)
TIMING = (
    times_match_modes,
    skipped_nodes_pass_precedence_on,
    predecessors_end_first,
    machines_and_workers_do_one_thing,
    jobs_do_one_thing,
)
