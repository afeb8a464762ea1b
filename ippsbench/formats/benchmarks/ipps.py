"""The `.ipps` format: AND/OR graphs in the sections `out`, `in` and `info`."""

import re
from collections.abc import Iterator

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.benchmarks.components import Arc, group_into_jobs
from ippsbench.formats.benchmarks.or_branches import Splits, derive_choices
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens, whole_number
from ippsbench.formats.draft import DraftOperation

_DUMMIES = ("start", "end", "supernode")


def parse_ipps(tokens: Tokens) -> Parsed:
    splits: Splits = {}
    job_count, machine_count, node_count = tokens.header(("jobs", "machines", "nodes"))
    limits.require_within(job_count, limits.OPERATIONS, "jobs")
    limits.require_within(node_count, limits.NODES, "nodes")
    machines = MachineNumbers(machine_count, usual_first=1)
    arcs = _read_arcs(tokens, splits)
    nodes, starts = _read_nodes(tokens, node_count, machines)
    jobs = group_into_jobs(nodes, arcs)
    if len(jobs) != job_count:
        raise InputError(f"the header declares {job_count} jobs, but the arcs form {len(jobs)}")
    for job in jobs:
        stray = [op for op in job.operations if not op.after and op.name not in starts]
        if stray and len(stray) < sum(not op.after for op in job.operations):
            raise InputError(f"{stray[0].place}: no arc leads to node {stray[0].name}")
        derive_choices(job, splits)
    return Parsed(jobs, machines.names())


def _node(word: str) -> str:
    return str(whole_number(word, "a node"))


def _groups(words: list[str]) -> Iterator[list[str]]:
    """`b (c,d)` gives [b] and then [c, d]."""
    for group, single in re.findall(r"\(([^()]*)\)|([^\s(]+|\()", " ".join(words)):
        yield [_node(word) for word in group.replace(",", " ").split() or [single]]


def _read_arcs(tokens: Tokens, splits: Splits) -> list[Arc]:
    arcs: dict[tuple[str, str], Arc] = {}
    section = None
    while section != "info":
        first, *rest = tokens.rest_of_line("the section 'info'")
        if first.lower() in ("out", "in", "info") and not rest:
            section = first.lower()
            continue
        if section is None:
            raise InputError(f"expected the section 'out' but found {quoted(first)}")
        node = _node(first)
        for group in _groups(rest):
            if section == "in":
                if missing := [other for other in group if (other, node) not in arcs]:
                    raise InputError(f"'out' has no arc from node {missing[0]} to node {node}")
                continue
            for other in group:
                if (node, other) in arcs:
                    raise InputError(f"the arc from node {node} to node {other} appears twice")
                arcs[node, other] = Arc(node, other, None, tokens.place)
            limits.require_within(len(arcs), limits.ARCS, "arcs")
            if len(group) > 1:
                splits.setdefault(node, []).append(group)
    return list(arcs.values())


def _read_nodes(
    tokens: Tokens, count: int, machines: MachineNumbers
) -> tuple[list[DraftOperation], set[str]]:
    nodes: dict[str, DraftOperation] = {}
    starts = set()
    for _ in range(count):
        name = _node(tokens.word(f"node {len(nodes) + 1} of {count}"))
        if name in nodes:
            raise InputError(f"node {name} is described twice")
        node = nodes[name] = DraftOperation(name, tokens.place)
        kind = tokens.peek(f"the description of node {name}").lower()
        if kind in _DUMMIES:
            tokens.word(kind)
            node.dummy = True
            starts |= {name} if kind == "start" else set()
        else:
            tokens.options(node, machines.name)
    tokens.end_file(f"the {count} nodes that the header declares")
    return list(nodes.values()), starts
