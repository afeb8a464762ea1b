"""Flexible job shops in which each of a machine's workers has a time of their own."""

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.benchmarks.fjs import read_jobs
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens, whole_number
from ippsbench.formats.draft import DraftOperation
from ippsbench.formats.numbering import Numbering
from ippsbench.problem.instance import Instance
from ippsbench.problem.units import to_text


def parse_workers(tokens: Tokens) -> Parsed:
    job_count, machine_count, worker_count = tokens.header(("jobs", "machines", "workers"))
    limits.require_within(worker_count, limits.WORKERS, "workers")
    machines = MachineNumbers(machine_count, usual_first=1)
    names: dict[str, str] = {}
    strangers: list[str] = []

    def worker(word: str) -> str:
        if word not in names:
            if not 1 <= (number := whole_number(word, "a worker")) <= worker_count:
                strangers.append(f"{tokens.place}: worker {number}")
            names[word] = f"W{number}"
        return names[word]

    def read_options(operation: DraftOperation) -> None:
        for _ in range(tokens.count_of("machine", operation)):
            machine = machines.name(tokens.word("a machine"))
            for _ in range(tokens.count_of("worker", operation)):
                name = worker(tokens.word("a worker"))
                operation.add_option(machine, tokens.time(), name)

    jobs = read_jobs(tokens, job_count, read_options)
    tokens.end_file(f"the {job_count} jobs that the header declares")
    # Only now, so that the file is seen to fit this format better than any other.
    if strangers:
        raise InputError(f"{strangers[0]} is not among the {worker_count}, counted from 1")
    return Parsed(jobs, machines.names(), workers=[f"W{n + 1}" for n in range(worker_count)])


def format_workers(instance: Instance) -> str:
    graph = instance.graph

    def options_text(node: int) -> str:
        words: list[object] = [len(graph.options[node])]
        for machine in graph.options[node]:
            if not (crew := graph.rules.crews[node].get(machine)):
                name = quoted(graph.names[node][1])
                raise InputError(f"the workers format cannot hold {name}, which needs no worker")
            pairs = (
                f"{w + 1} {to_text(time, instance.decimals)}" for w, time in sorted(crew.items())
            )
            words += [machine + 1, len(crew), *pairs]
        return " ".join(map(str, words))

    lines = [f"{len(instance.jobs)} {len(instance.machines)} {len(instance.workers)}"]
    for nodes in Numbering(instance, first_machine=1).job_operations():
        lines.append(f"{len(nodes)}  {'  '.join(map(options_text, nodes))}")
    return "\n".join(lines) + "\n"
