"""The whole Pareto front of a tiny shop, by the exhaustive solver."""

import itertools

from hypothesis import strategies as st

from ippsbench.problem.objectives import OBJECTIVES
from support.agreement import in_users_unit
from support.instances import Search, plans, value_of

THREE = ["makespan", "workload", "max-workload"]
# Of those three objectives. The last is not proven.
KACEM = {
    1: [(11, 32, 10), (11, 34, 9), (12, 32, 8), (13, 33, 7)],
    2: [(11, 61, 11), (11, 62, 10), (12, 60, 12)],
    3: [(7, 42, 6), (7, 43, 5), (8, 41, 7), (8, 42, 5)],
    4: [(11, 91, 11), (11, 93, 10)],
}


def objectives_of(shop):
    has_dates = any(job.due is not None for job in shop.jobs)
    return [name for name, own in OBJECTIVES.items() if has_dates or own.origin != "due"]


def drawn_objectives(shop, data):
    return data.draw(st.permutations(objectives_of(shop)))[: data.draw(st.integers(2, 3))]


def covers(first, second):
    return all(a <= b for a, b in zip(first, second, strict=True))


class _FrontSearch(Search):
    def __init__(self, shop, names):
        super().__init__(shop, "makespan")
        self.names, self.points = names, []

    def is_promising(self, done):
        values = [value_of(self.shop, name, done) for name in self.names]
        if any(covers(point, values) for point in self.points):
            return False
        if len(done) == len(self.steps):
            self.points = [values, *(p for p in self.points if not covers(values, p))]
        return True


def true_front(shop, names):
    """Sorted, in the user's unit."""
    search = _FrontSearch(shop, names)
    for picked in itertools.product(*map(plans, shop.jobs)):
        search.try_plans(picked)
    return sorted(tuple(in_users_unit(shop, value) for value in point) for point in search.points)


def front_untruth(result, truth):
    """What is false in a result, if anything."""
    found = [point.values for point in result.front]
    if result.status in ("invalid", "error"):
        return f"{result.status}: {result.reason}"
    if result.status == "optimal" and found != truth:
        return f"it calls {found} complete, not {truth}"
    if beyond := [point for point in found if not any(covers(true, point) for true in truth)]:
        return f"{beyond} lie beyond {truth}"
    return None
