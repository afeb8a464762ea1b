"""A shop as a Gymnasium environment."""

from collections.abc import Mapping, Sequence
from operator import index
from types import MappingProxyType
from typing import Any, ClassVar

import gymnasium
import numpy as np
from gymnasium.utils.seeding import np_random
from numpy.typing import NDArray

from ippsbench.errors import InputError
from ippsbench.methods.decoder_kernels import EPISODES, NeedsKernels
from ippsbench.policies.episodes import (
    Episodes,
    InstanceSource,
    Observations,
    Source,
    require_no_options,
)
from ippsbench.policies.observations import COLUMNS
from ippsbench.policies.spaces import LegalActions, observation_space
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.schedule import Schedule


class Environment(gymnasium.Env[Observations, Any], NeedsKernels):
    """A Gymnasium environment in which each action places one operation on one of its options.

    The operation goes after the last one on its machine, as early as all rules allow, and choosing
    it settles the OR branches around it. Every episode gives a valid schedule, whose value is minus
    the sum of the rewards, and some episode is optimal. With a fleet, further actions send a job
    ahead on a chosen vehicle. docs/policies.md explains the actions and the observations.

    It needs the extra "gymnasium", and is compiled on first use.

    Args:
        instance: An `Instance`, a list of them, or a `Recipe`. From a list or a recipe, each
            `reset` draws an instance.
        objective: The name of what to minimise.
        non_delay: Whether to offer only the actions that can start earliest. That makes learning
            easier, but may put every optimum out of reach.
        graph: Whether observations hold the operations and the arcs that a graph network needs.
        sizes: Another environment's `sizes`, to get arrays of the same shapes as there.
        render_mode: Gymnasium may pass None. To draw a schedule, use `plot_gantt`.

    Attributes:
        sizes: How many jobs, machines, operations, actions per job, precedences and options the
            arrays have room for.
        columns: The names of the columns of each table in an observation.

    Raises:
        InputError: If there is no instance, if the objective is unknown or lacks its data, or if
            an instance does not fit into `sizes`.

    Example:
        >>> import ippsbench as ib
        >>> env = ib.Environment(ib.load("prob1-1"))
        >>> observation, info = env.reset(seed=0)
        >>> total, is_over = 0, False
        >>> while not is_over:
        ...     action = env.action_masks().argmax()
        ...     observation, reward, is_over, truncated, info = env.step(action)
        ...     total += reward
        >>> total == -env.schedule().makespan
        True
    """

    columns: ClassVar[Mapping[str, tuple[str, ...]]] = MappingProxyType(COLUMNS)
    _kernels = EPISODES

    def __init__(
        self,
        instance: Source,
        objective: str = MAKESPAN,
        *,
        non_delay: bool = False,
        graph: bool = True,
        sizes: Sequence[int] | None = None,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            raise InputError("an environment has no render mode; draw its schedule with plot_gantt")
        source = InstanceSource(instance, objective, non_delay, sizes)
        self._episodes, self.sizes = Episodes(source, 1, graph), source.sizes
        self._action, self._has_stepped = np.zeros(1, np.int64), False
        self._connect()
        self.observation_space = observation_space(dict(self._arrays))

    def _connect(self) -> None:
        """Make what points into the episode, which a copy must make anew."""
        episodes = self._episodes
        self._arrays = [(name, episodes.batch.arrays[name][0]) for name in episodes.names]
        self._mask: NDArray[np.bool_] = episodes.masks[0]
        self._outcomes = episodes.batch.outcomes
        self.action_space = LegalActions(self.sizes.actions, self._to_draw_from)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._connect()
        self.action_space._np_random = state["action_space"]._np_random

    def _to_draw_from(self, seed: int | None) -> NDArray[np.bool_]:
        """Gymnasium's checker seeds the space, draws, and only then resets with the same seed."""
        if self._mask.any() and (seed is None or not self._has_stepped):
            return self._mask
        opening = Episodes(self._episodes.source, 1, graph=False)
        opening.restart(np_random(seed)[0])
        both: NDArray[np.bool_] = opening.masks[0] & self._mask
        return both if both.any() else opening.masks[0]

    @property
    def instance(self) -> Instance:
        """The instance of the present episode."""
        return self._episodes.instance(0)

    @property
    def operations(self) -> tuple[tuple[str, str], ...]:
        """The names of the job and the operation that each operation's number stands for."""
        return tuple(self.instance.graph.names)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, dict[str, Any]]:
        """Begin an episode.

        Args:
            seed: The seed for drawing this instance and the later ones.
            options: It must be empty. To play another instance, make another environment.

        Returns:
            The first observation, and an empty dict.
        """
        require_no_options(options)
        super().reset(seed=seed)
        self._episodes.restart(self.np_random)
        self._has_stepped = False
        return {name: array.copy() for name, array in self._arrays}, {}

    def step(self, action: Any) -> tuple[Observations, float, bool, bool, dict[str, Any]]:
        """Take one action.

        Args:
            action: An index at which `action_masks()` is true.

        Returns:
            The observation, the reward, whether the episode is over, False, and an empty dict. The
            reward is minus the rise in the value of the operations placed so far, in your unit.

        Raises:
            InputError: If the action is not legal. Nothing has changed then.
        """
        try:
            number = index(action)
            is_legal = number >= 0 and self._mask[number] and not isinstance(action, bool)
        except (TypeError, IndexError, OverflowError):
            is_legal = False
        if not is_legal:
            raise self._episodes.refusal(0, action)
        self._action[0], self._has_stepped = number, True
        self._episodes.batch.step(self._action)
        _, reward, is_over = self._outcomes.item(0)
        if is_over:
            self._episodes.count_ended(1)
        return {name: array.copy() for name, array in self._arrays}, reward, is_over, False, {}

    def action_masks(self) -> NDArray[np.bool_]:
        """Tell which actions are legal now.

        Returns:
            An array with True for each legal action. It has none once the episode is over.
        """
        return self._mask.copy()

    def schedule(self) -> Schedule:
        """Give the schedule of the episode that has just ended.

        Returns:
            A valid `Schedule` for `instance`, with its times in ticks (see `Entry`).

        Raises:
            InputError: If the episode is not over.
        """
        return self._episodes.schedule(0)
