"""Opens whichever kind of study a folder holds."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ippsbench.errors import InputError, located
from ippsbench.records.store import FILE_NAME as STORE_NAME
from ippsbench.records.store import Store, open_store
from ippsbench.reporting.analysis.data import Ranked, load_study
from ippsbench.reporting.analysis.fronts import load_fronts
from ippsbench.reporting.writers.results_csv import FILE_NAME, read_results


def load(store: Store, everything: bool = False, faults: Mapping[str, str] | None = None) -> Ranked:
    return (load_fronts if store.is_of_fronts() else load_study)(store, everything, faults or {})


def every_run(store: Store) -> pd.DataFrame:
    """Those of earlier commands too, whether or not they were for fronts."""
    kinds = sorted({"front" in run.fields for run in store.runs(everything=True)}) or [False]
    frames = [(load_fronts if is_front else load_study)(store, True, {}).runs for is_front in kinds]
    return pd.concat(frames, ignore_index=True)


def folder_runs(folder: Path, everything: bool = False) -> pd.DataFrame:
    """From the store, or from `results.csv` where only that is kept, as in a repository."""
    if (folder / STORE_NAME).is_file():
        with open_store(folder) as store, located(folder):
            return every_run(store) if everything else load(store).runs
    if (folder / FILE_NAME).is_file():
        return read_results(folder / FILE_NAME)
    raise InputError(f"{folder}: it holds neither {STORE_NAME} nor {FILE_NAME}")
