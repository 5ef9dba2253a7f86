"""Learning from the draws how a body follows its roof; see `kernels/shear.py`."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.shapes.kernels.shear import RAMPS, Shear, ramp
from gravexp.bodies.shapes.prior import ROOF, Form

_SHRINKAGE = 0.003
"""Towards no effect, for a ramp that the draws hardly cover: as a variance of that ramp."""


def no_shear(form: Form, bodies: int) -> Shear:
    return Shear(int(form.expand[ROOF].argmax()), np.zeros((bodies, RAMPS, form.parameters)))


def fitted(shear: Shear, parameters: Floats) -> Shear:
    """By ridge regression, on rows of all the bodies' parameters."""
    effects = np.zeros(shear.effects.shape)
    for own, draws in zip(effects, _by_body(shear, parameters), strict=True):
        heights = _ramps(draws[:, shear.roof])[0]
        heights -= heights.mean(axis=0)
        gram = heights.T @ heights + _SHRINKAGE * len(draws) * np.eye(RAMPS)
        own[:] = np.linalg.solve(gram, heights.T @ draws)
    effects[..., shear.roof] = 0
    return shear._replace(effects=effects)


def straightened(shear: Shear, parameters: Floats) -> Floats:
    pairs = zip(_by_body(shear, parameters), shear.effects, strict=True)
    return np.hstack([draws - _ramps(draws[:, shear.roof])[0] @ own for draws, own in pairs])


def jacobian(shear: Shear, place: Floats) -> Floats:
    """The derivatives of the parameters by the straight coordinates."""
    each, matrix = shear.effects.shape[2], np.eye(len(place))
    for body, own in enumerate(shear.effects):
        roof = body * each + shear.roof
        matrix[body * each : (body + 1) * each, roof] += _ramps(place[[roof]])[1][0] @ own
    return matrix


def _by_body(shear: Shear, parameters: Floats) -> list[Floats]:
    return np.hsplit(parameters, len(shear.effects))


def _ramps(roofs: Floats) -> Floats:
    """(2, n, RAMPS): heights and slopes."""
    return np.array(ramp(roofs[:, None], np.arange(RAMPS)))
