"""What the command `bound` runs. The core finds this module through an entry point."""

import random

from ippsbench import Task
from ippsbench.bounds.assignment import machine_prices
from ippsbench.bounds.certificate import Certificate

from ..construction.greedy import construct
from .search import PriceSearch
from .search import warm_up as warm_up

_WHOLE = 10**9


def certify(task: Task) -> Certificate:
    """The best prices that the budget allows. What they prove is for the core to work out."""
    instance, graph, objective = task.instance, task.instance.graph, task.goal
    if not objective.kind.on_jobs:
        prices = machine_prices(graph, [0] * len(graph.machines)) if objective.kind.is_max else []
        rows = {
            name: [round(price * _WHOLE)]
            for name, price in zip(graph.machines, prices, strict=False)
        }
        return Certificate(objective.name, 0, rows)
    placed = construct(graph, objective, random.Random(0), noise=0.0)
    horizon = max(map(graph.end_of, placed), default=0)
    search = PriceSearch(instance, objective, horizon)
    search.raise_bound(task)
    return search.certificate
