"""The fields of 3D cells, from Choclo's kernels evaluated once at each node.

Offsets are (walls, stations), in metres; fields are indexed [x, y, z, station].
"""

import numpy as np
from choclo.prism import (
    kernel_ee,
    kernel_en,
    kernel_eu,
    kernel_nn,
    kernel_nu,
    kernel_u,
    kernel_uu,
)

from gravexp.arrays import Floats
from gravexp.jit import kernel


@kernel
def upward_derivative(x: Floats, y: Floats, z: Floats, factor: float) -> Floats:
    """Of the potential of each cell, times a factor."""
    nodes = np.empty((len(x), len(y), len(z), x.shape[1]))
    for i, j, s in np.ndindex(len(x), len(y), x.shape[1]):
        east, north = x[i, s], y[j, s]
        for k in range(len(z)):  # innermost, so that the kernel's branches repeat
            up = z[k, s]
            nodes[i, j, k, s] = kernel_u(east, north, up, np.sqrt(east**2 + north**2 + up**2))
    return _between_nodes(nodes, factor)


@kernel
def second_derivatives(x: Floats, y: Floats, z: Floats, weights: Floats) -> Floats:
    """Of the potential of each cell, summed with symmetric (3, 3) weights."""
    nodes = np.empty((len(x), len(y), len(z), x.shape[1]))
    for i, j, s, k in np.ndindex(len(x), len(y), x.shape[1], len(z)):
        nodes[i, j, k, s] = _weighted_kernels(x[i, s], y[j, s], z[k, s], weights)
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
