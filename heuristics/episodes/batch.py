"""What `ippsbench.Environment` and its vector version stand on. It trusts its input."""

from typing import Any

import numpy as np

from ippsbench import Schedule
from ippsbench.policies.observations import ARCS, RESTART, Sizes, blank_arrays, sizes_of

from ..engine.shop import Array, warm_up_instance
from ..engine.timetable import table_placements
from ..packing import PackedTuples, type_of
from .episode import OUTCOME, Episode, EpisodeSetting, observation_in
from .stepping import step_all

__all__ = ["EpisodeBatch", "EpisodeSetting", "warm_up"]


class EpisodeBatch:
    """Episodes side by side, each on its own instance. Those of a kind share a compiled call."""

    def __init__(self, count: int, sizes: Sizes, non_delay: bool) -> None:
        self._width, self._non_delay = sizes.actions_per_job, non_delay
        self._blank = {name: array[0] for name, array in blank_arrays(sizes, 1).items()}
        self.arrays, self.outcomes = blank_arrays(sizes, count), np.zeros(count, OUTCOME)
        self.settings: dict[int, EpisodeSetting] = {}
        self._episodes: dict[int, Episode] = {}
        self._packed: dict[Any, PackedTuples] = {}
        self._homes: dict[int, PackedTuples] = {}
        self._calls: list[tuple[Any, Array, Array]] = []

    def load(self, index: int, setting: EpisodeSetting) -> None:
        """The next action in that place must be RESTART."""
        if self.settings.get(index) is setting:
            return
        for name, blank in self._blank.items():
            self.arrays[name][index] = blank
        for name in ARCS:
            arcs = setting.arcs[name]
            self.arrays[name][index, ..., : arcs.shape[-1]] = arcs
        self.settings[index] = setting
        self._put(index, setting.new_episode(self._width, self._non_delay, *self._views(index)))

    def _views(self, index: int) -> tuple[Any, Any]:
        return self.outcomes[index : index + 1], observation_in(self.arrays, index)

    def _put(self, index: int, episode: Episode) -> None:
        if (kind := type_of(episode)) not in self._packed:
            self._packed[kind] = PackedTuples(kind, len(self.outcomes))
        packed, self._episodes[index] = self._packed[kind], episode
        packed.put(index, episode)
        if self._homes.get(index) is not packed:
            self._homes[index], self._calls = packed, []

    def step(self, actions: Array) -> None:
        if not self._calls:
            for packed in self._packed.values():
                own = [index for index, home in self._homes.items() if home is packed]
                self._calls.append((packed.kind, packed.rows, np.array(own, np.uint32)))
        for kind, rows, members in self._calls:
            step_all(kind, rows, members, actions)

    def schedule(self, index: int) -> Schedule:
        setting = self.settings[index]
        placed = table_placements(setting.shop, self._episodes[index].table)
        return setting.instance.graph.schedule(placed)

    def __getstate__(self) -> dict[str, Any]:
        """A copy has its arrays at other addresses, so it packs its episodes anew."""
        return vars(self) | {"_packed": {}, "_homes": {}, "_calls": []}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for index, episode in self._episodes.items():
            outcome, observation = self._views(index)
            self._put(index, episode._replace(outcome=outcome, observation=observation))


def warm_up(rules: frozenset[str]) -> None:
    instance, objective = warm_up_instance(not rules, rules)
    batch = EpisodeBatch(1, sizes_of(instance, non_delay=False), non_delay=False)
    batch.load(0, EpisodeSetting(instance, objective))
    batch.step(np.array([RESTART]))
