"""A stored run is reused only while everything behind it is unchanged."""

import shutil
from importlib import metadata
from pathlib import Path

import pytest

import ippsbench as ib
from ippsbench.errors import InputWarning
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.keys import plan
from ippsbench.harness.studies.watching import NamedFiles
from ippsbench.methods import identity
from ippsbench.methods.spec import MethodSpec
from ippsbench.records.store import open_store
from support.commands import ROOT
from support.studies import one_operation


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text("import pandas, dateutil\ndef solve(task): pass")
    with open_store(Path("out"), write=True) as opened:
        yield opened


def requests(*methods, **parameters):
    specs = (MethodSpec.of(method).with_parameters(parameters) for method in methods)
    return [RunRequest(one_operation("i"), spec, ib.Budget(1), 0) for spec in specs]


def keys(store, *methods, **parameters):
    return {slot.method: slot.run for slot in plan(store, requests(*methods, **parameters))}


def changed(before, after):
    return {name for name in before if before[name] != after[name]}


# As a notebook defines it. A function of this module would depend on all that any test imports.
NOTEBOOK = {"__name__": "__main__", "ib": ib}
exec("def session(task): return ib.solve(task.instance, 'cpsat').schedule", NOTEBOOK)
METHODS = ("hybrid", "spt", "own.py", NOTEBOOK["session"])
EVERY = {"hybrid", "spt", "own", "session"}


@pytest.mark.parametrize(
    ("file", "redone"),
    [
        ("models/cpsat/solve.py", EVERY),
        ("heuristics/construction/greedy.py", EVERY),
        ("ippsbench/bounds/loads.py", EVERY),
        ("ippsbench/checker.py", EVERY),
        ("ippsbench/reporting/build.py", set()),
    ],
)
def test_an_edit_to_the_code_behind_a_run_redoes_it(store, monkeypatch, file, redone):
    for folder in ("ippsbench", "models", "heuristics"):
        shutil.copytree(ROOT / folder, Path("copy", folder), ignore=shutil.ignore_patterns("__py*"))
    sources = identity._sources

    def copied(module):
        return [Path("copy", own.resolve().relative_to(ROOT)) for own in sources(module)]

    if not sources("ippsbench_models")[0].resolve().is_relative_to(ROOT):
        pytest.skip("ippsbench is not installed from this checkout")
    monkeypatch.setattr(identity, "__file__", "copy/ippsbench/methods/identity.py")
    monkeypatch.setattr(identity, "_sources", copied)
    before = keys(store, *METHODS)
    with Path("copy", file).open("a") as source:
        source.write("EDITED = True\n")
    assert changed(before, keys(store, *METHODS)) == redone


@pytest.mark.parametrize(
    ("library", "redone"),
    [
        ("ortools", {*EVERY, "brkga"}),
        ("pymoo", {"brkga"}),
        ("pandas", {"own"}),
        ("python-dateutil", {"own"}),
        ("matplotlib", set()),
    ],
)
def test_a_new_release_of_a_library_redoes_the_runs_that_use_it(
    store, monkeypatch, library, redone
):
    pytest.importorskip("pymoo")
    before, version = keys(store, *METHODS, "brkga"), metadata.version
    monkeypatch.setattr(metadata, "version", lambda n: "99" if n == library else version(n))
    assert changed(before, keys(store, *METHODS, "brkga")) == redone


@pytest.mark.parametrize(
    "value", ["model/weights.bin", Path("model/weights.bin"), {"a": ["model/weights.bin"]}, "model"]
)
def test_a_file_that_a_parameter_names_counts(store, value):
    Path("model").mkdir()
    Path("model/weights.bin").write_text("first")
    first, again = (keys(store, "own.py", weights=value) for _ in range(2))
    Path("model/weights.bin").write_text("second")
    assert first == again != keys(store, "own.py", weights=value)


@pytest.mark.parametrize("value", ["", ".", "/", "out", "\0", "x" * 5000, "~nobody-at-all"])
def test_a_text_that_names_no_input_changes_nothing(store, value):
    first = keys(store, "own.py", word=value)
    for folder in (".", "out"):
        Path(folder, "unrelated.txt").write_text("new")
    assert keys(store, "own.py", word=value) == first


def running(store, **parameters):
    return NamedFiles(store).watching(
        request.method for request in requests("own.py", **parameters)
    )


def test_a_file_that_the_runs_create_does_not_keep_them_from_resuming(store):
    first = keys(store, "own.py", log="run.log")
    with pytest.warns(InputWarning, match="their output"), running(store, log="run.log"):  # noqa: PT031
        Path("run.log").write_text("started")
        # This is what a study finds after the last one was killed.
        assert keys(store, "own.py", log="run.log") == first
    assert keys(store, "own.py", log="run.log") == first
    Path("run.log").write_text("replaced by its user")
    assert keys(store, "own.py", log="run.log") != first


@pytest.mark.filterwarnings("ignore::ippsbench.errors.InputWarning")
def test_the_output_of_one_study_is_an_input_of_the_next(store):
    found = []
    for weights in ("first", "second"):
        with running(store, save="weights.bin"):
            Path("weights.bin").write_text(weights)
        found.append(keys(store, "own.py", load="weights.bin"))
    assert found[0] != found[1]


def test_an_input_that_changes_during_a_study_is_a_warning_and_redoes_it(store):
    Path("weights.bin").write_text("first")
    first = keys(store, "own.py", w="weights.bin")
    with pytest.warns(InputWarning, match="changed during"), running(store, w="weights.bin"):
        Path("weights.bin").write_text("second")
    assert keys(store, "own.py", w="weights.bin") != first
