"""Builds a MIP if it is small enough, exports it if asked, and solves it."""

from pathlib import Path

from ippsbench import InputError, Task
from ippsbench.errors import TooLargeError, UnsupportedError
from ippsbench.problem.graph import Graph

from ..seeding import seed_with, warm_up_seeder
from ..transitive_arcs import sequence_pairs
from ..windows import time_windows
from .formulation import Formulation
from .highs import solve_with_highs
from .moon import MoonModel
from .other_solvers import solve_with_other
from .parameters import MipParameters
from .tight import TightModel

# From here on, a big-M times a solver's integrality tolerance of 1e-6 is a whole tick.
_LARGEST_BIG_M = 10**6

_MODELLED_RULES = frozenset({"release", "setups", "transport", "downtime", "workers", "vehicles"})


def warm_up(parameters: MipParameters, rules: frozenset[str], objective_name: str) -> None:
    warm_up_seeder(parameters.seeded_by, rules, objective_name)


def run_moon(task: Task) -> None:
    _require_buildable(task, per_machine_pair=True)
    model = MoonModel(task.instance.graph, task.goal)
    _require_exact(model)
    seed_with(task.parameters.seeded_by, task)
    _solve(task, model)


def run_tight(task: Task) -> None:
    _require_buildable(task, per_machine_pair=False)
    seed_with(task.parameters.seeded_by, task)
    graph, objective = task.instance.graph, task.goal
    model = TightModel(
        graph, objective, time_windows(graph, objective, task.lower_bound, task.best)
    )
    _require_exact(model)
    _solve(task, model)


def estimate_rows(graph: Graph, per_machine_pair: bool) -> int:
    """An upper estimate, in linear time."""
    windows = zip(graph.machine_nodes(), graph.rules.downtime, strict=True)
    rows = sum(len(nodes) * (len(nodes) + 2 + 2 * len(down)) for nodes, down in windows)
    absences = zip(graph.worker_nodes(), graph.rules.worker_downtime, strict=True)
    rows += sum(len(nodes) * (len(nodes) + 2 * len(down)) for nodes, down in absences)
    rows += sequence_pairs(graph)
    width = [len(options) if per_machine_pair else 1 for options in graph.options]
    for job, nodes in enumerate(graph.job_nodes):
        if graph.is_fixed_route(job):
            rows += sum(width[node - 1] * width[node] for node in nodes[1:])
        else:
            rows += sum(width[node] for node in nodes) ** 2
    return rows


def _require_buildable(task: Task, per_machine_pair: bool) -> None:
    graph, limit = task.instance.graph, task.parameters.max_rows
    if unknown := graph.rules.in_force - _MODELLED_RULES:
        raise UnsupportedError(f"the MIPs do not model {min(unknown)}; cpsat does")
    if (rows := estimate_rows(graph, per_machine_pair)) > limit:
        raise TooLargeError(f"the MIP needs about {rows:,} rows; the limit max_rows is {limit:,}")


def _require_exact(model: Formulation) -> None:
    if (big_m := model.largest_coefficient) >= _LARGEST_BIG_M:
        raise TooLargeError(
            f"the MIP needs a big-M of {big_m:,} ticks, and its proofs hold only below "
            f"{_LARGEST_BIG_M:,}; use a coarser unit of time, or cpsat"
        )


def _solve(task: Task, model: Formulation) -> None:
    parameters: MipParameters = task.parameters
    if not model.build(lambda: not parameters.export and task.should_stop()):
        return
    if parameters.export:
        _export(model, Path(parameters.export))
    if task.should_stop():
        return
    if parameters.solver.lower() == "highs":
        solve_with_highs(task, model)
    else:
        solve_with_other(task, model, parameters.solver)


def _export(model: Formulation, path: Path) -> None:
    write = model.problem.writeLP if path.suffix.lower() == ".lp" else model.problem.writeMPS
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        write(str(path))
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
