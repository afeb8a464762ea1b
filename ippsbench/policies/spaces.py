"""The Gymnasium spaces of an environment."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

# No feature comes near this, and Gymnasium's checker warns of infinite bounds.
_LARGEST = 1e30


def observation_space(arrays: Mapping[str, NDArray[Any]]) -> spaces.Space[Any]:
    def box(array: NDArray[Any]) -> spaces.Box:
        bounds = {"b": (0, 1), "i": (-1, 2**31 - 2), "f": (-_LARGEST, _LARGEST)}
        return spaces.Box(*bounds[array.dtype.kind], array.shape, array.dtype.type)

    return spaces.Dict({name: box(array) for name, array in arrays.items()})


def _plain_state(space: spaces.Space[Any]) -> dict[str, Any]:
    return {key: own for key, own in vars(space).items() if key not in ("_legal", "_fresh_seed")}


# In Gymnasium 1.2.0, Discrete takes no type argument.
class LegalActions(spaces.Discrete):
    """Draws only legal actions, unless it is given a mask. A copy is a plain `Discrete`.

    `legal` is told the seed on the first draw after seeding, and otherwise None.
    """

    def __init__(self, count: int, legal: Callable[[int | None], NDArray[np.bool_]]) -> None:
        super().__init__(count)
        self._legal = legal
        self._fresh_seed: int | None = None

    def seed(self, seed: int | None = None) -> Any:
        self._fresh_seed = seed
        return super().seed(seed)

    def sample(self, mask: Any = None, probability: Any = None) -> Any:
        if mask is not None or probability is not None:
            is_boolean = isinstance(mask, np.ndarray) and mask.dtype == bool
            return super().sample(mask.astype(np.int8) if is_boolean else mask, probability)
        seed, self._fresh_seed = self._fresh_seed, None
        legal = self._legal(seed).nonzero()[0]
        return legal[self.np_random.integers(len(legal))]

    def __reduce__(self) -> tuple[Any, ...]:
        """A saved model holds its action space, and should not drag the environment along."""
        return spaces.Discrete, (int(self.n),), _plain_state(self)


class LegalActionRows(spaces.MultiDiscrete):
    """Likewise, with an action for each environment of a vector."""

    def __init__(self, counts: list[int], legal: Callable[[], NDArray[np.bool_]]) -> None:
        super().__init__(counts)
        self._legal = legal

    def sample(self, mask: Any = None, probability: Any = None) -> Any:
        if mask is not None or probability is not None:
            is_boolean = isinstance(mask, np.ndarray) and mask.dtype == bool
            return super().sample(tuple(mask.astype(np.int8)) if is_boolean else mask, probability)
        legal = self._legal()
        return np.where(legal, self.np_random.random(legal.shape), -1).argmax(axis=1)

    def __reduce__(self) -> tuple[Any, ...]:
        return spaces.MultiDiscrete, (self.nvec,), _plain_state(self)
