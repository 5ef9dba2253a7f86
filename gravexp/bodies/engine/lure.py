"""Walks that are rewarded for leaving the known envelope and for shedding the known core."""

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.bodies.engine.allowance import NO_ALLOWANCE
from gravexp.bodies.engine.chain import record
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy
from gravexp.bodies.engine.walker import Walker, holds, load
from gravexp.jit import inline_kernel, lean_kernel

_LOOSE = 0.6
"""The compactness: just enough to keep a body from fraying into spurs."""
_STRIDE = 16
_PATIENCE = 5
"""How many times longer the way back to an admissible support may be than the way out."""


@lean_kernel
def stretch(
    model: Model, walker: Walker, limits: Mask, rewards: Floats, steps: int, supports: Bytes
) -> None:
    """One walk for each reward, first lenient and then strict, from the last support met.

    `supports` has a row for each walk, all filled with the start; a walk that meets an admissible
    support leaves it there. `limits` (2, cells) is the envelope and the core, and is kept current.
    """
    data, latest = float(model.data.stations), 0
    lenient = Energy(_LOOSE, 0.0, 2.0, 6.0, data, NO_ALLOWANCE)
    strict = Energy(_LOOSE, 0.0, 8.0, 12.0, 8 * data, NO_ALLOWANCE)
    for turn, reward in enumerate(rewards):
        load(model, walker, supports[latest])
        _offer(model, walker, limits, reward)
        found = supports[turn : turn + 1]
        saved = record(model, walker, lenient, steps, 1, found)[1]
        saved += record(model, walker, strict, _STRIDE, _PATIENCE * steps // _STRIDE, found)[1]
        if saved:
            latest = turn
            _widen(limits, supports[turn])


@inline_kernel
def _offer(model: Model, walker: Walker, limits: Mask, reward: float) -> None:
    for body in range(len(walker.pull)):
        for cell, site in enumerate(model.lattice.site_of):
            gain = reward * (1 - int(limits[0, cell]) - int(limits[1, cell]))
            walker.pull[body, site] = model.rules.pull[body, site] + gain


@inline_kernel
def _widen(limits: Mask, bits: Bytes) -> None:
    for cell in range(limits.shape[1]):
        held = False
        for body in range(len(bits)):
            held |= holds(bits[body], cell)
        limits[0, cell] |= held
        limits[1, cell] &= held
