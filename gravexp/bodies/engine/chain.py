"""The loops of one Markov chain: tuning its penalties, and recording admissible states."""

import math

from gravexp.arrays import Bytes
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy, walk
from gravexp.bodies.engine.residual import excess
from gravexp.bodies.engine.walker import Walker, is_admissible, load, measure, save
from gravexp.jit import inline_kernel, lean_kernel

_TUNINGS = 400
_RETURN_STRIDE, _RETURN_PATIENCE = 8, 10
"""How often a deformed support is looked at, and for how many times the steps that deformed it."""
_SPUR_ODDS, _BOUND_ODDS = 0.2, 0.7
"""The time aimed at in admissible states, for each unit of time with spurs or out of bounds.

States that break a rule are the short cuts between the admissible ones.
"""


@inline_kernel
def _nudge(penalty: float, push: float, low: float, high: float) -> float:
    return min(max(penalty * math.exp(push), low), high)


@lean_kernel
def tune(model: Model, walker: Walker, energy: Energy, steps: int) -> Energy:
    """Walk while raising the penalty of each broken rule, and lowering all when none is."""
    state = walker.state
    spur, breach, over = energy.spur_penalty, energy.breach_penalty, energy.excess_penalty
    for turn in range(_TUNINGS):
        walk(model, walker, energy, steps // _TUNINGS + 1)
        rate = 0.25 - 0.23 * turn / _TUNINGS
        relief = rate * is_admissible(model, walker)
        misfits = excess(model.data, state.misfit) > 0
        spur = _nudge(spur, rate * _SPUR_ODDS * (state.spurs > 0) - relief, 0.3, 20.0)
        breach = _nudge(breach, rate * _BOUND_ODDS * (state.breach > 0) - relief, 1.0, 100.0)
        over = _nudge(over, rate * _BOUND_ODDS * misfits - relief, 2.0, 1e6)
        energy = Energy(energy.compactness, energy.precision, spur, breach, over, energy.allowance)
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


@lean_kernel
def deform(model: Model, walker: Walker, energy: Energy, steps: int, supports: Bytes) -> None:
    """Replace each support by the first admissible one after a walk from it, if one is near."""
    looks = _RETURN_PATIENCE * steps // _RETURN_STRIDE
    for row in range(len(supports)):
        load(model, walker, supports[row])
        walk(model, walker, energy, steps)
        record(model, walker, energy, _RETURN_STRIDE, looks, supports[row : row + 1])
