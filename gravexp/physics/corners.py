"""The fields of 3D cells, from the kernels of Nagy et al. (2000) evaluated once at each node.

Offsets are (walls, stations), in metres; fields are indexed [x, y, z, station]. The kernels take
Choclo's values where they are singular. Inside, depths and stations share one axis, which is long
enough for SIMD.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from gravexp.arrays import Floats
from gravexp.jit import inline_kernel, kernel
from gravexp.jit.elementary import arctan, log

WallKernel = Callable[[Floats, Floats, Floats, Floats], None]
"""Takes east (n), north (walls, n) and up (n), and fills in the nodes (walls, n) of one wall."""


def upward_derivative(x: Floats, y: Floats, z: Floats, factor: float) -> Floats:
    """Of the potential of each cell, times a factor."""
    return _between_nodes(_upward_wall, x, y, z, float(factor))


def second_derivatives(x: Floats, y: Floats, z: Floats, weights: Floats) -> Floats:
    """Of the potential of each cell, summed with symmetric (3, 3) weights. NaN on a corner."""
    radii = np.empty(z.size)
    return _between_nodes(partial(_tensor_wall, np.array(weights, float), radii), x, y, z, 1.0)


def _between_nodes(fill: WallKernel, x: Floats, y: Floats, z: Floats, factor: float) -> Floats:
    """The alternating sum over each cell's corners, a slab at a time so as to stay in the cache."""
    cells = np.empty((len(x) - 1, len(y) - 1, len(z) - 1, x.shape[1]))
    east, north, up = np.tile(x, len(z)), np.tile(y, len(z)), z.ravel()
    before, now = np.empty((2, *north.shape))
    fill(east[0], north, up, before)
    for offsets, slab in zip(east[1:], cells, strict=True):
        fill(offsets, north, up, now)
        _between_walls(before, now, factor, slab.reshape(len(slab), -1))
        before, now = now, before
    return cells


@kernel
def _between_walls(before: Floats, now: Floats, factor: float, columns: Floats) -> None:
    """`before` is overwritten."""
    level = now.shape[1] - columns.shape[1]
    for j in range(len(columns)):
        around = before[j]
        for n in range(len(around)):
            around[n] = (now[j + 1, n] - now[j, n]) - (before[j + 1, n] - around[n])
        above, out = around[level:], columns[j]
        for n in range(len(out)):
            out[n] = factor * (above[n] - around[n])


@kernel
def _upward_wall(east: Floats, north: Floats, up: Floats, nodes: Floats) -> None:
    for j in range(len(north)):
        for n in range(len(up)):
            nodes[j, n] = _upward_kernel(east[n], north[j, n], up[n])


@inline_kernel
def _upward_kernel(east: float, north: float, up: float) -> float:
    radius = math.sqrt(east * east + north * north + up * up)
    along_north = east * _log_of_sum(north, east, up, radius)
    along_east = north * _log_of_sum(east, north, up, radius)
    return up * _angle(up, east, north, radius) - along_north - along_east


@kernel
def _tensor_wall(
    weights: Floats, radii: Floats, east: Floats, north: Floats, up: Floats, nodes: Floats
) -> None:
    """A gravity gradient needs one kernel of the six, so those without weight are skipped."""
    for j in range(len(north)):
        offsets, out = (east, north[j], up), nodes[j]
        for n in range(len(up)):
            radii[n] = math.sqrt(east[n] * east[n] + north[j, n] * north[j, n] + up[n] * up[n])
            out[n] = 0.0 if radii[n] else math.nan
        for axis in range(3):
            second, third = (axis + 1) % 3, (axis + 2) % 3
            a, b, c = offsets[axis], offsets[second], offsets[third]
            along, across = weights[axis, axis], 2 * weights[second, third]
            for n in range(len(out) if along else 0):
                out[n] -= along * _angle(a[n], b[n], c[n], radii[n])
            for n in range(len(out) if across else 0):
                out[n] += across * _log_of_sum(a[n], b[n], c[n], radii[n])


@inline_kernel
def _angle(a: float, b: float, c: float, radius: float) -> float:
    """arctan(bc / (a × radius)); at a = 0, its limit from above."""
    return math.copysign(arctan(abs(b * c), abs(a) * radius), -b * c if a < 0 else b * c)


@inline_kernel
def _log_of_sum(a: float, b: float, c: float, radius: float) -> float:
    """log(a + radius), in a form that does not cancel for a < 0, and is finite at b = c = 0."""
    reach, squares = radius + abs(a), b * b + c * c
    return log((squares if squares else 1.0) / reach if a < 0 else reach)
