"""Annealing at the known contrast: from a grown or bent support to an admissible one."""

import math

from gravexp.arrays import Bytes
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy, walk
from gravexp.bodies.engine.residual import outside
from gravexp.bodies.engine.walker import Walker, keeps_priors, save
from gravexp.jit import inline_kernel, lean_kernel

_STRIDE = 32
_HOT, _COLD = 0.3, 3.0
"""The residual's energy at the start, for each boundary face, and at the end, for each datum."""
_LENIENT, _STRICT = 0.5, 8.0
"""The penalty for a spur or a breach at the start and at the end."""


@inline_kernel
def count_faces(walker: Walker) -> int:
    faces = 0
    for body in range(len(walker.face_count)):
        faces += walker.face_count[body]
    return faces


@lean_kernel
def repair(model: Model, walker: Walker, compactness: float, steps: int, best: Bytes) -> float:
    """Anneal until the support is admissible or the steps run out.

    The support nearest to the tolerance that kept the priors is saved in `best`. Returns how far
    its misfit lies from the tolerance: 0 if it is admissible, infinity if there was none.
    """
    data, state = model.data, walker.state
    faces, gap = count_faces(walker), math.inf
    hot = _HOT * faces / (state.squares + 1e-30)
    for step in range(0, steps, _STRIDE):
        progress = step / steps
        # The end of the schedule follows the misfit, so that it needs no noise level.
        cold = _COLD * max(len(walker.residual), faces) / (state.squares + 1e-30)
        precision = hot * (cold / hot) ** progress * (state.misfit >= data.lower)
        penalty = _LENIENT * (_STRICT / _LENIENT) ** progress
        pressure = precision * state.squares * min(data.upper / state.misfit, 1.0)
        if state.misfit < data.lower:
            pressure = float(faces)
        energy = Energy(compactness, precision, penalty, 2 * penalty, pressure)
        walk(model, walker, energy, min(_STRIDE, steps - step))
        if keeps_priors(walker) and outside(state.misfit, data.lower, data.upper) < gap:
            gap = outside(state.misfit, data.lower, data.upper)
            save(walker, best)
            if gap == 0:
                break
    return gap
