"""The fields of 3D cells, from kernels evaluated once at each node.

Offsets are (walls, stations), in metres; fields are indexed [x, y, z, station].
"""

import math

import numpy as np
from choclo.prism import (
    kernel_ee,
    kernel_en,
    kernel_eu,
    kernel_nn,
    kernel_nu,
    kernel_uu,
)

from gravexp.arrays import Floats
from gravexp.jit import inline_kernel, kernel
from gravexp.jit.elementary import arctan, log


def upward_derivative(x: Floats, y: Floats, z: Floats, factor: float) -> Floats:
    """Of the potential of each cell, times a factor."""
    cells = np.empty((len(x) - 1, len(y) - 1, len(z) - 1, x.shape[1]))
    east, north = np.tile(x, len(z)), np.tile(y, len(z))
    columns = cells.reshape(*cells.shape[:2], -1)
    _fill_columns(east, north, z.ravel(), float(factor), np.empty((2, *north.shape)), columns)
    return cells


@kernel
def _fill_columns(
    east: Floats, north: Floats, up: Floats, factor: float, walls: Floats, columns: Floats
) -> None:
    """Depths and stations share the last axis, which is long enough for SIMD.

    `walls` holds the nodes on the two sides of a slab of cells, so all stays in the cache.
    """
    level = len(up) - columns.shape[2]
    for i in range(len(east)):
        before, now = walls[1 - i % 2], walls[i % 2]
        for j in range(len(north)):
            for n in range(len(up)):
                now[j, n] = _upward_kernel(east[i, n], north[j, n], up[n])
        for j in range(len(north) - 1 if i else 0):
            around = before[j]  # which is not needed again
            for n in range(len(up)):
                around[n] = (now[j + 1, n] - now[j, n]) - (before[j + 1, n] - around[n])
            above, out = around[level:], columns[i - 1, j]
            for n in range(len(out)):
                out[n] = factor * (above[n] - around[n])


@inline_kernel
def _upward_kernel(east: float, north: float, up: float) -> float:
    """That of Nagy et al. (2000), as Choclo's `kernel_u`. A term is 0 where it is singular."""
    radius = math.sqrt(east * east + north * north + up * up)
    angle = math.copysign(arctan(abs(east * north), abs(up) * radius), east * north)
    along_north = east * _log_of_sum(north, radius, east * east + up * up)
    along_east = north * _log_of_sum(east, radius, north * north + up * up)
    return abs(up) * angle - along_north - along_east


@inline_kernel
def _log_of_sum(offset: float, radius: float, other_squares: float) -> float:
    """log(offset + radius), in a form that does not cancel for a negative offset."""
    reach = radius + abs(offset)
    return log(other_squares / reach if offset < 0 else reach)


@kernel
def second_derivatives(x: Floats, y: Floats, z: Floats, weights: Floats) -> Floats:
    """Of the potential of each cell, summed with symmetric (3, 3) weights."""
    nodes = np.empty((len(x), len(y), len(z), x.shape[1]))
    for i, j, s, k in np.ndindex(len(x), len(y), x.shape[1], len(z)):
        east, north, up = float(x[i, s]), float(y[j, s]), float(z[k, s])
        nodes[i, j, k, s] = _weighted_kernels(east, north, up, weights)
    return _between_nodes(nodes, 1.0)


@kernel
def _weighted_kernels(east: float, north: float, up: float, weights: Floats) -> float:
    """A gravity gradient needs one kernel of the six, so those without weight are skipped."""
    radius, total = np.sqrt(east**2 + north**2 + up**2), 0.0
    if weights[0, 0]:
        total += weights[0, 0] * kernel_ee(east, north, up, radius)
    if weights[1, 1]:
        total += weights[1, 1] * kernel_nn(east, north, up, radius)
    if weights[2, 2]:
        total += weights[2, 2] * kernel_uu(east, north, up, radius)
    if weights[0, 1]:
        total += 2 * weights[0, 1] * kernel_en(east, north, up, radius)
    if weights[0, 2]:
        total += 2 * weights[0, 2] * kernel_eu(east, north, up, radius)
    if weights[1, 2]:
        total += 2 * weights[1, 2] * kernel_nu(east, north, up, radius)
    return total


@kernel
def _between_nodes(nodes: Floats, factor: float) -> Floats:
    """The alternating sum over each cell's corners."""
    x, y, z, stations = nodes.shape
    cells = np.empty((x - 1, y - 1, z - 1, stations))
    columns = np.empty(z * stations)
    for i, j in np.ndindex(x - 1, y - 1):
        west, east, out = nodes[i].reshape(y, -1), nodes[i + 1].reshape(y, -1), cells[i, j].ravel()
        for n in range(len(columns)):
            columns[n] = (east[j + 1, n] - east[j, n]) - (west[j + 1, n] - west[j, n])
        above = columns[stations:]
        for n in range(len(out)):
            out[n] = factor * (above[n] - columns[n])
    return cells
