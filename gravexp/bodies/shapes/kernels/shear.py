"""Coordinates in which the posterior's ridge along the roof is straight.

A roof does nothing until it meets a body, and from then on all else must follow it to keep the fit.
Straight steps would crawl round that bend. So chains step in coordinates from which the usual
effect of the roof is taken away. That is a shear, which keeps volumes and so the posterior.
"""

from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.shapes.kernels.frame import add_multiple, dot
from gravexp.jit import inline_kernel, subroutine

RAMPS = 4
_FIRST_KNEE, _KNEE_GAP, _KNEE_WIDTH = -0.4, 0.6, 0.25


class Shear(NamedTuple):
    """For b bodies with p parameters each."""

    roof: int
    """Which of a body's parameters it is."""
    effects: Floats
    """(b, RAMPS, p): what each ramp of the roof adds to the others."""


@inline_kernel
def ramp(roof: Any, number: Any) -> tuple[Any, Any]:
    """Level below its knee and rising above it, with the corner rounded; and its slope."""
    past = roof - _FIRST_KNEE - number * _KNEE_GAP
    length = np.sqrt(past * past + _KNEE_WIDTH * _KNEE_WIDTH)
    return (length + past) / 2, (1 + past / length) / 2


@subroutine
def add_shear(shear: Shear, sign: float, place: Floats, moved: Floats) -> None:
    """From a place in the straight coordinates to the parameters (sign 1), or back (-1)."""
    each = shear.effects.shape[2]
    for i in range(len(place)):
        moved[i] = place[i]
    for body in range(len(shear.effects)):
        own = moved[body * each : (body + 1) * each]
        for number in range(RAMPS):
            add_multiple(own, sign * ramp(own[shear.roof], number)[0], shear.effects[body, number])


@inline_kernel
def pull_on_roofs(shear: Shear, place: Floats, gradient: Floats) -> None:
    """Turn a gradient by the parameters into one by the straight coordinates."""
    each = shear.effects.shape[2]
    for body in range(len(shear.effects)):
        own = gradient[body * each : (body + 1) * each]
        for number in range(RAMPS):
            slope = ramp(place[body * each + shear.roof], number)[1]
            own[shear.roof] += slope * dot(shear.effects[body, number], own)
