"""What every method owes a shop whose optimum is known."""

import importlib.util

from ippsbench import solve
from ippsbench.problem.units import to_user

EXACT = [
    ("cpsat", {}),
    ("mip", {}),
    ("mip-tight", {}),
    ("cpsat", {"seeded_by": None, "strategy": "descent"}),
    ("cpsat", {"strategy": "neighbourhoods"}),
    ("mip", {"seeded_by": "greedy"}),
    ("mip-tight", {"seeded_by": None}),
    ("hybrid", {}),
    *([("pyjobshop", {})] if importlib.util.find_spec("pyjobshop") else []),
]
HEURISTIC = [
    ("ipplega", {"population": 12}),
    ("ga", {"population": 12}),
    *((name, {}) for name in ("spt", "lpt", "fifo", "greedy", "memetic")),
]


def attempt(shop, method, parameters, seconds=20):
    evaluations = 300 if (method, parameters) in HEURISTIC else None
    seconds = min(seconds, 4) if method == "hybrid" else seconds
    return solve(shop, method, parameters=parameters, time_limit=seconds, evaluations=evaluations)


def untruth(result, optimum):
    """What is false in a result, if anything. The optimum is in ticks."""
    optimum = to_user(optimum, result.instance.decimals)
    if result.status in ("invalid", "error"):
        return f"{result.status}: {result.reason}"
    if result.lower_bound > optimum:
        return f"the bound {result.lower_bound} exceeds the optimum {optimum}"
    if result.makespan is not None and result.makespan < optimum:
        return f"the makespan {result.makespan} beats the optimum {optimum}"
    if result.notes.get("solver_status") == "Optimal" and result.makespan != optimum:
        return f"the solver called {result.makespan} optimal, not {optimum}"
    return None
