"""The source keeps to its layers, and to one name for one class."""

import ast
from collections import Counter

import pytest

from ippsbench.methods.imports import imported_by
from support.commands import ROOT

SOURCES = [
    path for top in ("ippsbench", "models", "heuristics") for path in (ROOT / top).rglob("*.py")
]


def test_no_two_classes_share_a_name():
    nodes = (node for path in SOURCES for node in ast.walk(ast.parse(path.read_bytes())))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("ippsbench", ("ippsbench_heuristics", "ippsbench_models")),
        ("ippsbench/methods", ("ippsbench.decoder", "ippsbench.harness")),
        ("ippsbench/problem", ("ippsbench.formats", "ippsbench.methods")),
    ],
)
def test_no_import_runs_against_the_flow(folder, forbidden):
    files = [path for path in SOURCES if path.is_relative_to(ROOT / folder)]
    imports = [(path.name, name) for path in files for name in imported_by(path.read_bytes())]
    assert imports
    assert [pair for pair in imports if pair[1].startswith(forbidden)] == []


def test_the_engine_knows_no_search():
    for path in (ROOT / "heuristics" / "engine").glob("*.py"):
        nodes = ast.walk(ast.parse(path.read_bytes()))
        outside = {n.module for n in nodes if isinstance(n, ast.ImportFrom) and n.level > 1}
        assert outside <= {"jit", "draws"}, path.name
