"""The rules of the shop with everything numbered, as methods read them."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from operator import itemgetter

from ippsbench.problem.plant import Plant

START = -1
"""What comes before a machine's first family, and the place where a job begins."""

Matrix = dict[int, dict[int, int]]
_NO_TIMES: dict[int, int] = {}


class Rules:
    """Matrices are sparse, hold initial times in the row START, and omit what cannot occur."""

    def __init__(
        self,
        plant: Plant,
        machines: Sequence[str],
        release: list[int],
        families: Sequence[str],
        options: Sequence[Mapping[int, int]],
    ) -> None:
        self.release = release
        family_number = {name: number for number, name in enumerate(dict.fromkeys(families))}
        self.family = [family_number[name] for name in families]
        self.setups: list[Matrix] = [{} for _ in machines]
        if plant.setups or plant.initial_setups:
            visitors: list[dict[str, int]] = [{} for _ in machines]
            for name, eligible in zip(families, options, strict=True):
                for machine in eligible:
                    visitors[machine][name] = family_number[name]
            self.setups = [
                _numbered(plant.setups.get(name, {}), plant.initial_setups.get(name, {}), own)
                for name, own in zip(machines, visitors, strict=True)
            ]
        self.trips: Matrix = {}
        if plant.transport or plant.initial_transport:
            used = {machines[machine]: machine for eligible in options for machine in eligible}
            self.trips = _numbered(plant.transport, plant.initial_transport, used)
        self.downtime = [plant.downtime.get(name, ()) for name in machines]
        self.has_setups = any(self.setups)
        binding = {
            "release": any(release),
            "setups": self.has_setups,
            "transport": self.trips,
            "downtime": any(self.downtime),
        }
        self.in_force = frozenset(name for name, binds in binding.items() if binds)

    def setup(self, machine: int, before: int, node: int) -> int:
        """Between two nodes on a machine; `before` may be START."""
        family = START if before == START else self.family[before]
        return self.setups[machine].get(family, _NO_TIMES).get(self.family[node], 0)

    def trip(self, origin: int, machine: int) -> int:
        return self.trips.get(origin, _NO_TIMES).get(machine, 0)

    def clear_of_downtime(self, machine: int, start: int, time: int) -> int:
        """The first start from `start` on at which an operation fits between the windows."""
        windows = self.downtime[machine]
        for index in range(bisect_right(windows, start, key=itemgetter(1)), len(windows)):
            if start + time <= windows[index][0]:
                break
            start = windows[index][1]
        return start

    def longest_gap(self) -> int:
        """No operation waits longer than this for its set-up or its trip."""
        matrices = [*self.setups, self.trips]
        return max((max(row.values()) for matrix in matrices for row in matrix.values()), default=0)


def _numbered(
    matrix: Mapping[str, Mapping[str, int]], initial: Mapping[str, int], number: Mapping[str, int]
) -> Matrix:
    rows = [
        (START, initial),
        *((number[name], row) for name, row in matrix.items() if name in number),
    ]
    kept = ((key, {number[n]: time for n, time in row.items() if n in number}) for key, row in rows)
    return {key: row for key, row in kept if row}
