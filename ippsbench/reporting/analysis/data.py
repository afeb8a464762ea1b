"""A store's runs as data frames, with the best bound and best known value beside each."""

import json
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ippsbench.catalog.best_known import carried_bounds
from ippsbench.errors import InputError
from ippsbench.problem.objectives import Objective
from ippsbench.problem.related import traits
from ippsbench.records.knowledge import KnownBounds, Published, problem_key, standing
from ippsbench.records.record import IMPORTED, MAIN
from ippsbench.records.result import UNIMPROVED
from ippsbench.records.store import Store, StoredRun

LEAST_PENALTY = 100.0
"""The percentage that a run with no schedule counts as, unless a real schedule was worse."""

# A method that counts its own evaluations may pass the limit a little, to finish a generation.
_ALLOWED_OVERRUN = 1.01
_NUMBERS = [
    "value",
    "makespan",
    "lower_bound",
    "method_bound",
    "seconds",
    "time_to_best",
    "evaluations",
]
_NUMBERS += ["cpu_seconds", "peak_memory_mb", "time_limit", "threads", "evaluation_limit"]
BUDGET_UNITS = {"time_limit": "s", "threads": "threads", "evaluation_limit": "evaluations"}


@dataclass
class Ranked(ABC):
    """What studies of one objective and of fronts have in common."""

    runs: pd.DataFrame
    instances: pd.DataFrame
    facts: dict[str, Any]
    unfinished: int

    @abstractmethod
    def _run_scores(self) -> pd.Series:
        """Of the ranked runs. Less is better."""

    @cached_property
    def ranked(self) -> pd.DataFrame:
        """A method that does not support an instance takes no part there."""
        runs = self.runs
        return runs[runs["part"].isin([MAIN, IMPORTED]) & (runs["status"] != "unsupported")]

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Of the ranked runs, a row per instance that every method ran on."""
        return by_instance(self.ranked, self._run_scores())

    @cached_property
    def compared(self) -> pd.DataFrame:
        """The runs behind `scores`."""
        return self.ranked[self.ranked["instance"].isin(self.scores.index)]


@dataclass
class StudyData(Ranked):
    """Of `instances`, `bound` is proven, `best_known` recorded, and `reference` the best of all.

    `standing` says which records those come from, and which were set aside.
    """

    published: list[Published]
    left_out: int

    def _run_scores(self) -> pd.Series:
        return self.ranked["score"]

    @cached_property
    def measure(self) -> str:
        """What the runs minimise, as a noun."""
        objectives = self.runs["objective"].unique()
        return str(objectives[0]) if len(objectives) == 1 else "value"


def load_study(store: Store, stored: Sequence[StoredRun], faults: Mapping[str, str]) -> StudyData:
    """`stored` are runs of the store that each minimised one objective."""
    runs, facts = load_runs(store, stored), store.facts()
    for row in mark_invalid(runs, faults):
        runs.loc[row, ["value", "makespan"]], runs.at[row, "trace"] = np.nan, []
    known = [KnownBounds(*row) for row in facts.get("bounds", []) + facts.get("added_bounds", [])]
    known += carried_bounds(set(runs["problem"]))
    _refute_false_bounds(runs)
    instances = _instances(runs, store, list(dict.fromkeys(known)))
    for column in ("bound", "best_known", "reference", "step"):
        runs[column] = runs["instance"].map(instances[column])
    runs["gap"] = percent_above(runs["value"], runs["bound"], runs["step"])
    runs["deviation"] = percent_above(runs["value"], runs["best_known"], runs["step"])
    runs["score"] = with_penalty(
        percent_above(runs["value"], runs["reference"], runs["step"]), runs
    )
    runs.loc[runs["unimproved"] & ~runs["overspent"], "flag"] = "unimproved seed"
    runs.loc[runs["value"] < runs["best_known"], "flag"] = "record"
    recorded = runs["instance"].map(instances["highest_recorded_bound"])
    runs.loc[runs["value"] < recorded, "flag"] = "BELOW RECORDED LOWER BOUND"
    rows = facts.get("published", []) + facts.get("added_published", [])
    return StudyData(
        runs,
        instances,
        facts,
        published=list(dict.fromkeys(Published(*row) for row in rows)),
        unfinished=store.count_unfinished(),
        left_out=len(store.statuses().keys() - set(runs["run"])),
    )


def mark_invalid(runs: pd.DataFrame, faults: Mapping[str, str]) -> pd.Index:
    """Mark the runs whose stored schedules failed a second check, and return their rows."""
    rows = runs.index[runs["run"].isin(list(faults))]
    for row in rows:
        runs.loc[row, ["status", "reason"]] = "invalid", faults[runs.at[row, "run"]]
    return rows


def load_runs(store: Store, stored: Sequence[StoredRun]) -> pd.DataFrame:
    if not stored:
        raise InputError("the store holds no finished runs yet")
    runs = pd.DataFrame([run.fields for run in stored]).astype(dict.fromkeys(_NUMBERS, float))
    runs[["run", "instance_key", "method", "part"]] = pd.DataFrame([run.slot for run in stored])
    runs["reason"] = runs["reason"].astype(object)
    runs["trace"] = pd.Series([run.trace for run in stored], dtype=object)
    runs["unimproved"] = [_is_unimproved(run.fields, run.trace) for run in stored]
    runs["overspent"] = is_overspent(runs)
    runs["flag"] = np.where(runs["overspent"], "over budget", "")
    runs["kind"] = [run.fields.get("kind") for run in stored]
    texts = pd.Series([run.environment for run in stored])
    environments = {text: json.loads(text) for text in texts.unique()}
    for column in ("hardware", "machine", "versions"):
        values = {text: fields.get(column, "") for text, fields in environments.items()}
        runs[column] = texts.map({k: _as_text(value) for k, value in values.items()})
    facts = store.instance_facts()
    for column in ("instance", "fingerprint"):
        runs[column] = runs["instance_key"].map({key: row[column] for key, row in facts.items()})
    runs["problem"] = list(map(problem_key, runs["fingerprint"], runs["objective"]))
    _name_instances_apart(runs)
    _name_methods_apart(runs)
    return runs


def is_overspent(runs: pd.DataFrame) -> pd.Series:
    return runs["evaluations"] > _ALLOWED_OVERRUN * runs["evaluation_limit"]


def _is_unimproved(fields: Mapping[str, Any], trace: list[list[float]]) -> bool:
    """Older stores lack the note, but there a seeded run's only schedule is its seed."""
    is_only_seed = "seeded_by" in fields["notes"] and len(trace) == 1 and "kind" not in fields
    return UNIMPROVED in fields["notes"] or (is_only_seed and fields["status"] != "optimal")


