import json
import re
from pathlib import Path

import openpyxl

import ippsbench as ib

TABLE = "job,operation,machine,time\n=1+1,cut,</script>,1.5\n=1+1,007,M2,2\nB,cut,M2,1\n"


def test_a_schedule_in_xlsx_keeps_names_as_text_and_passes_the_check(cli):
    Path("shop.csv").write_text(TABLE)
    status, _, errors = cli("solve", "shop.csv", "--method=greedy", "--save=plan.xlsx")
    assert status == 0
    assert errors.endswith("read as: a row per option; steps in the order listed\n")
    rows = openpyxl.load_workbook("plan.xlsx").active
    assert [(c.value, c.data_type) for c in rows[4]] == [
        *((name, "s") for name in ("=1+1", "007", "M2")),
        *((time, "n") for time in (1.5, 3.5)),
    ]
    assert cli("check", "shop.csv", "plan.xlsx")[:2] == (0, "valid: makespan 3.5\n")


def test_the_interactive_chart_has_the_lanes_and_colours_of_the_picture(cli):
    Path("shop.csv").write_text(TABLE)
    for name in ("plan.html", "plan.svg"):
        assert cli("solve", "shop.csv", "--method=greedy", "--gantt", name)[0] == 0
    page, picture = Path("plan.html").read_text(), Path("plan.svg").read_text()
    chart = json.loads(re.search('<script type="application/json">(.*?)</script>', page)[1])
    assert chart["lanes"] == list(ib.load("shop.csv").machines) == ["</script>", "M2"]
    assert [bar[-1] for bar in chart["bars"]] == re.findall(
        "fill: (#.{6}); stroke: #333333", picture
    )
