"""Annealing at the known contrast: from a grown support to an admissible one."""

import math

from gravexp.arrays import Bytes
from gravexp.bodies.engine.allowance import NO_ALLOWANCE
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy, walk
from gravexp.bodies.engine.residual import outside
from gravexp.bodies.engine.walker import Walker, count_faces, keeps_priors, save
from gravexp.jit import lean_kernel

_STRIDE = 32
_HOT, _COLD = 0.15, 0.6
"""The residual's energy for each boundary face, at the start and at the end."""
_LENIENT, _STRICT = 0.5, 20.0
"""The penalty for a spur at the start and at the end."""
_COOLING = 0.75
"""The share of the steps spent cooling. In the rest the data give way until the priors hold."""
_GIVE = 40.0


@lean_kernel
def repair(
    model: Model, walker: Walker, compactness: float, chill: float, steps: int, best: Bytes
) -> float:
    """Anneal until the support is admissible or the steps run out; `chill` makes the end colder.

    The support nearest to the tolerance that kept the priors is saved in `best`. Returns how far
    its misfit lies from the tolerance: 0 if it is admissible, infinity if there was none.
    """
    data, state = model.data, walker.state
    faces, gap, ease = count_faces(walker), math.inf, 0.0
    hot = _HOT * faces / (state.squares + 1e-30)
    for step in range(0, steps, _STRIDE):
        progress = min(step / (_COOLING * steps), 1.0)
        if progress == 1:
            ease = max(ease + (-1 if keeps_priors(walker) else 1) * _GIVE * _STRIDE / steps, 0.0)
        # The end of the schedule follows the misfit, so that it needs no noise level.
        cold = chill * max(_COLD * faces, len(walker.residual)) / (state.squares + 1e-30)
        precision = hot * (cold / hot) ** progress * math.exp(-ease)
        pressure = precision * state.squares * min(data.upper / state.misfit, 1.0)
        if state.misfit < data.lower:
            precision, pressure = 0.0, float(faces)
        penalty = _LENIENT * (_STRICT / _LENIENT) ** progress
        energy = Energy(compactness, precision, penalty, 2 * penalty, pressure, NO_ALLOWANCE)
        walk(model, walker, energy, min(_STRIDE, steps - step))
        if keeps_priors(walker) and outside(state.misfit, data.lower, data.upper) < gap:
            gap = outside(state.misfit, data.lower, data.upper)
            save(walker, best)
            if gap == 0:
                break
    return gap
