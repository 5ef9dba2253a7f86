"""The field of each group of columns as a spline in its depth.

It is tabulated once, in the modes of the data. A forward run then costs four products for each
group and mode, whatever the law of the contrast and however many the stations.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gravexp.arrays import Floats
from gravexp.jit import inline_kernel, vector_kernel
from gravexp.threads import stop_if_asked

_STEP = 0.35
"""Between knots, in log(1 + depth / scale). The spline is then good to 10⁻⁴ of the field."""


class FieldTable(NamedTuple):
    """Uniform cubic B-splines in log(1 + depth / scale), from the ground down to `deepest`."""

    splines: NDArray[np.float32]
    """(groups, knots + 2, modes), in mGal."""
    scale: float
    deepest: float


def tabulate(
    layer_fields: Callable[[float, float], Floats], scale: float, depth: float
) -> FieldTable:
    """A table to at least `depth`, from the fields (groups, modes) of the rock between two depths.

    `scale` is the depth, in metres, over which a field first changes its shape.
    """
    from scipy.interpolate import make_interp_spline

    count = max(math.ceil(math.log1p(depth / scale) / _STEP), 4)
    depths = scale * np.expm1(_STEP * np.arange(count + 1))
    layers = []
    for top, bottom in pairwise(depths):
        stop_if_asked()
        layers.append(layer_fields(top, bottom).astype(np.float32))
    # From the layers to their running sums, to the spline through those, to its B-splines.
    spline = make_interp_spline(np.arange(count + 1), np.tri(count + 1, count, -1))
    inner = spline(np.arange(count + 1)) - spline(np.arange(count + 1), 2) / 6
    first, last = (spline(end, 2) + 2 * inner[end] for end in (0, count))
    weights = np.vstack([first - inner[1], inner, last - inner[-2]]).astype(np.float32)
    return FieldTable(weights @ np.stack(layers, axis=1), float(scale), float(depths[-1]))


@vector_kernel
def total_field(table: FieldTable, depths: Floats) -> Floats:
    """The modes of the field of all groups. Depths beyond the table are taken at its ends."""
    field = np.zeros(table.splines.shape[2])
    for group in range(len(depths)):
        knot, t, _ = _locate(table, depths[group])
        u = 1 - t
        a, d = np.float32(u**3 / 6), np.float32(t**3 / 6)
        b, c = np.float32(2 / 3 - t * t * (1 - t / 2)), np.float32(2 / 3 - u * u * (1 - u / 2))
        rows = table.splines[group, knot : knot + 4]
        for k in range(len(field)):
            field[k] += a * rows[0, k] + b * rows[1, k] + c * rows[2, k] + d * rows[3, k]
    return field


@vector_kernel
def field_slopes(table: FieldTable, depths: Floats) -> Floats:
    """(groups, modes): the derivative of the field by depth; at the table's ends, from within."""
    slopes = np.empty((len(depths), table.splines.shape[2]))
    for group in range(len(depths)):
        knot, a, b, c, d = _slope_weights(table, depths[group])
        rows = table.splines[group, knot : knot + 4]
        for k in range(slopes.shape[1]):
            slopes[group, k] = a * rows[0, k] + b * rows[1, k] + c * rows[2, k] + d * rows[3, k]
    return slopes


@vector_kernel
def weighted_slopes(table: FieldTable, depths: Floats, weights: Floats) -> Floats:
    """The derivative of `total_field @ weights` by each depth."""
    sums, single = np.zeros(len(depths)), weights.astype(np.float32)
    for group in range(len(depths)):
        if 0 < depths[group] < table.deepest:
            knot, a, b, c, d = _slope_weights(table, depths[group])
            rows, total = table.splines[group, knot : knot + 4], np.float32(0)
            for k in range(len(single)):
                slope = a * rows[0, k] + b * rows[1, k] + c * rows[2, k] + d * rows[3, k]
                total += single[k] * slope
            sums[group] = total
    return sums


@inline_kernel
def _locate(table: FieldTable, depth: float) -> tuple[int, float, float]:
    """The knot above a depth, how far it is towards the next, and how fast that grows."""
    shifted = table.scale + (min(depth, table.deepest) if depth > 0 else 0.0)
    place = math.log(shifted / table.scale) / _STEP
    knot = min(int(place), table.splines.shape[1] - 4)
    return knot, place - knot, 1 / (_STEP * shifted)


@inline_kernel
def _slope_weights(
    table: FieldTable, depth: float
) -> tuple[int, np.float32, np.float32, np.float32, np.float32]:
    knot, t, rate = _locate(table, depth)
    u = 1 - t
    a, d = np.float32(-rate * u * u / 2), np.float32(rate * t * t / 2)
    return knot, a, np.float32(rate * t * (1.5 * t - 2)), np.float32(rate * u * (2 - 1.5 * u)), d
