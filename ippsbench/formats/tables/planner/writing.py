"""An instance as the rows of a planner's table."""

from decimal import Decimal

from ippsbench.formats.numbering import Numbering
from ippsbench.formats.tables.planner.routes import EVERY_PLAN
from ippsbench.formats.tables.planner.vocabulary import OF_JOB, REQUIRED
from ippsbench.problem.graph import TRUNK
from ippsbench.problem.instance import Instance, Job
from ippsbench.problem.operation import stated_modes
from ippsbench.problem.units import to_text


def table_rows(instance: Instance) -> list[list[object]]:
    graph = instance.graph
    predecessors = Numbering(instance, first_machine=0).real_predecessors()
    operations = {(job.name, op.name): op for job in instance.jobs for op in job.operations}
    columns = [*REQUIRED, *["after"] * (not all(graph.is_chain))]
    columns += ["plan"] * bool(graph.choices or any(op.plan for op in operations.values()))
    dates = [_date_cells(job, instance.decimals) for job in instance.jobs]
    columns += [name for name in OF_JOB if any(name in own for own in dates)]
    columns += ["family"] * any(op.family for op in operations.values())
    columns += ["worker"] * ("workers" in instance.rules)
    columns += ["pauses"] * (not all(op.pauses for op in operations.values()))
    any_after = any(predecessors[node] for node in graph.operations())
    rows: list[list[object]] = [list(columns)]
    for node in graph.operations():
        operation, branch = operations[graph.names[node]], graph.branch[node]
        plan = operation.plan or EVERY_PLAN
        if branch != TRUNK and not plan:
            plan = str(graph.choices[graph.branch_choice[branch]].branches.index(branch) + 1)
        after = dict.fromkeys(operations[graph.names[n]].shown_name for n in predecessors[node])
        for machine, worker, time in stated_modes(operation):
            cells = {
                "job": graph.names[node][0],
                "operation": operation.shown_name,
                "machine": machine,
                "worker": worker or "",
                "time": Decimal(to_text(time, instance.decimals)),
                "after": "|".join(after) if any_after else "none",
                "plan": plan,
                "pauses": "yes" if operation.pauses else "no",
                "family": operation.family or "",
                **dates[graph.job[node]],
            }
            rows.append([cells.get(name, "") for name in columns])
    return rows


def _date_cells(job: Job, decimals: int) -> dict[str, Decimal]:
    ticks = {"release": job.release or None, "due": job.due}
    cells = {
        name: Decimal(to_text(time, decimals)) for name, time in ticks.items() if time is not None
    }
    return cells | ({} if job.weight == 1 else {"weight": Decimal(job.weight)})
