import importlib
from pathlib import Path

import numpy as np
import pytest

from ippsbench.methods.spec import MethodSpec

SHARED = """import types
from functools import cached_property, update_wrapper
from ippsbench import supports
def slow(task): return 1
def fast(task): return 2
"""


def identity(source):
    names = {"__name__": "__main__"}
    exec(SHARED + source, names)
    return MethodSpec.of(names["method"]).identity()


@pytest.mark.parametrize(
    "source",
    [
        "def method(task): return CHOICE(task)",
        "steps = [CHOICE, slow, fast]\ndef method(task): return steps[0](task)",
        "def method(task): return method.step(task)\nmethod.step = CHOICE",
        "def method(task, step=CHOICE): return step(task)",
        "kit = types.SimpleNamespace(go=lambda t: CHOICE(t))\ndef method(task): return "
        "kit.go(task)",
        "class Search:\n def __call__(self, task): return CHOICE(task)\nmethod = Search()",
        "class Kit(dict):\n def go(self, task): return CHOICE(task)\nkit = Kit()\n"
        "def method(task): return kit.go(task)",
        "class Twice:\n def __init__(self, step): update_wrapper(self, slow); self.step = step\n"
        " def __call__(self, task): return self.step(task)\nmethod = Twice(CHOICE)",
        "class Kit:\n @cached_property\n def step(self): return CHOICE\n"
        "def method(task): return Kit().step(task)",
        "def pick(CHOICE, *rest): return CHOICE\ndef method(task): return pick(slow=1)",
        "inner = supports()(CHOICE)\ndef method(task): return inner(task)",
        "method = (lambda step: lambda task: step(task))(CHOICE)",
    ],
)
def test_a_session_function_changes_with_what_it_uses_and_only_then(source):
    first, again, other = (identity(source.replace("CHOICE", n)) for n in ("slow", "slow", "fast"))
    assert first == again != other


def test_an_edit_to_an_imported_module_changes_a_method(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("own.py").write_text("import numpy, own_helper\ndef solve(task): pass")
    Path("own_helper.py").write_text("from own_deeper import RATE")
    found = []
    for rate in (1, 1, 2):
        Path("own_deeper.py").write_text(f"RATE = {rate}")
        importlib.invalidate_caches()
        found.append(
            (MethodSpec.named("own.py").identity(), identity("def method(task): import own_helper"))
        )
    for first, again, other in zip(*found, strict=True):
        assert first == again != other


def test_every_number_of_an_array_among_the_parameters_counts():
    spec, weights = MethodSpec.of(lambda task: None), np.ones((3, 2000))
    weights[2, 1000] = 2
    first, again, other = (spec.with_parameters({"w": row}).identity() for row in weights)
    assert first == again != other


def test_a_variable_that_only_shares_an_attribute_s_name_changes_nothing():
    first, other = (identity(f"seed = {n}\ndef method(task): return task.seed") for n in (1, 2))
    assert first == other
