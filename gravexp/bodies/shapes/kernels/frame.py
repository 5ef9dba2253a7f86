"""From a body's parameters to the map that takes it to a bumpy unit ball, and gradients back."""

import math
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.shapes.prior import (
    BEND,
    BUMPS,
    CENTRE,
    CONTRAST,
    DESCRIPTION,
    MASS,
    ROOF,
    ROUGHNESS,
    STRETCH,
    Form,
    ball_measure,
)
from gravexp.jit import inline_kernel, subroutine

FRAME = np.dtype(
    [
        ("description", "f8", DESCRIPTION),
        ("matrix", "f8", (3, 3)),  # from an offset in space to one in the ball
        ("inverse", "f8", (3, 3)),
        ("radius", "f8"),
        ("roughness", "f8"),
        ("variance", "f8"),  # of the bumps
        ("coefficients", "f4", (4, DESCRIPTION)),  # of their slopes along the axes, and their own
        ("contrast", "f8"),
        ("height", "f8"),  # half that of its ellipsoid
        ("upward", "f8", 3),  # the direction in the ball that is up in space
        ("roof", "f8"),  # above the centre, in those heights
        ("cut", "f8"),  # about the share of the ball that lies above the roof
        ("prior", "f8"),  # the energy of its prior
        ("bend_axis", "f8", 3),
        ("bend", "f8"),
        ("low", "i8", 3),  # the box of cells around the body, with a rim of one cell
        ("shape", "i8", 3),
        ("filled", "i8"),  # how many cells it fills at all
        ("size", "f8"),  # in cells
        ("mass", "f8"),  # the sum of the cells' factors
        ("by_description", "f8", DESCRIPTION),  # the energy's derivatives
        ("by_matrix", "f8", (3, 3)),
        ("by_log_radius", "f8"),
        ("by_variance", "f8"),
        ("by_height", "f8"),
        ("by_roof", "f8"),
        ("by_contrast", "f8"),
        ("by_size", "f8"),
        ("by_mass", "f8"),
        ("scratch", "f8", (6, 3, 3)),
    ],
    align=True,
)
_SQUARINGS, _NUDGE = 6, 1e-5
_GRAZING = 1.15
_USUAL_ROOF, _LOWEST_ROOF, _ROOF_SPREAD = 1.3, -0.1, 0.8
_CENTRE_SHIFT = 0.8
"""How far the centre of mass of a ball sinks, in radii, for the share that is cut off its top."""


@subroutine
def set_frame(form: Form, parameters: Floats, weakest: float, strongest: float, frame: Any) -> None:
    """The contrast is uniform in its range. The mass is the parameter, since the data fix that."""
    description, variance = frame.description, 0.0
    for row in range(DESCRIPTION):
        description[row] = dot(form.expand[row], parameters)
        frame.by_description[row] = 0.0
    for i in range(len(parameters)):
        variance += form.bump_variance[i] * parameters[i] ** 2
    frame.roughness = math.exp(description[ROUGHNESS])
    frame.variance = variance * frame.roughness**2
    _set_coefficients(form, frame)
    share = 0.5 + 0.5 * math.erf(description[CONTRAST] / math.sqrt(2))
    frame.contrast = weakest + (strongest - weakest) * share
    measure = math.exp(description[MASS]) * (weakest + strongest) / (2 * frame.contrast)
    ball = ball_measure(form.axes) * (1 + _swelling(form) * frame.variance)
    frame.radius = (measure / ball) ** (1 / form.axes)
    _exponential(frame, -1.0, 0.0, 1 / frame.radius, frame.matrix)
    _exponential(frame, 1.0, 0.0, frame.radius, frame.inverse)
    _set_roof(frame)
    bend = description[BEND : BEND + 3]
    frame.bend = math.sqrt(dot(bend, bend)) + 1e-12
    for i in range(3):
        frame.bend_axis[i] = bend[i] / frame.bend
        frame.by_matrix[i, 0] = frame.by_matrix[i, 1] = frame.by_matrix[i, 2] = 0.0
    frame.by_height = frame.by_roof = frame.by_contrast = frame.by_size = frame.by_mass = 0.0


@subroutine
def add_frame_gradient(
    form: Form, parameters: Floats, span: float, frame: Any, gradient: Floats
) -> None:
    """Carry the frame's derivatives to the parameters. `span` is the contrast's range."""
    by, by_log_radius = frame.by_description, frame.by_log_radius
    ahead, behind, heading = frame.scratch[3], frame.scratch[4], frame.scratch[5]
    length = 1e-300
    _pull_on_roof(frame)
    for i in range(3):
        for j in range(3):
            by_log_radius -= frame.by_matrix[i, j] * frame.matrix[i, j]
            length += abs(frame.by_matrix[i, j])
        frame.by_matrix[i, 2] *= 1 - frame.cut
    for i in range(3):
        for j in range(3):
            heading[i, j] = (frame.by_matrix[i, j] + frame.by_matrix[j, i]) / (2 * length)
    # The derivative of a symmetric matrix's exponential is its own adjoint.
    _exponential(frame, -1.0, _NUDGE, 1 / frame.radius, ahead)
    _exponential(frame, -1.0, -_NUDGE, 1 / frame.radius, behind)
    for i in range(3):
        for j in range(3):
            by[STRETCH + 3 * i + j] = (behind[i, j] - ahead[i, j]) * length / (2 * _NUDGE)
    by[MASS] += by_log_radius / form.axes
    by_contrast = frame.by_contrast - by_log_radius / (form.axes * frame.contrast)
    density = math.exp(-(frame.description[CONTRAST] ** 2) / 2) / math.sqrt(2 * math.pi)
    by[CONTRAST] = by_contrast * span * density
    by_variance = frame.by_variance - by_log_radius / form.axes / (
        1 / _swelling(form) + frame.variance
    )
    by[ROUGHNESS] = 2 * by_variance * frame.variance + dot(by[BUMPS:], frame.description[BUMPS:])
    for i in range(len(parameters)):
        gradient[i] += 2 * by_variance * frame.roughness**2 * form.bump_variance[i] * parameters[i]
    for row in range(CENTRE, DESCRIPTION):
        add_multiple(gradient, by[row], form.expand[row])


