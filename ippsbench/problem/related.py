"""Finds instances that are made of the same material, and so are not independent samples."""

import hashlib
from collections.abc import Iterable, Mapping

from ippsbench.problem.instance import Instance

# Jobs with fewer different times than this can be equal by chance.
_LEAST_TIMES = 4
_MOST_TRAITS = 32


def traits(instance: Instance) -> list[str]:
    """Digests of some jobs' times, and of all the operations however they are grouped."""
    jobs = [
        [tuple(sorted(op.options.items())) for op in job.operations if not op.dummy]
        for job in instance.jobs
    ]
    # Sets of times, because a shop is often made flexible by adding machines at the same times.
    times = ([sorted({time for _, time in options}) for options in job] for job in jobs)
    telling = {_digest(job) for job in times if len(set().union(*job)) >= _LEAST_TIMES}
    return [_digest(sorted({op for job in jobs for op in job})), *sorted(telling)[:_MOST_TRAITS]]


def _digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:12]


def families(traits_of: Mapping[str, Iterable[str]]) -> list[list[str]]:
    """Groups the instances so that any two with a common trait are together."""
    family = {name: [name] for name in traits_of}
    holder: dict[str, str] = {}
    for name, own in traits_of.items():
        for trait in own:
            first, second = family[holder.setdefault(trait, name)], family[name]
            if first is not second:
                first += second
                family.update(dict.fromkeys(second, first))
    return list({id(members): members for members in family.values()}.values())
