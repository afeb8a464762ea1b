"""Release dates. They are a field of `Job`, beside the due date and weight that objectives read."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ippsbench.problem.rules.rule import CanonicalOrder, Rule

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance
    from ippsbench.problem.job import Job

_NO_DATES = 0, -1, "1"


def dates_of(job: Job) -> tuple[int, int, str]:
    return job.release, -1 if job.due is None else job.due, str(job.weight)


class ReleaseRule(Rule):
    name = "release"

    def is_in(self, instance: Instance) -> bool:
        return any(job.release for job in instance.jobs)

    def latest_date(self, instance: Instance) -> int:
        return max(job.release for job in instance.jobs)

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        dates = (dates_of(instance.jobs[job]) for job in order.jobs)
        return {"dates": [(rank, own) for rank, own in enumerate(dates) if own != _NO_DATES]}
