"""Writes `.ipps`, where every choice needs one node to split at and one to join at."""

from collections import defaultdict

from ippsbench.formats.numbering import Numbering
from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.instance import Instance

Unit = tuple[str, int]
"""A node or a whole choice, as seen from the branch that holds it."""


def format_ipps(instance: Instance) -> str:
    writer = _Writer(instance)
    for job in range(len(instance.jobs)):
        writer.add_job(job)
    lines = [f"{len(instance.jobs)} {len(instance.machines)} {len(writer.info)}", "out"]
    lines += [f"{node} {' '.join(targets)}" for node, targets in sorted(writer.out.items())]
    lines += ["in", *writer.joins, "info"]
    lines += [f"{node} {text}" for node, text in enumerate(writer.info)]
    return "\n".join(lines) + "\n"


def _units(graph: Graph, node: int) -> dict[int, Unit]:
    """The unit that holds the node in each branch around it, from the inside out."""
    units: dict[int, Unit] = {graph.branch[node]: ("node", node)}
    for branch in graph.enclosing(graph.branch[node]):
        choice = graph.branch_choice[branch]
        units[graph.choices[choice].parent] = ("choice", choice)
    return units


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self.graph = instance.graph
        self.numbering = Numbering(instance, first_machine=1)
        self.info: list[str] = []
        self.out: dict[int, list[str]] = defaultdict(list)
        self.joins: list[str] = []
        self.number: dict[int, int] = {}
        self.before: dict[int, dict[Unit, set[Unit]]] = {}

    def _new(self, text: str) -> int:
        self.info.append(text)
        return len(self.info) - 1

    def add_job(self, job: int) -> None:
        graph, start = self.graph, self._new("start")
        self.before = defaultdict(dict)
        for node in graph.job_nodes[job]:
            text = self.numbering.options_text(node) if graph.options[node] else "supernode"
            self.number[node] = self._new(text)
            units = _units(graph, node)
            for branch, unit in units.items():
                self.before[branch].setdefault(unit, set())
            for other in graph.predecessors[node]:
                branch, unit = next(i for i in _units(graph, other).items() if i[0] in units)
                self.before[branch][units[branch]] |= {unit} - {units[branch]}
        firsts, lasts = self._branch(TRUNK)
        self._connect([start], firsts)
        self._connect(lasts, [self._new("end")])

    def _connect(self, sources: list[int], targets: list[int]) -> None:
        for source in sources:
            self.out[source] += map(str, targets)

    def _branch(self, branch: int) -> tuple[list[int], list[int]]:
        """Write a branch's arcs and return its first and last nodes."""
        before = self.before[branch]
        ends = {
            (kind, index): self._choice(index) if kind == "choice" else (self.number[index],) * 2
            for kind, index in before
        }
        for unit, earlier in before.items():
            self._connect([ends[other][1] for other in sorted(earlier)], [ends[unit][0]])
        followed = set[Unit]().union(*before.values())
        firsts = [ends[unit][0] for unit in before if not before[unit]]
        return firsts, [ends[unit][1] for unit in before if unit not in followed]

    def _choice(self, choice: int) -> tuple[int, int]:
        split, join = self._new("supernode"), self._new("supernode")
        entries, exits = [], []
        for branch in self.graph.choices[choice].branches:
            firsts, lasts = self._branch(branch)
            if len(firsts) != 1:
                fork = self._new("supernode")
                self._connect([fork], firsts)
                firsts, lasts = [fork], lasts or [fork]
            if len(lasts) > 1:
                self._connect(lasts, [self._new("supernode")])
                lasts = [len(self.info) - 1]
            entries += firsts
            exits += lasts
        self.out[split].append(f"({','.join(map(str, entries))})")
        self._connect(exits, [join])
        self.joins.append(f"{join} ({','.join(map(str, exits))})")
        return split, join
