"""What tuning found, and whether it held on instances that it never saw."""

from collections.abc import Mapping, Sequence
from typing import Any

from ippsbench.reporting.analysis.data import Ranked
from ippsbench.reporting.analysis.statistics import paired_tests, t_interval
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
from ippsbench.reporting.pages.caveats import (
    failures,
    sample,
    unequal_budgets,
    weakness,
    without_schedule,
)

Trials = Sequence[tuple[Mapping[str, Any], float, int, int]]
"""Each one's settings, score, failed runs, and others with no schedule. The default is first."""


def tuning_findings(trials: Trials, best: int, held_out: Ranked, related: int) -> list[str]:
    """`related` counts the held-out instances that share jobs or operations with a training one."""
    count, (settings, score, *_) = counted(len(trials) - 1, "trial"), trials[best]
    if not best:
        penalties = _penalties({"the default": trials[:1], "the trials": trials[1:]})
        return [
            f"None of {count} beat the default in training{penalties}, so the tuned settings are "
            "the default."
        ]
    shown = ", ".join(f"{name}={value}" for name, value in settings.items())
    penalties = _penalties({"the default": trials[:1], "this trial": [trials[best]]})
    findings = [
        f"The best of {count} has {shown}. Its training score is {trials[0][1] - score:.2f} "
        f"points below the default's{penalties}, which flatters it, since it was chosen there."
    ]
    if failing := sum(failed > 0 for _, _, failed, _ in trials[1:]):
        findings.append(f"Runs failed in {failing} of {count}.")
    if {"default", "tuned"} <= set(held_out.scores.columns) and len(held_out.scores):
        findings.append(_verdict(held_out, related))
    return findings


def _penalties(groups: Mapping[str, Trials]) -> str:
    counts = {name: sum(sum(trial[2:]) for trial in own) for name, own in groups.items()}
    runs = " and ".join(f"{counted(n, 'run')} of {name}" for name, n in counts.items() if n)
    return runs and f" (with a penalty for {runs} that failed or had no schedule)"


def _verdict(data: Ranked, related: int) -> str:
    scores = data.scores
    gain, (paired,) = t_interval(scores["default"] - scores["tuned"]), paired_tests(scores)
    wins, losses = paired.wins_and_losses("tuned")
    verdict = "better" if gain.low > 0 else "worse" if gain.high < 0 else "not clearly different"
    interval = f" (95% interval {gain.low:.2f} to {gain.high:.2f})" if len(scores) > 1 else ""
    failed, unsolved = failures(data.compared), without_schedule(data.compared)
    if failed["tuned"] > failed["default"]:
        verdict = "less reliable"
    cautions = [
        *(f"{counted(n, 'run')} of {method} failed" for method, n in failed.items() if n),
        *(
            f"{m} has a penalty for {counted(n, 'run')} without a schedule"
            for m, n in unsolved.items()
            if n
        ),
        weakness(data, scores.index),
        related and f"training instances share jobs or operations with {related} of them",
    ]
    caution = "".join(f"; {text}" for text in cautions if text)
    return (
        f"Held out, on {sample(data, scores.index)}{unequal_budgets(data.compared)}, "
        f"tuned is {verdict}: "
        f"{scores['tuned'].mean():.2f}% above the reference against "
        f"{scores['default'].mean():.2f}% for the default, a gain of {gain.mean:.2f} "
        f"points{interval}, with wins, ties and losses of {wins}, {paired.ties} and "
        f"{losses}{caution}."
    )


def tuning_page(
    method: str, findings: Sequence[str], trials: Trials, training: Sequence[str], held_out: Ranked
) -> Page:
    names = list(trials[-1][0])
    rows = (
        [
            str(number or "default"),
            fixed(score),
            *map(str, counts),
            *(str(settings.get(name, "")) for name in names),
        ]
        for number, (settings, score, *counts) in enumerate(trials)
    )
    header = ["trial", "training score", "failed runs", "others unsolved", *names]
    score = (
        "The mean percentage above the default's mean value on the training instances. A run "
        "that fails or has no schedule counts as 100%, and no run counts for more than that."
    )
    unsolved = "The runs that did not fail, but ended without a schedule."
    blocks: list[Block] = [
        Bullets(findings),
        Paragraph(
            f"Trained on {listing(training, 50)}. Held out: "
            f"{listing(held_out.instances.index, 50)}. "
            "The held-out instances took no part in choosing the settings, so they show whether "
            "the gain is real. The file tuned.toml is the experiment on them, and "
            "held-out/index.md is its report."
        ),
        Command(held_out.facts["command"]),
        Table("Trials", header, list(rows), {"training score": score, "others unsolved": unsolved}),
    ]
    return Page("tuning", f"Tuning {method}", blocks)
