"""Works out which nodes each OR branch holds, from the arcs where branches split."""

from collections import defaultdict
from dataclasses import dataclass, field

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.formats.draft import DraftJob, DraftOperation
from ippsbench.problem.instance import Operation
from ippsbench.problem.structure import JobError, topological_order

Splits = dict[str, list[list[str]]]
"""Per node, its groups of successors of which exactly one is taken."""


@dataclass(eq=False)
class _Branch:
    parent: "_Branch | None" = None
    rivals: "list[_Branch]" = field(default_factory=list)
    """All branches of its choice, itself included."""
    depth: int = 0
    members: list[str] = field(default_factory=list)


def derive_choices(job: DraftJob, splits: Splits) -> None:
    """Fill in the job's choices. A branch that is only an arc gets a dummy to hold its place."""
    nodes = {operation.name: operation for operation in job.operations}
    if not any(name in splits for name in nodes):
        return
    trunk = _Branch()
    branch_of: dict[str, _Branch] = {}
    opened: dict[tuple[str, str], _Branch] = {}
    choices = []
    for node in _in_order(job, nodes):
        arriving = {opened.get((p, node.name)) or branch_of[p] for p in node.after or ()}
        branch = branch_of[node.name] = _join(arriving or {trunk}, node)
        _enrol(node.name, branch)
        for index, before in enumerate(node.after or ()):
            empty = opened.get((before, node.name), branch)
            if empty is not branch and node.after:
                filler = DraftOperation(f"{before}>{node.name}", node.place, {}, [before], True)
                job.operations.append(filler)
                node.after[index] = filler.name
                _enrol(filler.name, empty)
        for group in splits.get(node.name, ()):
            if branch.depth == limits.NESTING:
                raise InputError(f"{node.place}: OR branches nest past {limits.NESTING} levels")
            rivals: list[_Branch] = []
            rivals += [_Branch(branch, rivals, branch.depth + 1) for _ in group]
            opened |= {(node.name, first): b for first, b in zip(group, rivals, strict=True)}
            choices.append(rivals)
    job.choices = [[branch.members for branch in rivals] for rivals in choices]


def _in_order(job: DraftJob, nodes: dict[str, DraftOperation]) -> list[DraftOperation]:
    outline = [Operation(op.name, after=op.after, dummy=True) for op in job.operations]
    try:
        return [nodes[operation.name] for operation in topological_order(job.name, outline)]
    except JobError as error:
        raise InputError(f"{nodes[str(error.operation)].place}: {error}") from None


def _enrol(name: str, branch: _Branch) -> None:
    while branch.parent:
        branch.members.append(name)
        branch = branch.parent


def _join(arriving: set[_Branch], node: DraftOperation) -> _Branch:
    """The branch of a node that these lead to. Branches that meet must be all of their choice."""
    while len(arriving) > 1:
        depth = max(branch.depth for branch in arriving)
        by_choice = defaultdict(list)
        for branch in arriving:
            if branch.depth == depth:
                by_choice[id(branch.rivals)].append(branch)
        for present in by_choice.values():
            if len(present) < len(present[0].rivals) or present[0].parent is None:
                raise InputError(
                    f"{node.place}: node {node.name} joins only some branches of an OR split; "
                    "they must all join at one node, or be written as nested splits"
                )
            arriving.difference_update(present)
            arriving.add(present[0].parent)
    return arriving.pop()
