"""Opens whichever kind of study a folder holds."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from ippsbench.errors import InputError, located
from ippsbench.records.store import FILE_NAME as STORE_NAME
from ippsbench.records.store import Store, StoredRun, open_store
from ippsbench.reporting.analysis.data import Ranked, load_study
from ippsbench.reporting.analysis.fronts import load_fronts
from ippsbench.reporting.writers.results_csv import FILE_NAME, read_results


def load(store: Store, everything: bool = False, faults: Mapping[str, str] | None = None) -> Ranked:
    """`faults` gives the reason for each run whose stored schedule failed a second check."""
    return _of_one_kind(store, store.runs(everything), store.is_of_fronts(), faults or {})


def _of_one_kind(
    store: Store, stored: Sequence[StoredRun], of_fronts: bool, faults: Mapping[str, str]
) -> Ranked:
    wanted = [run for run in stored if run.is_front == of_fronts]
    return (load_fronts if of_fronts else load_study)(store, wanted, faults)


def store_runs(store: Store, everything: bool) -> pd.DataFrame:
    """`everything` adds the runs of earlier commands, whether or not they were for fronts."""
    if not everything:
        return load(store).runs
    stored = store.runs(everything=True)
    kinds = sorted({run.is_front for run in stored}) or [False]
    frames = [_of_one_kind(store, stored, of_fronts, {}).runs for of_fronts in kinds]
    return pd.concat(frames, ignore_index=True)


def folder_runs(folder: Path, everything: bool = False) -> pd.DataFrame:
    """From the store, or from `results.csv` where only that is kept, as in a repository."""
    if (folder / STORE_NAME).is_file():
        with open_store(folder) as store, located(folder):
            return store_runs(store, everything)
    if (folder / FILE_NAME).is_file():
        return read_results(folder / FILE_NAME)
    raise InputError(f"{folder}: it holds neither {STORE_NAME} nor {FILE_NAME}")
