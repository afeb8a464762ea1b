"""The data that is installed with the package."""

import csv
from functools import cache
from importlib import metadata, resources
from importlib.resources.abc import Traversable

from ippsbench.errors import InputError
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import parse_instance
from ippsbench.problem.instance import Instance


@cache
def data_folder() -> Traversable:
    for point in metadata.entry_points(group="ippsbench.data", name="bundled"):
        return resources.files(point.module)
    raise InputError("ippsbench is not installed; run 'pip install .' in its folder")


def documents(folder: str) -> dict[str, Traversable]:
    files = sorted(data_folder().joinpath(folder).iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".json"): file for file in files if file.name.endswith(".json")}


def bundled_names() -> list[str]:
    return list(documents("problems"))


def bundled_instance(name: str) -> Instance:
    return parse_instance(documents("problems")[name].read_bytes(), name, ReadOptions("json"), name)


def bundled_table(file: str) -> list[dict[str, str]]:
    return list(csv.DictReader(data_folder().joinpath(file).read_text("utf-8").splitlines()))