@inline_kernel
def dot(first: Floats, second: Floats) -> Any:
    total = first.dtype.type(0)
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@inline_kernel
def add_multiple(total: Floats, factor: Any, values: Floats) -> None:
    for i in range(len(total)):
        total[i] += factor * values[i]


@inline_kernel
def clear(values: Floats) -> None:
    for i in range(len(values)):
        values[i] = 0


@subroutine
def _set_roof(frame: Any) -> None:
    """What a roof leaves is drawn out to about the mass and moments of the whole, and the body is
    hung from its top. The data fix those best, so the other parameters can then move freely.
    """
    frame.roof = _LOWEST_ROOF + _USUAL_ROOF * math.exp(-_ROOF_SPREAD * frame.description[ROOF])
    frame.cut = max(1 - frame.roof / _GRAZING, 0.0) ** 2 / 2
    for i in range(3):
        frame.matrix[i, 2] *= 1 - frame.cut
        frame.inverse[2, i] /= 1 - frame.cut
    frame.height = math.sqrt(dot(frame.inverse[2], frame.inverse[2]))
    for i in range(3):
        frame.upward[i] = frame.inverse[2, i] / frame.height
    for i in range(2):
        lift = dot(frame.inverse[i], frame.upward)
        frame.description[CENTRE + i] += _CENTRE_SHIFT * frame.cut * lift
    frame.description[CENTRE + 2] -= frame.height * _top(frame.roof)[0]


@inline_kernel
def _top(roof: float) -> tuple[float, float]:
    """The lower of the roof and the ball's top, with the corner rounded; and its slope."""
    factor = (1 + roof**8) ** -0.125
    return roof * factor, factor**9


@subroutine
def _pull_on_roof(frame: Any) -> None:
    """Undo `_set_roof` for the derivatives, but for the drawing out of the matrix itself."""
    by, upward, inverse = frame.by_description, frame.upward, frame.inverse
    by_inverse, product, by_upward = frame.scratch[3], frame.scratch[4], frame.scratch[5, 0]
    for j in range(3):
        by_upward[j] = by[0] * inverse[0, j] + by[1] * inverse[1, j]
    top, slope = _top(frame.roof)
    frame.by_height -= by[CENTRE + 2] * top
    frame.by_roof -= by[CENTRE + 2] * frame.height * slope
    along, shift = dot(by_upward, upward), _CENTRE_SHIFT * frame.cut
    for j in range(3):
        for i in range(3):
            by_inverse[i, j] = shift * by[CENTRE + i] * upward[j] if i < 2 else 0.0
        turn = shift * (by_upward[j] - along * upward[j]) / frame.height
        by_inverse[2, j] += turn + frame.by_height * upward[j]
    for i in range(3):
        for j in range(3):
            product[i, j] = dot(by_inverse[i], inverse[j])
    by_cut = _CENTRE_SHIFT * along
    for i in range(3):
        for j in range(3):
            for k in range(3):
                frame.by_matrix[i, j] -= inverse[k, i] * product[k, j]
        by_cut -= frame.by_matrix[i, 2] * frame.matrix[i, 2] / (1 - frame.cut)
    by_roof = frame.by_roof - by_cut * math.sqrt(2 * frame.cut) / _GRAZING
    by[ROOF] = -_ROOF_SPREAD * (frame.roof - _LOWEST_ROOF) * by_roof


@inline_kernel
def _set_coefficients(form: Form, frame: Any) -> None:
    for term in range(len(form.factor_axis)):
        value = frame.roughness * frame.description[BUMPS + term]
        frame.coefficients[3, term] = value
        for axis in range(3):
            if form.powers[axis, term]:
                frame.coefficients[axis, form.lowered[axis, term]] = form.powers[axis, term] * value


@inline_kernel
def _swelling(form: Form) -> float:
    """The share by which bumps of unit variance would enlarge the ball, to first order."""
    return form.axes**2 / 2


@subroutine
def _exponential(frame: Any, sign: float, nudge: float, factor: float, result: Floats) -> None:
    """factor × exp(sign × stretch + nudge × heading), by scaling and squaring."""
    small, power, square, heading = (
        frame.scratch[0],
        frame.scratch[1],
        frame.scratch[2],
        frame.scratch[5],
    )
    for i in range(3):
        for j in range(3):
            entry = sign * frame.description[STRETCH + 3 * i + j]
            small[i, j] = (entry + nudge * heading[i, j] if nudge else entry) / 2**_SQUARINGS
            power[i, j] = (i == j) + small[i, j] / 3
    for divisor in (2.0, 1.0):
        _multiply(small, power, square)
        for i in range(3):
            for j in range(3):
                power[i, j] = (i == j) + square[i, j] / divisor
    for _ in range(_SQUARINGS // 2):
        _multiply(power, power, square)
        _multiply(square, square, power)
    for i in range(3):
        for j in range(3):
            result[i, j] = factor * power[i, j]


@inline_kernel
def _multiply(a: Floats, b: Floats, product: Floats) -> None:
    for i in range(3):
        for j in range(3):
            product[i, j] = a[i, 0] * b[0, j] + a[i, 1] * b[1, j] + a[i, 2] * b[2, j]
