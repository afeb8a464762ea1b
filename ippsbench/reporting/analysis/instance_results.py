"""Each method's best and mean value on each instance, as papers print them."""

import math
from collections import defaultdict
from fractions import Fraction
from statistics import mean
from typing import NamedTuple

import pandas as pd

from ippsbench.records.result import FAILED


class Outcome(NamedTuple):
    """One method's runs on one instance. Fractions keep rounding from making or breaking a tie."""

    runs: int
    values: list[Fraction]
    """Of the runs that ended with a schedule and did not fail."""

    @property
    def best(self) -> Fraction | None:
        return min(self.values, default=None)

    @property
    def mean(self) -> Fraction | None:
        """None unless every run has a value, because leaving out the bad runs would flatter."""
        return mean(self.values) if len(self.values) == self.runs else None


def outcomes(runs: pd.DataFrame) -> dict[str, dict[str, Outcome]]:
    """By instance, and then by each method that ran on it."""
    values: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    usable = runs["value"].mask(runs["status"].isin(FAILED))
    for instance, method, value in zip(runs["instance"], runs["method"], usable, strict=True):
        values[instance][method].append(value)
    return {
        instance: {
            method: Outcome(len(own), [Fraction(str(v)) for v in own if not math.isnan(v)])
            for method, own in methods.items()
        }
        for instance, methods in values.items()
    }


def winners(values: dict[str, Fraction | None]) -> set[str]:
    """The methods with the least value. A method that ran alone wins nothing."""
    known = [value for value in values.values() if value is not None]
    if not known or len(values) < 2:
        return set()
    least = min(known)
    return {method for method, value in values.items() if value == least}
