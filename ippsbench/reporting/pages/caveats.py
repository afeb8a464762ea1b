"""The qualifications that go in the same sentence as a finding."""

from collections.abc import Iterable, Iterator

import pandas as pd

from ippsbench.problem.related import families
from ippsbench.records.result import FAILED
from ippsbench.reporting.analysis.data import Ranked
from ippsbench.reporting.analysis.statistics import FEW_INSTANCES
from ippsbench.reporting.analysis.summaries import Allowance, allowances
from ippsbench.reporting.document import counted, joined, listing

RECONSTRUCTED = "reconstructed"
REFERENCE = (
    "The reference of an instance is the best value on record or found in this study, whichever "
    "is lower."
)
PENALTY = (
    "A run without a schedule counts as 100%, or as the worst run on its instance if that is worse."
)
_LIMITS = {
    "seconds": "time",
    "threads": "threads",
    "evaluations": "the number of schedules tried",
    "generations": "generations",
}


def remark(data: Ranked, name: str) -> str:
    is_known = name in data.instances.index
    return RECONSTRUCTED if is_known and data.instances.at[name, "is_reconstructed"] else ""


def marked(data: Ranked, name: str) -> str:
    return f"{name} ({RECONSTRUCTED})" if remark(data, name) else name


def sample(data: Ranked, names: Iterable[str]) -> str:
    """Such as "6 instances (3 reconstructed)"."""
    instances = data.instances.loc[list(names)]
    rebuilt = int(instances["is_reconstructed"].sum())
    return counted(len(instances), "instance") + (
        f" ({rebuilt} {RECONSTRUCTED})" if rebuilt else ""
    )


def reconstruction(data: Ranked) -> str | None:
    names = list(data.instances.index[data.instances["is_reconstructed"]])
    if not names:
        return None
    return (
        f"These instances are reconstructed: {listing(names)}. Their data had to be rebuilt, so "
        "they may differ from what their authors solved. Every figure for them, and every mean "
        "that includes them, shares that doubt."
    )


def weakness(data: Ranked, names: Iterable[str]) -> str | None:
    """Why these instances support less than their number suggests, if they do."""
    instances = data.instances.loc[list(names)]
    groups = families(instances["traits"].to_dict())
    related = [name for group in groups if len(group) > 1 for name in group]
    if related:
        return (
            f"{len(related)} of the {len(instances)} instances share jobs or operations with "
            f"another, so the evidence comes from only {counted(len(groups), 'unrelated group')}"
        )
    if len(instances) < FEW_INSTANCES:
        return f"conclusions from {counted(len(instances), 'instance')} may not hold on others"
    return None


def budget(allowance: Allowance, with_threads: bool = False) -> str:
    if allowance.seconds is None:
        return "an unknown budget"
    text = f"{allowance.seconds:g} s"
    if allowance.generations is not None:
        text = f"{counted(allowance.generations, 'generation')} within {text}"
    if allowance.evaluations is not None:
        text = f"{counted(int(allowance.evaluations), 'evaluation')} within {text}"
    return text + (f" on {counted(int(allowance.threads or 1), 'thread')}" if with_threads else "")


def unequal_limits(runs: pd.DataFrame) -> str:
    """In plain words, how the methods' budgets differed; empty if all had, and kept, the same."""
    return _unequal_limits(runs, allowances(runs))


def _unequal_limits(runs: pd.DataFrame, found: dict[Allowance, list[str]]) -> str:
    clauses = []
    if _differ(found.values()):
        names = [name for field, name in _LIMITS.items() if _differ(_sharing(found, field))]
        limits = f"limits on {joined(names)}" if names else "limits"
        clauses.append(
            f"the methods had different {'time limits' if names == ['time'] else limits}"
        )
    if overspent := list(runs.loc[runs["overspent"], "method"].unique()):
        clauses.append(f"{listing(overspent, 4)} made more evaluations than allowed")
    return " and ".join(clauses)


def _differ(groups: Iterable[Iterable[str]]) -> bool:
    """Limits that vary only from one instance to the next favour no method."""
    return len(set(map(frozenset, groups))) > 1


def _sharing(found: dict[Allowance, list[str]], field: str) -> list[set[str]]:
    """The methods that had each value of one limit."""
    groups: dict[object, set[str]] = {}
    for allowance, methods in found.items():
        groups.setdefault(getattr(allowance, field), set()).update(methods)
    return list(groups.values())


def unequal_budgets(runs: pd.DataFrame) -> str:
    """`unequal_limits` with its figures, as a clause to append to a comparison."""
    found, clauses = allowances(runs), list(overdrafts(runs))
    if _differ(found.values()):
        with_threads = len({allowance.threads for allowance in found} - {None}) > 1
        clauses += [f"{budget(a, with_threads)} for {listing(m, 4)}" for a, m in found.items()]
    more = "; and others" if len(clauses) > 5 else ""
    figures = "; ".join(clauses[:5]) + more
    return f", where {_unequal_limits(runs, found)} ({figures})" if clauses else ""


def overdrafts(runs: pd.DataFrame) -> Iterator[str]:
    """A clause for each method that made more evaluations than it was allowed."""
    for method, own in runs[runs["overspent"]].groupby("method", sort=False):
        worst = own.loc[(own["evaluations"] / own["evaluation_limit"]).idxmax()]
        made, allowed = worst["evaluations"], worst["evaluation_limit"]
        yield f"{method} made up to {made:,.0f} evaluations where it had {allowed:,.0f}"


def failures(runs: pd.DataFrame) -> pd.Series:
    """By method, the runs that ended in an error or were invalid."""
    return runs["status"].isin(FAILED).groupby(runs["method"]).sum()


def without_schedule(runs: pd.DataFrame) -> pd.Series:
    """By method, the runs that take the penalty."""
    return runs["value"].isna().groupby(runs["method"]).sum()
