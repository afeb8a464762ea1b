"""What every method owes a shop whose optimum is known."""

import importlib.util
from collections import defaultdict
from decimal import Decimal

from ippsbench import solve
from support.instances import brute_force, value_of

EXACT = [
    ("cpsat", {}),
    ("mip", {}),
    ("mip-tight", {}),
    ("cpsat", {"seeded_by": None, "strategy": "descent"}),
    ("cpsat", {"strategy": "neighbourhoods"}),
    ("mip", {"seeded_by": "greedy"}),
    ("mip-tight", {"seeded_by": None}),
    ("hybrid", {}),
    *(
        [("pyjobshop", {}), ("pyjobshop", {"seeded_by": "greedy"})]
        if importlib.util.find_spec("pyjobshop")
        else []
    ),
]
HEURISTIC = [
    ("ipplega", {"population": 12}),
    ("ga", {"population": 12}),
    *((name, {}) for name in ("spt", "lpt", "fifo", "edd", "atc", "greedy", "memetic")),
    *((name, {}) for name in ("least-waste", "atcs", "mwkr", "mopnr")),
]


_solved = defaultdict(list)


def remembered(exhaustive_solver, shop, objective):
    """Every method meets the same shops, and each shop is solved exhaustively only once."""
    known = _solved[exhaustive_solver, shop.name, str(objective)]
    for other, answer in known:
        if other == shop:
            return answer
    known.append((shop, answer := exhaustive_solver(shop, objective)))
    return answer


def true_optimum(shop, objective="makespan"):
    """In ticks."""
    return remembered(brute_force, shop, objective)


def attempt(shop, method, parameters, seconds=20, objective="makespan"):
    evaluations = 300 if (method, parameters) in HEURISTIC else None
    seconds = min(seconds, 4) if method == "hybrid" else seconds
    budget = {"time_limit": seconds, "evaluations": evaluations}
    return solve(shop, method, parameters=parameters, objective=objective, **budget)


def in_users_unit(shop, ticks):
    return float(Decimal(ticks).scaleb(-shop.decimals))


def untruth(result, optimum):
    """What is false in a result, if anything. The optimum is in ticks."""
    shop, optimum = result.instance, in_users_unit(result.instance, optimum)
    if result.status in ("invalid", "error"):
        return f"{result.status}: {result.reason}"
    if (result.lower_bound or 0) > optimum:
        return f"the bound {result.lower_bound} exceeds the optimum {optimum}"
    if result.schedule is not None:
        done = {entry[:2]: (*entry[2:], entry.worker) for entry in result.schedule}
        if (true := in_users_unit(shop, value_of(shop, result.objective, done))) != result.value:
            return f"the value is {true}, not {result.value}"
        if result.value < optimum:
            return f"the value {result.value} beats the optimum {optimum}"
    if result.notes.get("solver_status") == "Optimal" and result.value != optimum:
        return f"the solver called {result.value} optimal, not {optimum}"
    return None
