"""The paper's side studies: its parameters, IPPLEGA's parts, and what integration is worth."""

import pandas as pd

from ippsbench.records.record import ABLATION, FIXED_SUFFIX, INTEGRATION, MAIN, PARAMETERS
from ippsbench.reporting.analysis.data import StudyData, with_penalty
from ippsbench.reporting.document import Block, Page, Paragraph, Table, exact, fixed, listing
from ippsbench.reporting.pages.published import BELOW_BOUND, improvement, instance_of, verdict

_SETTING = ("population", "generations", "crossover", "mutation")


def paper_page(data: StudyData) -> Page:
    blocks: list[Block] = [
        _parameter_table(data),
        _ablation_table(data),
        Paragraph(
            "Each variant runs on the same seeds at the main setting. With few seeds, read small "
            "differences as noise; --seeds gives more. ga has no memories and no seeding."
        ),
        _integration_table(data),
        Paragraph(
            "Planning first gives each job its shortest plan in the order listed, and leaves "
            "machines and timing to CP-SAT. The saving is the paper's percentage improvement."
        ),
    ]
    return Page("studies", "Parameters, ablation and integration", blocks)


def _part(data: StudyData, part: str) -> pd.DataFrame:
    return data.runs[data.runs["part"] == part]


def _parameter_table(data: StudyData) -> Table:
    runs, rows = _part(data, PARAMETERS), []
    for printed in data.facts["table_3"]:
        setting = {key: printed[key] for key in _SETTING}
        same = [setting.items() <= given.items() for given in runs["parameters"]]
        own = runs[(runs["instance"] == printed["instance"]) & pd.Series(same, runs.index, bool)]
        makespans = own["makespan"].fillna(float("inf"))
        values = (
            *setting.values(),
            printed["makespan"],
            len(own),
            makespans.min(),
            makespans.median(),
        )
        rows.append([printed["instance"], *map(exact, values), fixed(own["seconds"].mean())])
    header = ["instance", *_SETTING, "published", "seeds", "best", "median", "seconds"]
    return Table("Table 3: IPPLEGA under the paper's settings", header, rows)


def _ablation_table(data: StudyData) -> Table:
    ablated, main = _part(data, ABLATION), _part(data, MAIN)
    comparable = main["seed"].isin(ablated["seed"]) & main["instance"].isin(ablated["instance"])
    whole = [main[comparable & (main["method"] == name)] for name in ("ipplega", "ga")]
    runs = pd.concat([whole[0], ablated, whole[1]])
    instances = list(ablated["instance"].unique())
    rows = []
    for method, own in runs.assign(gap=with_penalty(runs["gap"], runs)).groupby(
        "method", sort=False
    ):
        means = own["makespan"].fillna(float("inf")).groupby(own["instance"]).mean()
        cells = (fixed(means.get(name), 1) for name in instances)
        summary = fixed(own["gap"].mean()), fixed(own["time_to_best"].mean(), 3)
        rows.append([str(method), str(own["seed"].nunique()), *cells, *summary])
    header = ["variant", "seeds", *instances, "mean gap %", "seconds to best"]
    return Table("Ablation: mean makespan with one part switched off", header, rows)


def _integration_table(data: StudyData) -> Table:
    rows = []
    for name in _part(data, INTEGRATION)["instance"].unique():
        if (original := name.removesuffix(FIXED_SUFFIX)) in data.instances.index:
            staged, joint = data.instances.loc[name], data.instances.loc[original]
            values = staged["best_found"], joint["best_found"]
            proof = "both proven" if staged["is_solved"] and joint["is_solved"] else "best found"
            rows.append([original, *map(exact, values), fixed(improvement(*values)), proof])
    header = ["instance", "planning first", "integrated", "saving %", "optima"]
    return Table("What integration is worth", header, rows)


def paper_findings(data: StudyData) -> list[str]:
    main = _part(data, MAIN)
    ours = main[main["method"] == "ipplega"]
    medians = ours["makespan"].fillna(float("inf")).groupby(ours["instance"]).median()
    claims = [f for f in data.published if f.method == "IPPLEGA" and f.instance in medians]
    missed = [f.instance for f in claims if medians[f.instance] > f.makespan]
    pairs = (f"{exact(medians[f.instance])} against {exact(f.makespan)}" for f in claims)
    outcome = (
        f"falls short of the paper on {listing(missed)}" if missed else "matches or beats the paper"
    )
    findings = [
        f"IPPLEGA's median of {ours['seed'].nunique()} seeds {outcome}: {listing(pairs, 9)}."
    ]
    verdicts = {f: verdict(f, instance_of(data, f)) for f in claims}
    short = [
        f"{f.instance} ({exact(f.makespan)}, {text})"
        for f, text in verdicts.items()
        if text != "proven optimal" and not text.startswith(BELOW_BOUND)
    ]
    optimal = sum(text == "proven optimal" for text in verdicts.values())
    others = f" The others: {listing(short)}." if short else ""
    findings.append(
        f"Of the paper's {len(claims)} IPPLEGA makespans with data, {optimal} are optimal.{others}"
    )
    for method in ("mip", "mip-tight", "cpsat"):
        own = main[main["method"] == method]
        proved = own[own["makespan"] == own["method_bound"]]
        slowest = f", the slowest in {proved['seconds'].max():.2f} s" if len(proved) else ""
        limit = f" within {own['time_limit'].max():g} s each" if len(proved) < len(own) else ""
        findings.append(f"{method} proves {len(proved)} of {len(own)} optima{limit}{slowest}.")
    savings = [(float(r[3]), r[0]) for r in _integration_table(data).rows if r[4] == "both proven"]
    if savings:
        saving, name = max(savings)
        helped = sum(value > 0 for value, _ in savings)
        findings.append(
            f"Integrating planning with scheduling shortens {helped} of {len(savings)} optima, "
            f"by up to {saving:.2f}% ({name})."
        )
    return findings
