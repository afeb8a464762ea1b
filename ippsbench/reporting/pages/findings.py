"""The few sentences that open a report. Each carries its own caveats."""

from collections.abc import Iterator

import pandas as pd

from ippsbench.records.record import IMPORTED, MAIN
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.leaders import LeadOverTime
from ippsbench.reporting.analysis.statistics import paired_tests, t_interval
from ippsbench.reporting.analysis.summaries import is_cut_short
from ippsbench.reporting.document import counted, exact, joined
from ippsbench.reporting.pages.caveats import (
    failures,
    marked,
    sample,
    unequal_budgets,
    unequal_limits,
    weakness,
)

_KINDS = {"exact": "exact method", "heuristic": "heuristic", "hybrid": "hybrid method"}


def findings(data: StudyData, methods: pd.DataFrame, leads: LeadOverTime | None) -> Iterator[str]:
    """`methods` sums up the compared runs, with the best method first."""
    is_compared = not data.compared.empty
    if not is_compared:
        yield "The methods are not compared, because there is no instance that all of them ran on."
    elif len(methods) > 1 and data.compared["value"].notna().any():
        yield _verdict(data, methods, leads)
    yield _proofs(data)
    yield from _declined(data)
    if is_compared:
        yield _gaps(data, methods)
        if methods["seconds"].notna().any():
            yield _times(data, methods)
    yield from _records(data)


def _verdict(data: StudyData, methods: pd.DataFrame, leads: LeadOverTime | None) -> str:
    """The best method against the best of another kind, or else against the second best."""
    kinds, first = methods["kind"], methods.index[0]
    others = kinds[kinds.isin(list(_KINDS)) & (kinds != kinds[first])]
    if kinds[first] in _KINDS and len(others):
        second = others.index[0]
        leader, rival = (_introduced(method, kinds) for method in (first, second))
        leader = f"T{leader[1:]}"
    else:
        second = methods.index[1]
        leader, rival = f"The method {first}", second + ", the next best," * (len(methods) > 2)
    scores = data.scores[[first, second]]
    (paired,) = paired_tests(scores)
    wins, losses = paired.wins_and_losses(first)
    lead = t_interval(scores[second] - scores[first])
    is_ahead = round(lead.mean, 9) > 0
    is_clear = lead.low > 0 and not (leads and second in leads.final_contenders())
    doubts = ["the lead could be chance"] if is_ahead and not is_clear else []
    if unequal := unequal_limits(data.compared[data.compared["method"].isin([first, second])]):
        doubts.append(unequal)
    if methods.loc[[first, second], "unsolved"].any():
        doubts.append("runs without a schedule are penalised")
    if failed := int(failures(data.compared)[[first, second]].sum()):
        doubts.append(f"{counted(failed, 'run')} failed")
    if caution := weakness(data, scores.index):
        doubts.append(caution)
    return (
        f"{leader} {'is ahead of' if is_ahead else 'is level with'} {rival} on average: it is "
        f"better on {wins}, equal on {paired.ties} and worse on {losses} of "
        f"{sample(data, scores.index)}{_but(doubts)}."
    )


def _but(doubts: list[str]) -> str:
    """The end of a sentence. A doubt may itself hold an "and", so the last comma stays."""
    if not doubts:
        return ""
    *others, last = doubts
    return f", but {', '.join(others)}, and {last}" if others else f", but {last}"


def _introduced(method: str, kinds: pd.Series) -> str:
    kind = _KINDS[kinds[method]]
    has_peers = (kinds == kinds[method]).sum() > 1
    return f"the best {kind}, {method}," if has_peers else f"the {kind} {method}"


def _proofs(data: StudyData) -> str:
    runs = data.ranked
    instances = data.instances.loc[runs["instance"].unique()]
    solved = instances[instances["is_solved"]]
    text = (
        f"A schedule that is proven optimal was found for {len(solved)} of "
        f"{sample(data, instances.index)}"
    )
    if on_trust := int((~(solved["own_bound"] >= solved["bound"])).sum()):
        text += f", for {on_trust} of them only by a recorded bound that was not checked here"
    proved = (runs["status"] == "optimal").groupby(runs["method"], sort=False).agg(["sum", "size"])
    proved = proved[proved["sum"] > 0].sort_values("sum", ascending=False, kind="stable")
    if proved.empty:
        return f"{text}."
    # A search proves nothing itself, but its schedule may reach a bound computed beforehand.
    is_prover = proved.index.isin(runs.loc[runs["method_bound"] >= runs["value"], "method"])
    clauses = []
    for own, clause in (
        (proved[is_prover], "{} ended with a proof"),
        (proved[~is_prover], "{} reached a lower bound computed from the instance alone"),
    ):
        if tally := joined(f"{n} of {counted(of, 'run')} of {m}" for m, n, of in own.itertuples()):
            clauses.append(clause.format(tally))
    unequal = unequal_limits(runs)
    return f"{text}: {', while '.join(clauses)}{_but([unequal] if unequal else [])}."


