"""The JSON format of the ScheduleOpt benchmark collection."""

import json
from typing import Any

from ippsbench.errors import located
from ippsbench.formats.benchmarks.components import Arc, group_into_jobs
from ippsbench.formats.benchmarks.tokens import whole_number
from ippsbench.formats.draft import DraftOperation, assemble
from ippsbench.formats.numbering import Numbering
from ippsbench.formats.text.json_values import expect, expect_name, expect_time
from ippsbench.problem.instance import Instance
from ippsbench.problem.units import to_user


def parse_scheduleopt(document: Any, name: str) -> Instance:
    fields = expect(document, dict, "the instance")
    operations: dict[str, DraftOperation] = {}
    for number, row in enumerate(expect(fields.get("operations"), list, "'operations'"), start=1):
        place = f"entry {number} of 'operations'"
        with located(place):
            key = expect_name(expect(row, dict, "it").get("operation"), "'operation'")
            key = str(whole_number(key, "the operation"))
            operations.setdefault(key, DraftOperation(key, place)).add_option(
                expect_name(row.get("machine"), "'machine'"),
                expect_time(row.get("duration"), "'duration'"),
            )
    arcs = []
    for number, row in enumerate(expect(fields.get("precedences"), list, "'precedences'"), start=1):
        place = f"entry {number} of 'precedences'"
        with located(place):
            ends = [
                expect_name(expect(row, dict, "it").get(k), repr(k)) for k in ("before", "after")
            ]
            job = None if row.get("job") is None else expect_name(row["job"], "'job'")
            arcs.append(Arc(ends[0], ends[1], job, place))
    jobs = group_into_jobs(list(operations.values()), arcs)
    return assemble(expect_name(fields.get("instance", name), "'instance'"), jobs, assembly=True)


def format_scheduleopt(instance: Instance) -> str:
    numbering = Numbering(instance, first_machine=0)
    options = [
        {"operation": number, "option": index, "machine": machine}
        | {"duration": to_user(time, instance.decimals)}
        for number, node in enumerate(numbering.nodes)
        for index, (machine, time) in enumerate(numbering.options(node))
    ]
    arcs = [dict(zip(("before", "after", "job"), arc, strict=True)) for arc in numbering.arcs()]
    document = {"instance": instance.name, "format": "fajsp", "operations": options}
    return json.dumps(document | {"precedences": arcs}, ensure_ascii=False, indent=1) + "\n"
