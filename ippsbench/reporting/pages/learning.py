"""The page that asks whether IPPLEGA's learning works."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from ippsbench.reporting.analysis.data import StudyData, by_instance
from ippsbench.reporting.analysis.learning import Effect
from ippsbench.reporting.analysis.statistics import Estimate, t_interval
from ippsbench.reporting.analysis.summaries import allowances
from ippsbench.reporting.document import (
    Block,
    Bullets,
    Page,
    Paragraph,
    Table,
    counted,
    exact,
    fixed,
    listing,
)
from ippsbench.reporting.pages.caveats import budget, remark, sample, weakness

_CHANGES = {
    "chromosomal_memory": "without the chromosomal memory",
    "operational_memory": "without the operational memory",
    "memories": "without both memories",
    "seeding": "without seeding",
    "active_decoding": "without active decoding",
    "replacement": "with replacement=parent",
}
_MOST_FINDINGS = 8


def _change(effect: Effect) -> str:
    return _CHANGES[effect.change] + (
        ", under replacement=parent," if effect.replacement == "parent" else ""
    )


def _verdict(percent: Estimate) -> str:
    if math.isnan(percent.low):
        return "too few instances to tell"
    return "worse" if percent.low > 0 else "better" if percent.high < 0 else "no clear effect"


def _terms(effect: Effect) -> str:
    allowance = next(iter(allowances(effect.runs)))
    if allowance.evaluations is None:
        return budget(allowance)
    is_cut = effect.runs["seconds"] >= 0.95 * effect.runs["time_limit"]
    cut = f" (the time limit cut {counted(int(is_cut.sum()), 'run')} short)" if is_cut.any() else ""
    return counted(int(allowance.evaluations), "evaluation") + cut


def _findings(data: StudyData, effects: Sequence[Effect]) -> Iterator[str]:
    for effect in effects:
        mean, low, high = effect.percent
        interval = "" if math.isnan(low) else f"95% interval {low:+.2f}% to {high:+.2f}%, "
        caution = (
            ", from few or related instances" if weakness(data, effect.by_instance.index) else ""
        )
        yield (
            f"IPPLEGA {_change(effect)} changes its {data.measure} by {mean:+.2f}% ({interval}"
            f"{_verdict(effect.percent)}{caution}) at {_terms(effect)} on "
            f"{sample(data, effect.by_instance.index)}."
        )


def learning_page(data: StudyData, effects: Sequence[Effect]) -> Page:
    runs = pd.concat(effect.runs for effect in effects).drop_duplicates("run")
    populations = sorted({settings["population"] for settings in runs["parameters"]})
    caution = weakness(data, runs["instance"].unique())
    blocks: list[Block] = [
        Paragraph(
            "IPPLEGA is the paper's genetic algorithm. This page measures what each of its parts "
            "is worth by changing that part alone. The two variants run on the same instances "
            "with the same seeds and budget, and a population of "
            + listing(map(str, populations))
            + (" (300 is this project's default, not the paper's)" if 300 in populations else "")
            + ". An evaluation is one schedule that the search builds and scores."
        ),
        Paragraph(
            "The chromosomal memory keeps the best solutions seen, and the operational memory "
            "keeps promising machines for each operation. Seeding builds part of the first "
            "population with dispatching rules. Active decoding puts an operation into the "
            "earliest idle gap that fits. With replacement=parent, a child that is worse than its "
            "parent is discarded."
        ),
        # With many settings these would repeat the table at too great a length.
        *([Bullets(list(_findings(data, effects)))] if len(effects) <= _MOST_FINDINGS else []),
        Paragraph(
            "The results describe this project's reading of the paper at these budgets, and not "
            "the authors' program. Our defaults were chosen on the paper's problems and on mk04 to "
            "mk07 and mk10. Seeds are averaged first. The intervals are Student's t intervals over "
            "the instances, and are not corrected for the number of comparisons."
            + (f" Read them with care: {caution}." if caution else "")
        ),
        Table.of(
            "The effect of each part",
            {
                "variant": "",
                "against": "The variant that it is compared with, which has every part on.",
                "instances": "",
                "count": "The number of instances in the set.",
                "budget": "",
                "change %": (
                    f"The mean change in {data.measure}. "
                    "Above 0 the variant is worse, so the part helps."
                ),
                "from": "The low end of the 95% interval.",
                "to": "The high end of that interval.",
                "verdict": "A variant is called worse or better only if the interval excludes 0.",
            },
            (row for effect in effects for row in _rows(data, effect)),
        ),
        *_best_variant(runs),
        _value_table(data, runs),
    ]
    return Page("learning", "What IPPLEGA's parts are worth", blocks)


def _best_variant(runs: pd.DataFrame) -> list[Block]:
    means = by_instance(runs, runs["value"])
    if means.empty or len(allowances(runs)) > 1:
        return []
    wins = means.eq(means.min(axis=1), axis=0).sum().sort_values(ascending=False, kind="stable")
    tally = listing(f"{count} for '{method}'" for method, count in wins.items())
    return [
        Paragraph(
            f"Out of {counted(len(means), 'instance')}, the number on which each variant has the "
            f"best mean, ties included, is {tally}."
        )
    ]


def _rows(data: StudyData, effect: Effect) -> Iterator[list[str]]:
    sets = dict(list(effect.by_instance.groupby(data.instances["set"], sort=False)))
    for name, values in {"all": effect.by_instance, **(sets if len(sets) > 1 else {})}.items():
        percent = t_interval(values)
        terms = [_CHANGES[effect.change], effect.base, name, str(len(values)), _terms(effect)]
        yield [*terms, *map(fixed, percent), _verdict(percent)]


def _value_table(data: StudyData, runs: pd.DataFrame) -> Table:
    labels = {method: str(number) for number, method in enumerate(runs["method"].unique(), start=1)}
    means = runs.pivot_table("value", "instance", "method", sort=False).reindex(
        columns=list(labels)
    )
    seeds = runs.groupby("instance")["seed"].nunique()
    columns = {"instance": "", "seeds": "", "bound": "The best proven lower bound."}
    columns |= {f"variant {number}": f"{method}." for method, number in labels.items()}
    rows = (
        [name, str(seeds[name]), exact(data.instances.at[name, "bound"])]
        + [fixed(mean, 1) for mean in row]
        + [remark(data, name)]
        for name, row in means.iterrows()
    )
    return Table.of(f"Mean {data.measure} of each variant", columns | {"remark": ""}, rows)
