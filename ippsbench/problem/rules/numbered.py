"""The rules of the shop with everything numbered, as methods read them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ippsbench.problem.rules.downtime import first_clear_start
from ippsbench.problem.rules.matrices import START, longest_of
from ippsbench.problem.rules.setups import numbered_setups
from ippsbench.problem.rules.transport import numbered_trips

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance

_NO_TIMES: dict[int, int] = {}


class NumberedRules:
    def __init__(
        self, instance: Instance, families: Sequence[str], options: Sequence[Mapping[int, int]]
    ) -> None:
        machines = instance.machines
        self.release = [job.release for job in instance.jobs]
        family_number = {name: number for number, name in enumerate(dict.fromkeys(families))}
        self.family = [family_number[name] for name in families]
        named = zip(families, self.family, strict=True)
        self.setups = numbered_setups(instance, machines, named, options)
        self.has_setups = any(self.setups)
        self.trips = numbered_trips(instance, machines, options)
        self.downtime = [instance.downtime.get(name, ()) for name in machines]
        may_occur = {"setups": self.has_setups, "transport": bool(self.trips)}
        self.in_force = frozenset(name for name in instance.rules if may_occur.get(name, True))
        """The instance's rules, less any whose times no schedule can meet.

        A shortcut must test that these are among the rules that it knows.
        """

    def require_known(self, code: str, *known: str) -> None:
        """For code that has no general path to fall back on."""
        if unknown := self.in_force.difference(known):
            raise NotImplementedError(f"{code} does not allow for {', '.join(sorted(unknown))}")

    def setup(self, machine: int, before: int, node: int) -> int:
        """Between two nodes on a machine; `before` may be START."""
        family = START if before == START else self.family[before]
        return self.setups[machine].get(family, _NO_TIMES).get(self.family[node], 0)

    def trip(self, origin: int, machine: int) -> int:
        return self.trips.get(origin, _NO_TIMES).get(machine, 0)

    def clear_of_downtime(self, machine: int, start: int, time: int) -> int:
        return first_clear_start(self.downtime[machine], start, time)

    def longest_gap(self) -> int:
        """No operation waits longer than this for its set-up or its trip."""
        return longest_of(row for matrix in (*self.setups, self.trips) for row in matrix.values())
