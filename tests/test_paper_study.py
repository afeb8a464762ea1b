from collections import Counter
from pathlib import Path

import pytest

from ippsbench import load
from ippsbench.paper_study import PaperStudy
from ippsbench.records.record import ABLATION, INTEGRATION, MAIN, PARAMETERS
from support.commands import results
from support.instances import OPTIMA
from support.studies import table_rows


@pytest.mark.slow
@pytest.mark.real_figures
def test_run_all_reruns_the_papers_study(cli, monkeypatch):
    monkeypatch.setattr("ippsbench.paper_study._ABLATION_EVALUATIONS", 500)
    Path("prob5-1.csv").write_text("job,operation,machine,time\nA,1,M,21\n")
    assert cli("run-all", "prob5-1.csv", "--seeds=1", "--time-limit=0.3", "--figures=1")[0] == 0
    proofs = {r["instance"]: r["makespan"] for r in results("reports") if r["method"] == "cpsat"}
    assert {name: int(proofs[name]) for name in OPTIMA} == OPTIMA
    index = Path("reports/index.md").read_text()
    findings = index.split("## Findings\n\n")[1].split("\n\n")[0].splitlines()
    assert (len(findings), "(figures/overview.png)" in index) == (5, True)
    assert all(words in findings[-1] for words in ("Moon et al. (2008)", "reconstructed"))
    assert Path("reports/learning.md").read_text().count("(95% interval") == 7
    assert "on 2, which confirms nothing" in Path("reports/published.md").read_text()
    assert list(Path("reports/figures").glob("gantt-1-prob1-1-ipplega.png"))
    ablated = [row for row in results("reports") if row["part"] == "ablation"]
    assert len({row["instance"] for row in ablated}) == 12
    assert {row["evaluation_limit"] for row in ablated} == {"500"}

    published = table_rows(Path("reports/published.md"))
    improvements = [row[3] for row in published[1:7]]
    assert improvements == ["12.50", "20.59", "20.63", "12.28", "10.57", "0.00"]
    audit = {row[0]: row[5:] for row in published if row[1] == "IPPLEGA"}
    assert audit["prob1-1"] == ["proven optimal", ""]
    assert audit["prob2-4"] == ["2.53% above the optimum", "reconstructed"]
    assert audit["prob4-1"][0] == "published only, data unavailable"
    assert audit["prob5-1"][0] == "33.33% above the optimum"

    studies = table_rows(Path("reports/studies.md"))
    staged = [row[1] for row in studies if row[0] in OPTIMA and "both proven" in row]
    assert staged == ["20", "32", "64", "128", "256", "41", "16", "27", "52", "100", "198", "33"]
    assert ["prob2-2", "64", "50", "21.88", "both proven", "reconstructed"] in studies
    assert sum(row[0] == "prob2-3" and len(row) == 11 and row[6] == "1" for row in studies) == 5


def test_the_study_plans_every_method_and_each_of_its_parts():
    requests = PaperStudy(seeds=10, time_limit=5, threads=1).requests([load("prob2-2")], [])
    main = Counter(request.method.name for request in requests if request.part == MAIN)
    repeated = dict.fromkeys(("ipplega", "ga", "spt", "lpt", "fifo"), 10)
    assert main == {"mip": 1, "mip-tight": 1, "cpsat": 1, **repeated}
    assert {request.part for request in requests} == {MAIN, PARAMETERS, ABLATION, INTEGRATION}
    assert len({request.instance.name for request in requests if request.part == ABLATION}) == 12
