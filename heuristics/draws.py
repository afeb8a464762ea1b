"""Random draws for kernels, which cannot hold a NumPy generator: Marsaglia's xorshift128."""

import numpy as np

from .engine.shop import Array
from .jit import inlined, signed

_WORD = 0xFFFFFFFF


def generator(seed: int, stream: int = 0) -> np.random.Generator:
    return np.random.default_rng([seed % 2**64, stream])


def new_state(rng: np.random.Generator) -> Array:
    return rng.integers(1, _WORD, size=4, dtype=np.int64)


@inlined
def _word(state: Array) -> int:
    mixed = state[0] ^ (state[0] << 11) & _WORD
    state[0], state[1], state[2] = state[1], state[2], state[3]
    state[3] ^= state[3] >> 19 ^ mixed ^ mixed >> 8
    return signed(state[3])


@inlined
def below(state: Array, limit: int) -> int:
    return _word(state) * signed(limit) >> 32


@inlined
def uniform(state: Array) -> float:
    """Above 0 and below 1."""
    return (_word(state) + 0.5) / (_WORD + 1)


@inlined
def chance(state: Array, probability: float) -> bool:
    return _word(state) < probability * (_WORD + 1)
