"""The loops of one Markov chain: tuning its penalties, and recording admissible states."""

import math

from gravexp.arrays import Bytes
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy, walk
from gravexp.bodies.engine.residual import excess
from gravexp.bodies.engine.walker import Walker, is_admissible, measure, save
from gravexp.jit import inline_kernel, lean_kernel

_TUNINGS = 400
_SPUR_FREE, _WITHIN_BOUNDS = 0.15, 0.4
"""The shares of time aimed at. Rule-breaking states are the short cuts between admissible ones."""


@inline_kernel
def _nudge(penalty: float, kept: bool, aim: float, rate: float, low: float, high: float) -> float:
    return min(max(penalty * math.exp(rate * (aim - kept)), low), high)


@lean_kernel
def tune(model: Model, walker: Walker, energy: Energy, steps: int) -> Energy:
    """Walk while adjusting each penalty until its rule is kept often enough."""
    state = walker.state
    spur, breach, over = energy.spur_penalty, energy.breach_penalty, energy.excess_penalty
    for turn in range(_TUNINGS):
        walk(model, walker, energy, steps // _TUNINGS + 1)
        rate = 0.3 - 0.27 * turn / _TUNINGS
        spur = _nudge(spur, state.spurs == 0, _SPUR_FREE, rate, 0.3, 10.0)
        breach = _nudge(breach, state.breach == 0, _WITHIN_BOUNDS, rate, 1.0, 50.0)
        over = _nudge(over, excess(model.data, state.misfit) == 0, _WITHIN_BOUNDS, rate, 2.0, 1e6)
        energy = Energy(energy.compactness, energy.precision, spur, breach, over)
    measure(model, walker)
    return energy


@lean_kernel
def record(
    model: Model, walker: Walker, energy: Energy, stride: int, looks: int, draws: Bytes
) -> tuple[int, int]:
    """Look at the walker every `stride` steps and save it if it is admissible.

    Stops early when `draws` is full. Returns the numbers of looks and of saved supports.
    """
    looked = saved = 0
    while looked < looks and saved < len(draws):
        walk(model, walker, energy, stride)
        looked += 1
        if is_admissible(model, walker):
            save(walker, draws[saved])
            saved += 1
    measure(model, walker)
    return looked, saved
