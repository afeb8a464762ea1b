import importlib
from pathlib import Path

import pytest

from ippsbench.methods.spec import MethodSpec

SHARED = "import types\ndef slow(task): return 1\ndef fast(task): return 2\n"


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