def _as_text(value: Any) -> str:
    return ", ".join(f"{k} {v}" for k, v in value.items()) if isinstance(value, dict) else value


def _name_instances_apart(runs: pd.DataFrame) -> None:
    """Imported runs join the instance of the same content; one name never covers two contents."""
    imported = runs["part"] == IMPORTED
    names = runs[~imported].groupby("fingerprint")["instance"].first()
    own = runs["instance_key"].isin(runs.loc[~imported, "instance_key"])
    joins = imported & ~own & runs["fingerprint"].isin(names.index)
    runs.loc[joins, "instance"] = runs.loc[joins, "fingerprint"].map(names)
    clashes = runs["fingerprint"] != runs.groupby("instance")["fingerprint"].transform("first")
    runs.loc[clashes, "instance"] += " (" + runs.loc[clashes, "fingerprint"].str[:6] + ")"
    has_several = runs.groupby("instance")["objective"].transform("nunique") > 1
    runs.loc[has_several, "instance"] += " (" + runs.loc[has_several, "objective"] + ")"


def _name_methods_apart(runs: pd.DataFrame) -> None:
    """A method that ran under several budgets gets a name for each, and is ranked apart."""
    cells = runs.groupby(["instance", "method", "part"])
    suffix = pd.Series("", index=runs.index)
    for column, unit in BUDGET_UNITS.items():
        varies = cells[column].transform("nunique") > 1
        affected = runs["method"].isin(runs.loc[varies, "method"]) & runs[column].notna()
        # An empty list counts as floats, which pandas will not add to pyarrow's strings.
        if affected.any():
            suffix[affected] += [f" {value:.12g} {unit}" for value in runs.loc[affected, column]]
    runs["method"] += suffix
    repeat = runs.groupby(["instance", "method", "part", "seed"]).cumcount()
    runs.loc[repeat > 0, "method"] += " (" + (repeat[repeat > 0] + 1).astype(str) + ")"


