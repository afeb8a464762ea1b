"""Runs episodes on one instance, a list or a recipe. It needs no Gymnasium."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import gt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ippsbench.errors import InputError, TooLargeError, quoted
from ippsbench.methods.decoder_kernels import EPISODES, kernels_for
from ippsbench.methods.metering import meter_for
from ippsbench.policies.observations import (
    GRAPH,
    RESTART,
    Sizes,
    checked_sizes,
    sizes_for,
    sizes_of,
)
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.instance import Instance, require_instance
from ippsbench.problem.objectives import Objective, excess_of
from ippsbench.problem.schedule import Schedule

Source = Instance | Sequence[Instance] | Recipe
Observations = dict[str, NDArray[Any]]
# An action takes about 150 bytes of working memory, and an operation or an option fewer.
_MOST_ENTRIES = 30_000_000


class SizesError(InputError, TooLargeError):
    """Bad input to an environment, and in a run the status "too_large"."""


class InstanceSource:
    """Draws an instance for each episode, ready for the kernels."""

    def __init__(
        self, source: Source, objective: str, non_delay: bool, sizes: Sequence[int] | None
    ) -> None:
        if not isinstance(objective, str):
            raise InputError(f"the objective must be one name, not {quoted(objective)}")
        self._objective, self.non_delay = objective, bool(non_delay)
        self._recipe = source if isinstance(source, Recipe) else None
        instances = [generate(source)] if isinstance(source, Recipe) else _listed(source)
        self._settings = list(map(self._setting, instances))
        self.is_fixed = not self._recipe and len(instances) == 1
        needs = (
            [sizes_for(self._recipe, non_delay)]
            if self._recipe
            else [sizes_of(instance, non_delay) for instance in instances]
        )
        needed = Sizes(*map(max, zip(*needs, strict=True)))
        self.sizes = needed if sizes is None else checked_sizes(sizes)
        if any(map(gt, needed, self.sizes)):
            raise SizesError(f"the instance needs {needed}, more than the given {self.sizes}")

    def _setting(self, instance: Instance) -> Any:
        objective = Objective(instance, self._objective)
        if excess := excess_of(instance, [objective]):
            raise InputError(excess)
        return kernels_for(instance, EPISODES).EpisodeSetting(instance, objective)

    def draw(self, rng: np.random.Generator) -> Any:
        if self._recipe:
            return self._setting(generate(self._recipe, int(rng.integers(2**63))))
        return self._settings[0 if self.is_fixed else rng.integers(len(self._settings))]

    def new_batch(self, count: int) -> Any:
        sizes = self.sizes
        if count * (sizes.actions + sizes.operations + sizes.options) > _MOST_ENTRIES:
            raise SizesError(f"{count:,} episodes of {sizes} would need several gigabytes")
        kernels = kernels_for(self._settings[0].instance, EPISODES)
        return kernels.EpisodeBatch(count, sizes, self.non_delay)


def _listed(source: Any) -> list[Instance]:
    is_many = isinstance(source, Iterable) and not isinstance(source, str | bytes)
    instances = list(source) if is_many else [source]
    if not instances:
        raise InputError("the list of instances is empty")
    for instance in instances:
        require_instance(instance)
    return instances


def require_no_options(options: object) -> None:
    if options:
        raise InputError(f"reset takes no options, but got {quoted(options)}")


def as_array(values: Any) -> NDArray[Any]:
    """What is ragged becomes an array of objects, which the caller refuses in its own words."""
    try:
        return np.asarray(values)
    except ValueError:
        return np.fromiter(values, object)


class Episodes:
    """So many episodes side by side. Their arrays change in place with each step."""

    def __init__(self, source: InstanceSource, count: int, graph: bool) -> None:
        self.source, self.count, self.batch = source, count, source.new_batch(count)
        self.names = [name for name in self.batch.arrays if graph or name not in GRAPH]
        self._places = np.arange(count)

    @property
    def masks(self) -> NDArray[np.bool_]:
        masks: NDArray[np.bool_] = self.batch.arrays["action_mask"]
        return masks

    @property
    def are_over(self) -> NDArray[np.bool_]:
        are_over: NDArray[np.bool_] = self.batch.outcomes["is_over"]
        return are_over

    def shown_masks(self) -> NDArray[np.bool_]:
        """A copy in which an episode that is over has action 0, so that no row is empty."""
        masks = self.masks.copy()
        masks[:, 0] |= self.are_over
        return masks

    def draw(self, places: Iterable[int], rng: np.random.Generator) -> None:
        """Give each of these places its next instance. Its next action must be RESTART."""
        for index in places:
            self.batch.load(int(index), self.source.draw(rng))

    def restart(self, rng: np.random.Generator) -> None:
        self.draw(range(self.count), rng)
        self.batch.step(np.full(self.count, RESTART, np.int64))

    def require_begun(self) -> None:
        if not self.batch.settings:
            raise InputError("no episode has begun; call reset() first")

    def count_ended(self, count: int) -> None:
        """Inside a run, each whole episode is one evaluation."""
        if meter := meter_for(self.instance(0)):
            meter.count_episodes(count)

    def instance(self, index: int) -> Instance:
        self.require_begun()
        instance: Instance = self.batch.settings[index].instance
        return instance

    def schedule(self, index: int) -> Schedule:
        self.require_begun()
        if not self.are_over[index]:
            raise InputError("the episode is not over, so there is no whole schedule yet")
        schedule: Schedule = self.batch.schedule(index)
        return schedule

    def legal(self, actions: NDArray[Any]) -> NDArray[np.int64]:
        """A copy of these integers for the kernels. Any is accepted where the episode is over."""
        numbers = actions.astype(np.int64)
        within = numbers % self.source.sizes.actions
        is_legal = self.masks[self._places, within] & (within == numbers) | self.are_over
        if not is_legal.all():
            raise self.refusal(place := int(is_legal.argmin()), actions[place])
        return within

    def refusal(self, index: int, action: object) -> InputError:
        """The error for an action that is not legal."""
        self.require_begun()
        if self.are_over[index] and self.count == 1:
            return InputError("the episode is over; call reset() for another")
        legal = np.flatnonzero(self.masks[index]).tolist()
        shown = ", ".join(map(str, legal[:8])) + ", ..." * (len(legal) > 8)
        action = action.item() if isinstance(action, np.generic) else action
        place = f" in environment {index}" * (self.count > 1)
        return InputError(
            f"action {quoted(action)} is not legal now{place}; the action mask allows {shown}"
        )
