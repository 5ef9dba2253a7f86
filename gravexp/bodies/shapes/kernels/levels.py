"""A body's level function, which is 1 at its centre and 0 on its surface, and its gradient.

Points go through in blocks that fit the processor's first cache, one short loop at a time. Each
loop writes one row, or the compiler would not vectorise it.
"""

from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.engine.residual import dot
from gravexp.bodies.shapes.kernels.polynomials import evaluate, weigh_monomials
from gravexp.bodies.shapes.prior import BEND, BUMPS, CENTRE, DESCRIPTION, Form
from gravexp.jit import inline_kernel, subroutine
from gravexp.jit.lanes import WIDTH, multiply_add, read, read_rest, spread, total

BLOCK = 128
POINT, PULL = 0, 3
"""Rows of a block: three for each point in the ball's frame, and the derivative by its level."""
_NORMAL, _RADIUS, _ALONG, _ACROSS, _BUMP, _SLOPE, _BY_BUMP, _WEIGHTED = 4, 7, 8, 9, 10, 11, 14, 15
BLOCK_ROWS = _WEIGHTED + DESCRIPTION - BUMPS
_ONE, _TWO, _TINY = np.float32(1), np.float32(2), np.float32(1e-12)


@subroutine
def levels_of_block(form: Form, frame: Any, block: Floats, levels: Floats) -> None:
    count = len(levels)
    _unbend(form, frame, block, count)
    _sum_bumps(form, frame, block, count)
    radius, bump = block[_RADIUS], block[_BUMP]
    for i in range(count):
        levels[i] = _ONE - radius[i] * (np.sqrt(_ONE + bump[i] * bump[i]) - bump[i])


@subroutine
def pull_on_block(form: Form, frame: Any, block: Floats, count: int) -> None:
    """Add to the frame's derivatives what follows from those by the levels of some points."""
    _unbend(form, frame, block, count)
    _sum_bumps(form, frame, block, count)
    pull, radius, bump, by_bump = block[PULL], block[_RADIUS], block[_BUMP], block[_BY_BUMP]
    for i in range(count):
        pull[i] *= bump[i] - np.sqrt(_ONE + bump[i] * bump[i])  # now by the radius
    for i in range(count):
        by_bump[i] = -pull[i] * radius[i] / np.sqrt(_ONE + bump[i] * bump[i])
    _pull_on_bumps(form, frame, block, count)
    _pull_on_bent_points(block, count)
    _pull_on_frame(frame, block, count)


@subroutine
def trace_outline(form: Form, frame: Any, block: Floats) -> None:
    """Put a point of the surface for each probe in the block, as an offset from the centre."""
    count, axis = form.probes.shape[1], frame.bend_axis
    for a in range(3):
        for i in range(count):
            block[_NORMAL + a, i] = form.probes[a, i]
    _sum_bumps(form, frame, block, count)
    for i in range(count):
        radius = block[_BUMP, i] + np.sqrt(1 + block[_BUMP, i] ** 2)
        x, y, z = form.probes[0, i], form.probes[1, i], form.probes[2, i]
        along = axis[0] * x + axis[1] * y + axis[2] * z
        shift = frame.bend * (radius**2 * (1 - along**2) - _mean_across(form))
        x, y, z = (
            radius * x - shift * axis[0],
            radius * y - shift * axis[1],
            radius * z - shift * axis[2],
        )
        for a in range(3):
            row = frame.inverse[a]
            block[POINT + a, i] = row[0] * x + row[1] * y + row[2] * z
        block[POINT + 2, i] = min(block[POINT + 2, i], frame.roof * frame.height)


@inline_kernel
def _mean_across(form: Form) -> float:
    """The mean square distance of the ball from its axis: a bend leaves the centre in place."""
    return (form.axes - 1) / (form.axes + 2)


@subroutine
def _unbend(form: Form, frame: Any, block: Floats, count: int) -> None:
    """Shift each point along the bend's axis, by the square of its distance from that axis."""
    _split_by_axis(frame, np.float32(_mean_across(form)), block, count)
    for a in range(3):
        _shift(
            block[POINT + a],
            frame.description[BEND + a],
            block[_ACROSS],
            block[_NORMAL + a, :count],
        )
    _normalise(block[_NORMAL], block[_NORMAL + 1], block[_NORMAL + 2], block[_RADIUS, :count])


