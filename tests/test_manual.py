"""The manual's commands and code run, print what the manual shows, and its links lead somewhere."""

import shutil

import pytest

from support.commands import EXAMPLES, ROOT
from support.manual import broken_links, run_page
from support.marks import LOCAL_SEARCH, slow

MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def one_worker(monkeypatch):
    """Studies start one worker, which changes no result."""
    monkeypatch.setattr("ippsbench.harness.workers.local.available_cores", lambda: 1)


@pytest.mark.usefixtures("one_worker")
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=LOCAL_SEARCH) if page.name == "README.md" else slow(page)
        for page in MANUAL
    ],
    ids=lambda page: page.name,
)
def test_a_page_runs_as_written(page, scratch, capfd):
    run_page(page, capfd)


def test_every_link_leads_to_a_file_and_a_heading():
    pages = [*MANUAL, *sorted((ROOT / "reports").rglob("*.md"))]
    broken = [f"{page.relative_to(ROOT)}: {link}" for page in pages for link in broken_links(page)]
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("```sh\nippsbench info nothing\nippsbench info prob1-1\n```", r"statuses \[2, 0\]"),
        ("<!-- status: 1 -->\n```sh\nippsbench info prob1-1\n```", r"statuses \[0\]"),
        ("```sh\nfalse | cat\ntrue\n```", r"statuses \[1\]"),
        ("```python\nprint(14)\n```\nIt prints:\n```text\n1\n```", "line 5: '1' is not in"),
        ("```python\nprint('a\\nb')\n```\n```text\nb\n...\na\n```", "'a' is not in"),
        ("<!-- file: a -->\n```\nold\n```\n<!-- from: a -->\n```\nnew\n```", "'new' is not in"),
        ("<!-- not ran: misspelt -->\n```sh\ntrue\n```", "the comment is none of"),
    ],
)
def test_a_page_that_is_wrong_fails(text, complaint, scratch, capfd):
    (page := scratch / "page.md").write_text(text)
    with pytest.raises(AssertionError, match=complaint):
        run_page(page, capfd)


def test_a_missing_file_or_heading_is_a_broken_link(tmp_path):
    (page := tmp_path / "page.md").write_text(
        "# The `solve` command\n[a](#the-solve-command) [b](page.md#solve) ![c](gone.png)\n"
        "[d](https://example.org) `[e](code)`\n"
    )
    assert list(broken_links(page)) == ["page.md#solve", "gone.png"]
