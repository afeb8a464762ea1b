"""The search for prices, set against the checker of certificates."""

from decimal import Decimal

from ippsbench import Budget, Method
from ippsbench.bounds.certificate import bound_from
from ippsbench.harness.run.execute import execute
from ippsbench.methods.interface import ALL
from ippsbench.problem.objectives import Objective
from ippsbench_heuristics.lagrangian import certify


def priced(shop, objective, seconds=0.05):
    """The bound that the search claims, and the one that its certificate proves."""
    certify.warm_up()
    found = []
    method = Method(lambda task: found.append(certify.certify(task)), objectives=ALL, rules=ALL)
    score = execute(shop, method, None, Budget(seconds), 0, objective=objective)
    if score.verdict == "too_large":
        return 0, 0
    assert found, score.reason
    return in_ticks(shop, objective, found[0].lower_bound), proven_by(shop, found[0])


def in_ticks(shop, objective, whole_units):
    """As brute force counts. Weights with decimals make an objective's whole units finer."""
    return Decimal(whole_units).scaleb(shop.decimals - Objective(shop, objective).decimals)


def proven_by(shop, certificate):
    return in_ticks(shop, certificate.objective, bound_from(shop, certificate))


def price_untruth(claimed, proven, optimum):
    if claimed > proven:
        return f"the search claims {claimed}, but its prices prove {proven}"
    return f"the bound {proven} exceeds the optimum {optimum}" if proven > optimum else None
