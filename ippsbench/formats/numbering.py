"""Numbers an instance's machines, operations and arcs, for formats without names or dummies."""

from collections.abc import Iterator

from ippsbench.problem.instance import Instance
from ippsbench.problem.units import to_text


class Numbering:
    def __init__(self, instance: Instance, first_machine: int) -> None:
        self.instance, self.graph = instance, instance.graph
        self.nodes = self.graph.operations()
        self.first_machine = first_machine

    def options(self, node: int) -> list[tuple[int, int]]:
        return [(m + self.first_machine, time) for m, time in self.graph.options[node].items()]

    def pairs_text(self, node: int) -> str:
        return " ".join(f"{m} {to_text(t, self.instance.decimals)}" for m, t in self.options(node))

    def options_text(self, node: int) -> str:
        return f"{len(self.graph.options[node])} {self.pairs_text(node)}"

    def job_operations(self) -> list[list[int]]:
        return [[n for n in nodes if self.graph.options[n]] for nodes in self.graph.job_nodes]

    def real_predecessors(self) -> list[list[int]]:
        """Each node's predecessors, with those of a dummy in place of it."""
        found: list[list[int]] = []
        for before in self.graph.predecessors:
            reached = {n for p in before for n in ([p] if self.graph.options[p] else found[p])}
            found.append(sorted(reached))
        return found

    def arcs(self) -> Iterator[tuple[int, int, int]]:
        """(before, after, job), with operations counted from 0 and jobs from 1."""
        number = {node: index for index, node in enumerate(self.nodes)}
        predecessors = self.real_predecessors()
        for node in self.nodes:
            for before in predecessors[node]:
                yield number[before], number[node], self.graph.job[node] + 1
