"""Finds jobs and machines that could swap places in any schedule."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

from ippsbench.problem.graph import TRUNK, Graph, Placement
from ippsbench.problem.objectives import Objective

# Twins are compared in what these rules say of them. Under any other, none are assumed.
_RULES_FOR_TWIN_JOBS = frozenset({"release", "setups", "transport", "downtime"})
_RULES_FOR_TWIN_MACHINES = frozenset({"release", "setups", "downtime"})


def _classes(keyed: Iterable[tuple[Hashable, int]]) -> list[list[int]]:
    classes = defaultdict(list)
    for key, member in keyed:
        classes[key].append(member)
    return [members for members in classes.values() if len(members) > 1]


class Symmetry:
    """Twin jobs start their `anchors` in order; twin machines are loaded in falling order.

    Swapping jobs leaves loads alone and swapping machines leaves starts alone, so both can hold.
    """

    def __init__(self, graph: Graph, objective: Objective) -> None:
        self.graph, rules = graph, graph.rules
        terms = list(zip(objective.weights, objective.origins, strict=True))
        job_terms = terms if objective.kind.on_jobs else [None] * len(graph.job_nodes)
        machine_terms = [None] * len(graph.machines) if objective.kind.on_jobs else terms
        self.anchors = _classes(
            ((self._shape(job), rules.release[job], job_terms[job]), anchor)
            for job in range(len(graph.job_nodes))
            if (anchor := self._first_certain_operation(job)) is not None
            and rules.in_force <= _RULES_FOR_TWIN_JOBS
        )
        self.twin_machines = _classes(
            ((self._machine_shape(machine, nodes), machine_terms[machine]), machine)
            for machine, nodes in enumerate(graph.machine_nodes())
            if nodes and rules.in_force <= _RULES_FOR_TWIN_MACHINES
        )

    def _machine_shape(self, machine: int, nodes: list[int]) -> Hashable:
        graph, rules = self.graph, self.graph.rules
        setups = frozenset(
            (origin, frozenset(row.items())) for origin, row in rules.setups[machine].items()
        )
        return tuple((n, graph.options[n][machine]) for n in nodes), setups, rules.downtime[machine]

    def _first_certain_operation(self, job: int) -> int | None:
        graph = self.graph
        certain = (n for n in graph.job_nodes[job] if graph.options[n] and graph.branch[n] == TRUNK)
        return next(certain, None)

    def _shape(self, job: int) -> Hashable:
        graph, nodes = self.graph, self.graph.job_nodes[job]
        choices: dict[int, int] = {}

        def place(branch: int) -> tuple[int, int, int]:
            choice = graph.branch_choice[branch]
            branches = graph.choices[choice].branches
            return choices.setdefault(choice, len(choices)), branch - branches.start, len(branches)

        return tuple(
            (
                tuple(sorted(graph.options[node].items())),
                tuple(before - nodes.start for before in graph.predecessors[node]),
                tuple(map(place, graph.enclosing(graph.branch[node]))),
                graph.rules.has_setups and graph.rules.family[node],
            )
            for node in nodes
        )

    def arrange(self, placements: list[Placement]) -> list[Placement]:
        """The same schedule with twins swapped so that it obeys the ordering."""
        graph = self.graph
        start = {node: begins for node, _, begins in placements}
        load = [0] * len(graph.machines)
        for node, machine, _ in placements:
            load[machine] += graph.options[node][machine]
        shift = [0] * len(graph.job_nodes)
        for anchors in self.anchors:
            for old, new in zip(sorted(anchors, key=start.__getitem__), anchors, strict=True):
                shift[graph.job[old]] = new - old
        renamed = list(range(len(graph.machines)))
        for twins in self.twin_machines:
            for old, new in zip(sorted(twins, key=lambda m: -load[m]), twins, strict=True):
                renamed[old] = new
        return [Placement(n + shift[graph.job[n]], renamed[m], at) for n, m, at in placements]