@inline_kernel
def _split_by_axis(frame: Any, mean: Any, block: Floats, count: int) -> None:
    ex, ey, ez = _single(frame.bend_axis)
    x, y, z, along, across = block[0], block[1], block[2], block[_ALONG], block[_ACROSS]
    for i in range(count):
        length = ex * x[i] + ey * y[i] + ez * z[i]
        across[i] = x[i] * x[i] + y[i] * y[i] + z[i] * z[i] - length * length - mean
        along[i] = length


@inline_kernel
def _shift(values: Floats, factor: float, shifts: Floats, result: Floats) -> None:
    single = np.float32(factor)
    for i in range(len(result)):
        result[i] = values[i] + single * shifts[i]


@inline_kernel
def _normalise(x: Floats, y: Floats, z: Floats, radius: Floats) -> None:
    for i in range(len(radius)):
        radius[i] = np.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i] + _TINY)
        inverse = _ONE / radius[i]
        x[i], y[i], z[i] = x[i] * inverse, y[i] * inverse, z[i] * inverse


@inline_kernel
def _sum_bumps(form: Form, frame: Any, block: Floats, count: int) -> None:
    evaluate(form, frame.coefficients[3], block[_NORMAL:], count, block[_BUMP])


@inline_kernel
def _pull_on_bumps(form: Form, frame: Any, block: Floats, count: int) -> None:
    """Also leaves the polynomial's slopes in the block."""
    for axis in range(3):
        evaluate(form, frame.coefficients[axis], block[_NORMAL:], count, block[_SLOPE + axis])
    weighted = block[_WEIGHTED:]
    weigh_monomials(form, block[_BY_BUMP], block[_NORMAL:], count, weighted)
    for term in range(len(form.factor_axis)):
        frame.by_description[BUMPS + term] += frame.roughness * _sum(weighted[term, :count])


@inline_kernel
def _sum(values: Floats) -> float:
    whole, sums, one = len(values) & -WIDTH, spread(0.0), spread(1.0)
    for i in range(0, whole, WIDTH):
        sums = multiply_add(one, read(values, i), sums)
    return float(total(multiply_add(one, read_rest(values, whole), sums)))


@inline_kernel
def _pull_on_bent_points(block: Floats, count: int) -> None:
    """The derivatives by the unbent points take the place of the slopes."""
    pull, by_bump, radius = block[PULL], block[_BY_BUMP], block[_RADIUS]
    nx, ny, nz = block[_NORMAL], block[_NORMAL + 1], block[_NORMAL + 2]
    sx, sy, sz = block[_SLOPE], block[_SLOPE + 1], block[_SLOPE + 2]
    for i in range(count):
        by_bump[i] /= radius[i]
    for i in range(count):
        pull[i] -= by_bump[i] * (sx[i] * nx[i] + sy[i] * ny[i] + sz[i] * nz[i])
    for axis in range(3):
        slope, normal = block[_SLOPE + axis], block[_NORMAL + axis]
        for i in range(count):
            slope[i] = by_bump[i] * slope[i] + pull[i] * normal[i]


@inline_kernel
def _pull_on_frame(frame: Any, block: Floats, count: int) -> None:
    axis, by = frame.bend_axis, frame.by_description
    ex, ey, ez = _single(axis)
    along, turn, twist = block[_ALONG, :count], block[PULL, :count], block[_BY_BUMP, :count]
    sx, sy, sz = block[_SLOPE], block[_SLOPE + 1], block[_SLOPE + 2]
    for i in range(count):
        turn[i] = _TWO * (ex * sx[i] + ey * sy[i] + ez * sz[i])
    for i in range(count):
        twist[i] = turn[i] * along[i]
    bend, twist_along = np.float32(frame.bend), dot(twist, along)
    for a in range(3):
        slope, point, part = (
            block[_SLOPE + a, :count],
            block[POINT + a, :count],
            np.float32(axis[a]),
        )
        across = dot(slope, block[_ACROSS, :count])
        by[BEND + a] += across - dot(twist, point) + axis[a] * twist_along
        for i in range(count):
            slope[i] += bend * (turn[i] * point[i] - part * twist[i])
        shift = _sum(slope)
        for b in range(3):
            by[CENTRE + b] -= shift * frame.matrix[a, b]
            moment = dot(slope, block[POINT + b, :count])
            for c in range(3):
                frame.by_matrix[a, c] += moment * frame.inverse[c, b]


@inline_kernel
def _single(vector: Floats) -> tuple[Any, Any, Any]:
    return np.float32(vector[0]), np.float32(vector[1]), np.float32(vector[2])
