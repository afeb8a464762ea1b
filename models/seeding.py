"""Gives an exact method a first schedule from another method."""

from ippsbench import Task
from ippsbench.errors import UnsupportedError
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method

_SHARE_OF_TIME = 0.1


def warm_up_seeder(name: str | None, rules: frozenset[str], objective_name: str) -> None:
    if name is not None:
        method = find_method(name)
        method.get_ready(build_parameters(method, {}), rules, objective_name)


def seed_with(name: str | None, task: Task) -> None:
    if name is None or task.best is not None:
        return
    method = find_method(name)
    if refusal := method.refusal(task.instance.rules, task.objective):
        raise UnsupportedError(f"{name} cannot seed this run: {refusal}")
    task.note("seeded_by", name)
    seconds = _SHARE_OF_TIME * task.budget.seconds
    answer = method.run(task.part(seconds, task.budget.threads, build_parameters(method, {})))
    if answer is not None:
        task.report(answer)
    task.mark_seed()
