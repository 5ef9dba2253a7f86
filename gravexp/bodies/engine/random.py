"""SplitMix64 (Steele, Lea and Flood, 2014), inlined: a step of a chain costs only a few draws."""

from typing import Any

import numpy as np

from gravexp.jit import inline_kernel


@inline_kernel
def _next_word(state: Any) -> np.uint64:
    state.seed += np.uint64(0x9E3779B97F4A7C15)
    word = state.seed
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline_kernel
def uniform(state: Any) -> float:
    """A number in [0, 1), from the stream in `state.seed`."""
    return float(np.int64(_next_word(state) >> np.uint64(11))) * 2.0**-53


@inline_kernel
def below(state: Any, count: int) -> Any:
    """An integer in [0, count)."""
    return np.int64(((_next_word(state) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))
