"""What tuning found, and whether it held on instances that it never saw."""

from collections.abc import Mapping, Sequence
from typing import Any

from ippsbench.reporting.analysis.data import Ranked
from ippsbench.reporting.analysis.statistics import duels, t_interval
from ippsbench.reporting.document import (
    Block,
    Bullets,
    Command,
    Page,
    Paragraph,
    Table,
    counted,
    fixed,
    listing,
)
from ippsbench.reporting.pages.caveats import sample, weakness

Trials = Sequence[tuple[Mapping[str, Any], float]]
"""Each one's settings and score. The default comes first."""


def tuning_findings(trials: Trials, best: int, held_out: Ranked, kin: int) -> list[str]:
    """`kin` is how many held-out instances share jobs or operations with a training instance."""
    count, (settings, score) = counted(len(trials) - 1, "trial"), trials[best]
    if not best:
        return [
            f"None of {count} beat the default in training, so the tuned settings are the default."
        ]
    shown = ", ".join(f"{name}={value}" for name, value in settings.items())
    findings = [
        f"The best of {count} has {shown}. Its values in training are "
        f"{abs(score - trials[0][1]):.2f}% "
        "below the default's, which flatters it, since it was chosen there."
    ]
    if {"default", "tuned"} <= set(held_out.scores.columns) and len(held_out.scores):
        findings.append(_verdict(held_out, kin))
    return findings


def _verdict(data: Ranked, kin: int) -> str:
    scores = data.scores
    gain, (duel,) = t_interval(scores["default"] - scores["tuned"]), duels(scores)
    wins, losses = (duel.wins, duel.losses) if duel.first == "tuned" else (duel.losses, duel.wins)
    verdict = "better" if gain.low > 0 else "worse" if gain.high < 0 else "not clearly different"
    interval = f" (95% interval {gain.low:.2f} to {gain.high:.2f})" if len(scores) > 1 else ""
    cautions = [
        weakness(data, scores.index),
        kin and f"{kin} of them share jobs or operations with training instances",
    ]
    caution = "".join(f"; {text}" for text in cautions if text)
    return (
        f"Held out, on {sample(data, scores.index)}, tuned is {verdict}: "
        f"{scores['tuned'].mean():.2f}% above the reference against "
        f"{scores['default'].mean():.2f}% for the default, a gain of {gain.mean:.2f} "
        f"points{interval}, with wins, ties and losses of {wins}, {duel.ties} and "
        f"{losses}{caution}."
    )


def tuning_page(
    method: str, findings: Sequence[str], trials: Trials, training: Sequence[str], held_out: Ranked
) -> Page:
    names = list(trials[-1][0])
    rows = (
        [str(number or "default"), fixed(score), *(str(settings.get(name, "")) for name in names)]
        for number, (settings, score) in enumerate(trials)
    )
    score = (
        "The mean percentage above the default's mean value on the training instances. A run "
        "with no schedule counts as 100%, and none counts for more."
    )
    blocks: list[Block] = [
        Bullets(findings),
        Paragraph(
            f"Trained on {listing(training, 50)}. Held out: "
            f"{listing(held_out.instances.index, 50)}. "
            "tuned.toml is the held-out experiment, and held-out/index.md its report."
        ),
        Command(held_out.facts["command"]),
        Table("Trials", ["trial", "training score", *names], list(rows), {"training score": score}),
    ]
    return Page("tuning", f"Tuning {method}", blocks)
