"""Finds jobs, machines and workers that could swap places in any schedule."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable

from ippsbench.problem.graph import TRUNK, Graph, Placement
from ippsbench.problem.objectives import Objective

# Twins are compared in what these rules say of them. Under any other, none are assumed.
_RULES_FOR_TWIN_JOBS = frozenset(
    {"release", "setups", "transport", "downtime", "workers", "vehicles", "breaks"}
)
_RULES_FOR_TWIN_WORKERS = _RULES_FOR_TWIN_JOBS
_RULES_FOR_TWIN_MACHINES = frozenset({"release", "setups", "downtime", "workers", "breaks"})


def _classes(keyed: Iterable[tuple[Hashable, int]]) -> list[list[int]]:
    classes = defaultdict(list)
    for key, member in keyed:
        classes[key].append(member)
    return [members for members in classes.values() if len(members) > 1]


def twin_workers(graph: Graph) -> list[list[int]]:
    rules = graph.rules
    if not graph.workers or not rules.in_force <= _RULES_FOR_TWIN_WORKERS:
        return []
    skills: list[list[tuple[int, int, int]]] = [[] for _ in graph.workers]
    for node, crews in enumerate(rules.crews):
        for machine, crew in crews.items():
            for worker, time in crew.items():
                skills[worker].append((node, machine, time))
    return _classes(
        ((tuple(own), rules.worker_downtime[w], rules.worker_breaks[w]), w)
        for w, own in enumerate(skills)
        if own
    )


def by_falling_load(
    graph: Graph, placements: list[Placement], twins: list[list[int]], field: str
) -> list[Placement]:
    """With the twins swapped so that the first works most. `field` is "machine" or "worker"."""
    load: Counter[int] = Counter()
    for own in placements if twins else ():
        load[getattr(own, field)] += graph.time_of(own.node, own.machine, own.worker)
    renamed = {
        old: {field: new}
        for members in twins
        for old, new in zip(sorted(members, key=lambda m: -load[m]), members, strict=True)
    }
    return [own._replace(**renamed.get(getattr(own, field), {})) for own in placements]


class Symmetry:
    """Twin jobs start their `anchors` in order. Twin machines, and workers, have falling loads.

    No swap of one kind changes the starts or loads that another is ordered by, so all can hold.
    Vehicles need nothing here, since no model tells one from another.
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
        self.twin_workers = twin_workers(graph)

    def _machine_shape(self, machine: int, nodes: list[int]) -> Hashable:
        graph, rules = self.graph, self.graph.rules
        setups = frozenset(
            (origin, frozenset(row.items())) for origin, row in rules.setups[machine].items()
        )
        modes = tuple((n, *mode[1:]) for n in nodes for mode in graph.modes_on(n, machine))
        return modes, setups, rules.downtime[machine], rules.breaks[machine]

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
                tuple(graph.modes(node)),
                tuple(before - nodes.start for before in graph.predecessors[node]),
                tuple(map(place, graph.enclosing(graph.branch[node]))),
                graph.rules.has_setups and graph.rules.family[node],
                graph.rules.pauses[node],
            )
            for node in nodes
        )

    def arrange(self, placements: list[Placement]) -> list[Placement]:
        """The same schedule with twins swapped so that it obeys the ordering."""
        graph = self.graph
        start = {node: begins for node, _, begins in placements}
        shift = [0] * len(graph.job_nodes)
        for anchors in self.anchors:
            for old, new in zip(sorted(anchors, key=start.__getitem__), anchors, strict=True):
                shift[graph.job[old]] = new - old
        swapped = [own._replace(node=own.node + shift[graph.job[own.node]]) for own in placements]
        swapped = by_falling_load(graph, swapped, self.twin_machines, "machine")
        return by_falling_load(graph, swapped, self.twin_workers, "worker")
