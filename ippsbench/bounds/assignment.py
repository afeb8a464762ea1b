"""The assignment relaxation: choose plans and machines, and ignore all order.

Any weighted mean of the machines' spans is at most the makespan, and its least value comes from
giving each operation its cheapest weighted option. The best weights give the linear relaxation's
value; multiplicative updates come close to them without a solver.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.plans import cheapest_plan, least_totals

_WORK_ALLOWANCE = 1_000_000


def idle_margins(graph: Graph, heads: list[int], tails: list[int], known: int) -> list[int]:
    """Time that each machine must stand idle; capped by a `known` bound in case it goes unused."""
    return [
        min(known, min(heads[n] for n in nodes) + min(tails[n] for n in nodes)) if nodes else 0
        for nodes in graph.machine_nodes()
    ]


def assignment_bound(
    graph: Graph, heads: list[int], tails: list[int], known: int, is_timed: bool = True
) -> int:
    """On the makespan, or without `is_timed` on the largest load, which downtime cannot raise."""
    margins = idle_margins(graph, heads, tails, known)
    downtime = graph.rules.downtime if is_timed else [()] * len(margins)
    if not graph.has_decisions:
        loads = [0] * len(margins)
        for options in graph.options:
            for machine, time in options.items():
                loads[machine] += time
        up = (_time_for(downtime, {machine: 1}, load) for machine, load in enumerate(loads))
        return max(*up, *(margin + load for margin, load in zip(margins, loads, strict=True)))
    weights = [round(price * 1e9) for price in machine_prices(graph, margins)]
    # Whole numbers from here on, so that rounding can never overstate the bound.
    cost = [min((weights[m] * t for m, t in opts.items()), default=0) for opts in graph.options]
    idle = sum(weight * margin for weight, margin in zip(weights, margins, strict=True))
    work = least_totals(graph, cost)[TRUNK]
    return max(
        -(-(work + idle) // sum(weights)), _time_for(downtime, dict(enumerate(weights)), work)
    )


def _time_for(
    downtime: Sequence[Sequence[tuple[int, int]]], weights: Mapping[int, int], work: int
) -> int:
    """When the machines' weighted uptime reaches the work. Idle margins may be downtime too."""
    changes = sorted(
        change
        for machine, weight in weights.items()
        for start, end in downtime[machine]
        for change in ((start, -weight), (end, weight))
    )
    now, rate = 0, sum(weights.values())
    for time, change in changes:
        if rate * (time - now) >= work:
            break
        now, rate, work = time, rate + change, work - rate * (time - now)
    return now + (-(-work // rate) if work else 0)


def machine_prices(graph: Graph, margins: list[int]) -> list[float]:
    """Weights that sum to 1 and are highest on the machines that limit the makespan."""
    nodes = graph.operations()
    counts = [len(graph.options[node]) for node in nodes]
    starts = np.cumsum([0, *counts[:-1]])
    owner = np.repeat(np.arange(len(nodes)), counts)
    machine = np.array([m for node in nodes for m in graph.options[node]])
    time = np.array([t for node in nodes for t in graph.options[node].values()], dtype=float)
    branch = np.array([graph.branch[node] for node in nodes])
    node_cost = np.zeros(graph.size)
    performed = np.ones(len(nodes), dtype=bool)

    prices = np.zeros(len(graph.machines))
    prices[machine] = 1.0
    best, best_value = prices / prices.sum(), -1.0
    rounds = min(
        150, 10 + 4 * len(nodes), max(8, _WORK_ALLOWANCE // (len(time) + 60 * len(graph.choices)))
    )
    # Plain arithmetic only: exp and log differ in the last digit between processors.
    for step in (0.5 / (1 + 25 * (done / rounds) * (done / rounds)) for done in range(rounds)):
        prices = prices / prices.sum()
        cost = prices[machine] * time
        least = np.minimum.reduceat(cost, starts)
        if graph.choices:
            node_cost[nodes] = least
            performed = np.array(cheapest_plan(graph, node_cost.tolist()))[branch]
        tied = cost <= least[owner]
        share = tied * (performed / np.add.reduceat(tied, starts, dtype=int))[owner]
        spans = np.bincount(machine, share * time, len(prices)) + margins
        value = float((prices * spans).sum())
        if value > best_value:
            best, best_value = prices, value
        if value <= 0:
            break
        prices = prices * (1 + step * np.clip(spans / value - 1, -1, 1))
    return [float(price) for price in best]
