"""Many shops as one Gymnasium vector environment."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np
from gymnasium import spaces
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from ippsbench.errors import InputError, quoted
from ippsbench.methods.decoder_kernels import EPISODES, NeedsKernels
from ippsbench.policies.episodes import (
    Episodes,
    InstanceSource,
    Observations,
    Source,
    as_array,
    require_no_options,
)
from ippsbench.policies.observations import ARCS, COLUMNS, RESTART
from ippsbench.policies.spaces import LegalActionRows, observation_space
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.schedule import Schedule


class VectorEnvironment(VectorEnv[Observations, Any, NDArray[Any]], NeedsKernels):
    """Many `Environment`s that take their steps in one compiled call.

    Every array has one more axis in front, with an entry for each environment. When an episode
    ends, the next `step` ignores that environment's action and begins a new episode there, with a
    reward of 0. The arcs, which change only with the instance, are shared and cannot be written to.

    Args:
        instance: An `Instance`, a list of them, or a `Recipe`. From a list or a recipe, each
            episode draws its own instance.
        objective: The name of what to minimise.
        num_envs: The number of environments.
        non_delay: Whether to offer only the actions that can start earliest.
        graph: Whether observations hold the operations and the arcs that a graph network needs.
        sizes: Another environment's `sizes`, to get arrays of the same shapes as there.

    Attributes:
        sizes: As for `Environment`.
        columns: As for `Environment`.

    Raises:
        InputError: For what `Environment` refuses, and if `num_envs` is not a positive integer.

    Example:
        >>> import ippsbench as ib
        >>> envs = ib.VectorEnvironment(ib.Recipe(jobs=3, operations=2), num_envs=4)
        >>> observations, info = envs.reset(seed=0)
        >>> for _ in range(6):
        ...     actions = envs.action_masks().argmax(axis=1)
        ...     observations, rewards, are_over, truncated, info = envs.step(actions)
        >>> are_over.all().item(), ib.check(envs.instances[3], envs.schedule(3))
        (True, [])
    """

    columns: ClassVar[Mapping[str, tuple[str, ...]]] = MappingProxyType(COLUMNS)
    _kernels = EPISODES

    def __init__(
        self,
        instance: Source,
        objective: str = MAKESPAN,
        *,
        num_envs: int = 64,
        non_delay: bool = False,
        graph: bool = True,
        sizes: Sequence[int] | None = None,
    ) -> None:
        if not isinstance(num_envs, int | np.integer) or num_envs < 1:
            raise InputError(f"num_envs must be a positive integer, not {quoted(num_envs)}")
        source = InstanceSource(instance, objective, non_delay, sizes)
        self.num_envs, self.sizes = int(num_envs), source.sizes
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP}
        self._episodes = episodes = Episodes(source, self.num_envs, graph)
        self._arcs: Observations = {}
        first = {name: episodes.batch.arrays[name][0] for name in episodes.names}
        self.single_observation_space = observation_space(first)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.single_action_space = spaces.Discrete(self.sizes.actions)
        self.action_space = self._legal_actions()

    def _legal_actions(self) -> LegalActionRows:
        return LegalActionRows([self.sizes.actions] * self.num_envs, self.action_masks)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.action_space = self._legal_actions()
        self.action_space._np_random = state["action_space"]._np_random
        self._share_arcs()

    @property
    def instances(self) -> list[Instance]:
        """The instance of each environment's present episode."""
        return list(map(self._episodes.instance, range(self.num_envs)))

    @property
    def operations(self) -> list[tuple[tuple[str, str], ...]]:
        """For each environment, the names of the job and operation behind each number."""
        return [tuple(instance.graph.names) for instance in self.instances]

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, dict[str, Any]]:
        """Begin an episode in every environment.

        Args:
            seed: One seed for drawing all instances, now and later.
            options: It must be empty, since all environments are reset together.

        Returns:
            The first observations, and an empty dict.
        """
        require_no_options(options)
        super().reset(seed=seed)
        self._episodes.restart(self.np_random)
        self._share_arcs()
        return self._observations(), {}

    def step(
        self, actions: ArrayLike
    ) -> tuple[Observations, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        """Take one action in each environment.

        Args:
            actions: For each environment, an index at which its row of `action_masks()` is true.

        Returns:
            The observations, the rewards, which episodes are over, an array of False, and an
            empty dict.

        Raises:
            InputError: If any action is not legal. No environment has changed then.
        """
        episodes = self._episodes
        numbers, were_over = self._checked(actions), episodes.are_over
        if not episodes.source.is_fixed and were_over.any():
            episodes.draw(were_over.nonzero()[0], self.np_random)
            self._share_arcs()
        numbers[were_over] = RESTART
        episodes.batch.step(numbers)
        rewards, are_over = episodes.batch.outcomes["reward"].copy(), episodes.are_over.copy()
        if ended := int(np.count_nonzero(are_over)):
            episodes.count_ended(ended)
        return self._observations(), rewards, are_over, np.zeros(self.num_envs, bool), {}

    def action_masks(self) -> NDArray[np.bool_]:
        """Tell which actions are legal now.

        Returns:
            A row for each environment, with True for each legal action. Where an episode is over,
            action 0 is marked, so that no row is empty.
        """
        return self._episodes.shown_masks()

    def schedule(self, index: int) -> Schedule:
        """Give the schedule of an episode that the last step has ended.

        Args:
            index: The environment's number, from 0.

        Returns:
            A valid `Schedule` for that entry of `instances`, with its times in ticks.

        Raises:
            InputError: If there is no such environment, or its episode is not over.
        """
        if index not in range(self.num_envs):
            raise InputError(f"index must be from 0 to {self.num_envs - 1}, not {quoted(index)}")
        return self._episodes.schedule(int(index))

    def _checked(self, actions: ArrayLike) -> NDArray[np.int64]:
        given = as_array(actions)
        if given.shape != (self.num_envs,) or given.dtype.kind not in "iu":
            raise InputError(
                f"actions must be {self.num_envs} integers, "
                f"not an array of {given.dtype} with the shape {given.shape}"
            )
        return self._episodes.legal(given)

    def _share_arcs(self) -> None:
        """Copying the arcs at every step would take longer than the step."""
        for name in (name for name in self._episodes.names if name in ARCS):
            self._arcs[name] = self._episodes.batch.arrays[name].copy()
            self._arcs[name].flags.writeable = False

    def _observations(self) -> Observations:
        arrays, shared = (
            self._episodes.batch.arrays,
            self._arcs | {"action_mask": self.action_masks()},
        )
        names = self._episodes.names
        return {name: shared[name] if name in shared else arrays[name].copy() for name in names}
