"""Users' text stays text, and the HTML page works in a real browser."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.reporting.document import Bold, Page, Table
from ippsbench.reporting.writers import latex, latex_text, markdown
from support.commands import ROOT

pytestmark = pytest.mark.real_figures

NAME = "=a|b</script><img src=x>_$x^{$&\\input"


@pytest.fixture
def report(cli):
    jobs = [
        ib.Job(NAME, [ib.Operation("drill", {"<b>M</b>": 100}), ib.Operation("pack", {"N": 9})])
    ]
    ib.save(ib.Instance(NAME, jobs), "odd.json")
    assert cli("run", "odd.json", "prob1-1", "--methods=cpsat,greedy", "--out=o")[0] == 0
    return Path("o").absolute()


def test_names_stay_text_in_every_output(report):
    assert f"\n'{NAME}," in (report / "results.csv").read_text()
    assert "<img" not in "".join(path.read_text() for path in report.glob("*.md"))
    assert r"\input" not in (report / "tables.tex").read_text()
    assert "<img src=x>" not in (report / "report.html").read_text()


@given(st.text("ab|\\\n\r`*_[]<>&%$#{}~^ "))
def test_no_text_breaks_a_table(text):
    lines = markdown.table_markdown(Table("", ["x", "y"], [[text, "1"]])).splitlines()
    assert [re.sub(r"\\.", "", line).count("|") for line in lines] == [3, 3, 3]
    assert not re.search(
        r"[\\&%$#_~^\n]", re.sub(r"\\text\w+\{\}|\\[&%$#_{}]", "", latex_text.escape(text))
    )


WIDE = Table(
    'Цех № 3 -- 車間 Łódź ąþ Ω 🙂 "x" `y\'',
    ["Цех", "method", *(f"improvement {number} %" for number in range(14)), "note"],
    [["Щ" * 70, "ipplega[chromosomal_memory=false]", *["123456789.123456"] * 14, NAME * 3]],
)
METHODS = [NAME, "ipplega[chromosomal_memory=false]", *(f"m{number}" for number in range(9))]
GROUPED = Table(
    "Many methods on many instances",
    ["instance", "best known", *(f"{m} {label}" for m in METHODS for label in ("best", "mean"))],
    [[f"[i{row}", "12345", *[Bold("12345"), Bold("12345.67")] * len(METHODS)] for row in range(70)],
    note=NAME,
    groups=["", "", *(method for method in METHODS for _ in range(2))],
)


def test_a_split_table_keeps_each_methods_columns_together():
    parts = [part for part, _ in latex._parts(GROUPED)]
    assert len(parts) > 1
    assert [name for part in parts for name in part.header[2:]] == GROUPED.header[2:]
    for part in parts:
        assert part.header[:2] == ["instance", "best known"]
        assert part.groups[2::2] == part.groups[3::2]
        assert isinstance(part.rows[0][-1], Bold)


@pytest.mark.parametrize(
    ("engine", "preamble"),
    [("pdflatex", ""), ("pdflatex", r"\usepackage[T2A,T1]{fontenc}"), ("xelatex", "")],
)
def test_latex_compiles_and_fits_the_page(tmp_path, engine, preamble):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    if preamble and subprocess.run(["kpsewhich", "t2aenc.def"], capture_output=True).returncode:
        pytest.skip("LaTeX's Cyrillic support is not installed")
    (tmp_path / "odd.tex").write_text(latex.tables_latex([Page("", "", [WIDE, GROUPED])]), "utf-8")
    shutil.copy(ROOT / "reports/tables.tex", tmp_path)
    (tmp_path / "main.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs,longtable}}{preamble}"
        r"\begin{document}\input{odd}\input{tables}\end{document}"
    )
    subprocess.run([engine, "-halt-on-error", "main"], cwd=tmp_path, check=True, input=b"")
    log = (tmp_path / "main.log").read_text(errors="replace")
    assert not re.findall(r"Overfull \\hbox.*|Missing character.*", log)


def test_a_letter_that_the_fonts_lack_is_spelled_in_latin():
    assert latex_text.escape("Жé") == r"\ippschar{416}{Ж}{Zh}é"


@pytest.mark.slow
def test_the_page_sorts_and_shows_details_offline(report):
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    if not (program := os.environ.get("CHROMIUM") or next(filter(None, found), None)):
        pytest.skip("no Chromium is on the PATH")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=program).new_page(offline=True)
        faults, requests = [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((report / "report.html").as_uri())

        table = page.locator("h2:text-is('Each instance and method') + div table")
        for descending in (False, True):
            table.locator("button:text-is('best')").click()
            best = [int(text) for text in table.locator("td:nth-child(4)").all_inner_texts()]
            assert best == sorted(best, reverse=descending)
            assert {14, 109} <= set(best)

        assert page.locator("#tip").is_hidden()
        page.locator(".bar").first.hover()
        expected = f"job {NAME}, operation drill\nmachine <b>M</b>\nfrom 0 to 100"
        assert page.locator("#tip").inner_text() == expected
        chart = page.locator(".gantt").first
        chart.locator(".bar").first.click()
        assert chart.locator("output").inner_text() == f"job {NAME}"
        chart.locator("input").fill("no such job")
        assert chart.locator(".lit").count() == 0
        width = chart.locator(".bar").first.bounding_box()["width"]
        chart.locator("button:text-is('Zoom in')").click()
        assert chart.locator(".bar").first.bounding_box()["width"] > 1.9 * width
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        assert faults == []
        assert [url for url in requests if not url.startswith("data:")] == [page.url]