def _least_values(runs: pd.DataFrame) -> pd.Series:
    """By problem. Every schedule has a makespan, whatever it was made for."""
    makespans = runs.groupby("fingerprint")["makespan"].min()
    values = runs.groupby("problem")["value"].min()
    return pd.Series(np.fmin(values, makespans.reindex(values.index)))


def _refute_false_bounds(runs: pd.DataFrame) -> None:
    """No run can see that its own bound is false, but another run's schedule shows it."""
    false = runs["method_bound"] > runs["problem"].map(_least_values(runs))
    runs.loc[false, "reason"] = "another run's checked schedule is below the bound that it claimed"
    runs.loc[false, "status"] = "invalid"
    runs.loc[false, ["lower_bound", "method_bound"]] = np.nan


def _instances(runs: pd.DataFrame, store: Store, known: list[KnownBounds]) -> pd.DataFrame:
    facts = store.instance_facts()
    firsts = runs.drop_duplicates("instance")
    for key in firsts["instance_key"]:
        facts[key].setdefault("rules", [])
        facts[key]["traits"] = facts[key].get("traits") or traits(store.instance(key))
    table = pd.DataFrame([facts[key] for key in firsts["instance_key"]], index=firsts["instance"])
    table = table.drop(columns="instance")
    table["is_reconstructed"] = is_reconstructed(table)
    table[["problem", "objective"]] = firsts[["problem", "objective"]].to_numpy()
    table["best_found"] = table["problem"].map(runs.groupby("problem")["value"].min())
    table["own_bound"] = table["problem"].map(runs.groupby("problem")["lower_bound"].max())
    _add_records(table, known)
    table["bound"] = np.fmax(table["own_bound"], table["recorded_bound"])
    table["reference"] = np.fmin(table["best_found"], table["best_known"])
    table["is_solved"] = table["best_found"] == table["bound"]
    at_zero = zip(firsts["instance_key"], table["objective"], table["bound"] == 0, strict=True)
    table["step"] = [_step(store, key, name) if is_zero else 1.0 for key, name, is_zero in at_zero]
    return table


def is_reconstructed(instances: pd.DataFrame) -> pd.Series:
    return instances["note"].str.startswith("Reconstructed")


def _step(store: Store, key: str, name: str) -> float:
    instance = store.instance(key)
    objective = Objective(instance, name)
    return float(objective.step(instance) / 10**objective.decimals)


def _add_records(table: pd.DataFrame, known: list[KnownBounds]) -> None:
    by_content = defaultdict(list)
    for row in known:
        by_content[row.problem].append(row)
    records = [by_content[key] for key in table["problem"]]
    standings = list(map(standing, records, table["own_bound"], table["best_found"]))
    numbers = {
        "recorded_bound": [s.lower and s.lower.lower_bound for s in standings],
        "best_known": [s.best and s.best.best_known for s in standings],
        "highest_recorded_bound": [
            max((r.lower_bound or 0 for r in rows), default=0) for rows in records
        ],
    }
    for name, values in numbers.items():
        table[name] = np.array(values, dtype=float)
    table["standing"] = pd.Series(standings, index=table.index, dtype=object)
    table["set"] = [rows[0].group or rows[0].source if rows else None for rows in records]


def percent_above(value: Any, base: Any, step: Any = np.nan) -> Any:
    """Above a base of 0 it is value / (value + step), which rises but stays below 100."""
    excess = 100 * (value - base)
    return (excess / base.where(base != 0, value + step)).mask(value == base, 0.0)


def with_penalty(percent: pd.Series, runs: pd.DataFrame) -> pd.Series:
    worst = percent.groupby(runs["instance"]).transform("max")
    return percent.fillna(np.fmax(worst, LEAST_PENALTY))


def by_instance(runs: pd.DataFrame, values: pd.Series) -> pd.DataFrame:
    """Means over seeds, a row per instance that every method ran on and a column per method."""
    means = values.groupby([runs["instance"], runs["method"]], sort=False).mean()
    return means.unstack().reindex(columns=runs["method"].unique()).dropna()
