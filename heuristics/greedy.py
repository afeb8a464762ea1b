"""A first schedule in one pass, with nothing to compile."""

import heapq
import random

from ippsbench import Task
from ippsbench.problem.graph import Graph
from ippsbench.problem.plans import cheapest_plan

# How far a job with much work left may jump ahead of one that is ready sooner.
_URGENCY = 0.4


def run(task: Task) -> None:
    graph = task.instance.graph
    task.report(graph.schedule(construct(graph, random.Random(task.seed), noise=0.0)))


def construct(graph: Graph, rng: random.Random, noise: float) -> list[tuple[int, int, int]]:
    """Take the shortest plans, then always place the node that is ready first and most urgent."""
    cost = [time * (1 + noise * rng.random()) for time in graph.shortest]
    taken = cheapest_plan(graph, cost)
    cost = [time * taken[branch] for time, branch in zip(cost, graph.branch, strict=True)]
    path_left = [0.0] * graph.size
    for node in reversed(range(graph.size)):
        path_left[node] = cost[node] + max(
            (path_left[n] for n in graph.successors[node]), default=0
        )
    job_left = [sum(cost[node] for node in nodes) for nodes in graph.job_nodes]
    machine_free, job_free = [0] * len(graph.machines), [0] * len(graph.job_nodes)
    ready = [0] * graph.size

    def priority(node: int) -> float:
        if graph.assembly:
            return ready[node] - _URGENCY * path_left[node]
        return job_free[graph.job[node]] - _URGENCY * job_left[graph.job[node]]

    # A job that does one thing at a time queues once, however many of its nodes are free to go.
    lane = list(range(graph.size)) if graph.assembly else graph.job
    free: dict[int, list[tuple[float, int]]] = {}
    queue: list[tuple[float, int]] = []
    waiting = [len(nodes) for nodes in graph.predecessors]
    released = [node for node in range(graph.size) if not waiting[node]]
    placed = []
    while released or queue:
        for node in released:
            if lane[node] not in free:
                heapq.heappush(queue, (priority(node), lane[node]))
            heapq.heappush(free.setdefault(lane[node], []), (-path_left[node], node))
        _, current = heapq.heappop(queue)
        _, node = heapq.heappop(free[current])
        job, end = graph.job[node], ready[node]
        if graph.options[node] and taken[graph.branch[node]]:
            head = end if graph.assembly else job_free[job]
            # A slow machine also costs capacity that later operations need, so time counts twice.
            _, machine = min(
                (max(head, machine_free[machine]) + 2 * time, machine)
                for machine, time in graph.options[node].items()
            )
            start = max(head, machine_free[machine])
            end = machine_free[machine] = job_free[job] = start + graph.options[node][machine]
            job_left[job] -= cost[node]
            placed.append((node, machine, start))
        if free[current]:
            heapq.heappush(queue, (priority(node), current))
        else:
            del free[current]
        for after in graph.successors[node]:
            ready[after] = max(ready[after], end)
            waiting[after] -= 1
        released = [after for after in graph.successors[node] if not waiting[after]]
    return placed
