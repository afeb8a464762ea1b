"""Every public name is documented in full, and the examples in its docstring are true."""

import ast
import doctest
import inspect
import re
import textwrap
from dataclasses import dataclass
from functools import cached_property

import pytest

import ippsbench


def written_docstring(target):
    """Dataclasses and named tuples make up a `__doc__`, so this reads the source instead."""
    return ast.get_docstring(ast.parse(textwrap.dedent(inspect.getsource(target))).body[0]) or ""


def documented_parts(name):
    """A public function, or a class with the public methods and properties that it defines."""
    target = getattr(ippsbench, name)
    yield name, target
    for key, member in vars(target).items() if inspect.isclass(target) else ():
        if isinstance(member, property | cached_property):
            member = member.fget if isinstance(member, property) else member.func
        if inspect.isfunction(member) and not key.startswith("_"):
            yield f"{name}.{key}", member


def unexplained(target):
    """The parameters and fields that have no line of the form 'name: meaning'."""
    is_error = inspect.isclass(target) and issubclass(target, Exception)
    names = [] if is_error else list(inspect.signature(target).parameters)
    explained = re.findall(r"^ +(\w+): \S", written_docstring(target), re.MULTILINE)
    return sorted({n for n in names if not n.startswith("_")} - {"self", *explained})


@pytest.mark.parametrize("name", ippsbench.__all__)
def test_a_public_name_explains_itself_and_each_parameter(name):
    parts = dict(documented_parts(name))
    assert [label for label, part in parts.items() if not written_docstring(part)] == []
    assert {label: names for label, part in parts.items() if (names := unexplained(part))} == {}


def test_a_made_up_docstring_and_a_missing_parameter_are_noticed():
    @dataclass
    class Bare:
        size: int

    def half_explained(kept, forgotten):
        """Mentions forgotten only in passing.

        Args:
            kept: It has its line.
        """

    assert (written_docstring(Bare), unexplained(Bare)) == ("", ["size"])
    assert unexplained(half_explained) == ["forgotten"]


@pytest.mark.parametrize("name", ippsbench.__all__)
def test_a_public_name_has_examples_that_are_true(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ">>>" in written_docstring(getattr(ippsbench, name))
    runner, failures = doctest.DocTestRunner(verbose=False), []
    for label, part in documented_parts(name):
        examples = doctest.DocTestParser().get_doctest(
            written_docstring(part), {"__name__": "__main__"}, label, None, 0
        )
        runner.run(examples, out=failures.append)
    assert not failures, "".join(failures)
