"""The file that `bound --save` writes: prices from which `check` recomputes a lower bound."""

import json
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from ippsbench import limits
from ippsbench.bounds.certificate import Certificate
from ippsbench.errors import InputError, located, quoted, unknown
from ippsbench.formats.text.files import write_file
from ippsbench.formats.text.json_values import (
    expect,
    expect_fields,
    expect_number,
    object_with,
    require_version,
)
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import Objective

VERSION = 1
_KEYS = (
    "version",
    "instance",
    "objective",
    "lower_bound",
    "period",
    "scale",
    "enumerated",
    "prices",
)
# These bound the memory of a check. Its time grows with the periods times the options.
_MOST_PRICES, _MOST_ENTRIES, _LARGEST_NUMBER = 2**22, 2**25, 10**100


def require_certificate_extension(path: Path) -> None:
    if path.suffix.lower() != ".json":
        raise InputError(f"{path}: a certificate is JSON, so its name must end in .json")


def write_certificate(instance: Instance, certificate: Certificate, path: Path) -> None:
    objective = Objective(instance, certificate.objective)
    document = {
        "version": VERSION,
        "instance": instance.name,
        "objective": objective.name,
        "lower_bound": objective.to_user(certificate.lower_bound),
        "period": certificate.period,
        "scale": certificate.scale,
        "enumerated": list(certificate.enumerated),
        "prices": {machine: list(map(int, row)) for machine, row in certificate.prices.items()},
    }
    write_file(path, json.dumps(document, ensure_ascii=False) + "\n")


def read_certificate(path: Path, instance: Instance) -> Certificate | None:
    """None if the file is something else."""
    document = object_with(path, "prices", "lower_bound")
    if document is None or document.keys() & {"schedule", "status"}:
        return None
    with located(path):
        require_version(document, VERSION)
        expect_fields(document, _KEYS, "the certificate")
        objective = Objective(instance, expect(document.get("objective"), str, "'objective'"))
        if "lower_bound" not in document:
            raise InputError("'lower_bound' is missing")
        with located("'lower_bound'"):
            stated = expect_number(document["lower_bound"], "it")
        period = _whole(document.get("period", 1), "'period'", least=1)
        prices = _prices(expect(document.get("prices"), dict, "'prices'"), instance)
        periods = max([1, *map(len, prices.values())])
        limits.require_within(periods * len(prices), _MOST_PRICES, "prices")
        limits.require_within(periods * len(instance.jobs), _MOST_ENTRIES, "periods times jobs")
        limits.require_within(periods * period, 100 * limits.TOTAL_TIME, "priced ticks")
        return Certificate(
            objective.name,
            math.ceil(Fraction(stated) * 10**objective.decimals),
            prices,
            period,
            _whole(document.get("scale", 1), "'scale'", least=1),
            _jobs(expect(document.get("enumerated", []), list, "'enumerated'"), instance),
        )


def _whole(value: Any, what: str, least: int) -> int:
    if (
        type(value) not in (int, Decimal)
        or not least <= value <= _LARGEST_NUMBER
        or value != int(value)
    ):
        shown = quoted(str(value)) if isinstance(value, Decimal) else quoted(value)
        raise InputError(f"{what} must be a whole number from {least} to 1e100, not {shown}")
    return int(value)


def _prices(rows: dict[str, Any], instance: Instance) -> dict[str, list[int]]:
    machines = set(instance.machines)
    for machine, row in rows.items():
        if machine not in machines:
            raise unknown("machine", machine, instance.machines)
        with located(f"the prices of machine {quoted(machine)}"):
            numbered = enumerate(expect(row, list, "they"), start=1)
            row[:] = [_whole(price, f"price {number}", least=0) for number, price in numbered]
    return rows


def _jobs(names: list[Any], instance: Instance) -> list[str]:
    known = {job.name for job in instance.jobs}
    for name in names:
        if expect(name, str, "a name in 'enumerated'") not in known:
            raise unknown("job", name, known)
    return names