def _declined(data: StudyData) -> Iterator[str]:
    runs = data.runs[data.runs["status"] == "unsupported"]
    counts = runs.groupby("method")["instance"].nunique()
    if text := joined(f"{m} does not support {counted(n, 'instance')}" for m, n in counts.items()):
        yield f"{text}, and a method is not ranked where it could not run."


def _gaps(data: StudyData, methods: pd.DataFrame) -> str:
    runs, instances = data.compared, data.instances.loc[data.scores.index]
    column, base = "score", f"distance above the best {data.measure} on record or found here"
    if (instances["reference"] == instances["bound"]).all():
        base = f"distance above the optimal {data.measure}"
    elif len(methods) == 1 and instances["best_known"].isna().any():
        # Set against its own best run, a lone method would always look perfect.
        column, base = "gap", f"gap to the proven lower bound on the {data.measure}"
    failed, entries = failures(runs), []
    for m in methods.itertuples():
        notes = {
            f"a penalty for {counted(m.unsolved, 'run')} without a schedule": m.unsolved,
            counted(failed[m.Index], "failed run"): failed[m.Index],
            f"{counted(m.unimproved, 'run')} left at the starting schedule": m.unimproved,
        }
        note = joined(text for text, count in notes.items() if count)
        entries.append(f"{getattr(m, column):.2f}% for {m.Index}" + (note and f" (with {note})"))
    text = f"The mean {base} is {joined(entries)}, on {sample(data, instances.index)}"
    text += unequal_budgets(runs)
    planned = data.runs.loc[data.runs["part"].isin([MAIN, IMPORTED]), "instance"]
    if left_out := planned.nunique() - len(instances):
        text += f", leaving out {counted(left_out, 'instance')} that not every method ran on"
    if at_zero := int((instances["bound" if column == "gap" else "reference"] == 0).sum()):
        text += (
            f"; on {counted(at_zero, 'instance')} the distance is from 0, so it is put on a "
            "scale that stays below 100%"
        )
    return f"{text}."


def _times(data: StudyData, methods: pd.DataFrame) -> str:
    runs, seconds = data.compared, methods["seconds"].dropna().sort_values(kind="stable")
    entries = (
        f"{'under 0.01' if mean < 0.005 else f'{mean:.2f}'} s for {method}"
        for method, mean in seconds.items()
    )
    doubts = []
    for counts, what in (
        (is_cut_short(runs).groupby(runs["method"]).sum(), "the time limit ended {}"),
        (failures(runs), "{} failed"),
        ((runs["status"] == "too_large").groupby(runs["method"]).sum(), "{} gave up as too large"),
    ):
        if own := joined(f"{counted(n, 'run')} of {m}" for m, n in counts.items() if n):
            doubts.append(what.format(own))
    if runs.loc[runs["seconds"].notna(), "hardware"].nunique() > 1:
        doubts.append("the runs come from different hardware")
    if (methods["kind"] == "heuristic").any():
        doubts.append("a heuristic's time depends on how long it is allowed to search")
    return f"On average a run took {joined(entries)}{_but(doubts)}."


def _records(data: StudyData) -> Iterator[str]:
    records = [
        f"{marked(data, i.Index)} has {i.objective} {exact(i.best_found)} against "
        f"{exact(i.best_known)} ({i.standing.best.source})"
        for i in data.instances.loc[data.ranked["instance"].unique()].itertuples()
        if i.best_found < i.best_known and not i.standing.beaten
    ]
    if records:
        yield (
            f"New record{'s' * (len(records) > 1)}, unless the best known values are out of date: "
            f"a checked schedule of {joined(records)}."
        )
