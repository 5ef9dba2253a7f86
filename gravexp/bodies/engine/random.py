"""SplitMix64 (Steele, Lea and Flood, 2014), inlined: a step of a chain costs only a few draws."""

from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.jit import inline_kernel, subroutine
from gravexp.jit.elementary import log

LUCK = 256
"""How many exponential numbers are drawn at once, with SIMD."""
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@inline_kernel
def _mixed(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline_kernel
def _next_word(state: Any) -> np.uint64:
    state.seed += _GOLDEN
    return _mixed(state.seed)


@inline_kernel
def _fraction(word: np.uint64) -> float:
    return float(np.int64(word >> np.uint64(11))) * 2.0**-53


@inline_kernel
def uniform(state: Any) -> float:
    """A number in [0, 1), from the stream in `state.seed`."""
    return _fraction(_next_word(state))


@inline_kernel
def exponential(state: Any, stock: Floats) -> float:
    """A number of mean 1, from a stock of which `state.stocked` are left."""
    if state.stocked == 0:
        _restock(state, stock)
    state.stocked -= 1
    return float(stock[state.stocked & LUCK - 1])


@subroutine
def _restock(state: Any, stock: Floats) -> None:
    seed = state.seed
    for i in range(LUCK):
        stock[i] = -log(1 - _fraction(_mixed(seed + np.uint64(i + 1) * _GOLDEN)))
    state.seed, state.stocked = seed + np.uint64(LUCK) * _GOLDEN, LUCK


@inline_kernel
def below(state: Any, count: int) -> Any:
    """An integer in [0, count)."""
    return np.int64(((_next_word(state) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))


@inline_kernel
def choices(state: Any, kinds: int, count: int) -> tuple[Any, Any, Any]:
    """From one draw: an integer below `kinds`, which divides 16, and two below `count`."""
    word, part = np.int64(_next_word(state)), (1 << 30) - 1
    return word & kinds - 1, (word >> 4 & part) * count >> 30, (word >> 34 & part) * count >> 30
