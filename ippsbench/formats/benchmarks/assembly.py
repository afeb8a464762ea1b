"""The assembly format: arcs between operations, and then each operation's options."""

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.formats.benchmarks.components import Arc, group_into_jobs
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens, whole_number
from ippsbench.formats.draft import DraftOperation


def parse_assembly(tokens: Tokens) -> Parsed:
    count, arc_count, machine_count = tokens.header(("operations", "arcs", "machines"))
    limits.require_within(count, limits.OPERATIONS, "operations")
    limits.require_within(arc_count, limits.ARCS, "arcs")
    machines = MachineNumbers(machine_count, usual_first=0)
    arcs = []
    for _ in range(arc_count):
        words = tokens.rest_of_line("an arc")
        if len(words) not in (2, 3):
            raise InputError(f"an arc has 2 or 3 numbers, not {len(words)}")
        before, after = (str(whole_number(word, "part of an arc")) for word in words[:2])
        arcs.append(Arc(before, after, _job_label(words[2]) if words[2:] else None, tokens.place))
        tokens.end_record()
    ends = {name for arc in arcs for name in arc[:2]}
    first = int(str(count) in ends and "0" not in ends)
    operations = []
    for number in range(first, first + count):
        operations.append(DraftOperation(str(number), ""))
        tokens.options(operations[-1], machines.name)
        operations[-1].place = tokens.place
        tokens.end_record()
    tokens.end_file(f"the {count} operations that the header declares")
    return Parsed(group_into_jobs(operations, arcs), machines.names(), is_assembly=True)


def _job_label(word: str) -> str:
    return word if word[0].isalpha() else str(whole_number(word, "an arc's job"))
