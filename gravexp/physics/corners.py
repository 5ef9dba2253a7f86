"""Choclo's 3D kernels at every node of a grid. Offsets are (walls, stations), in metres."""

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
def attraction_corners(x: Floats, y: Floats, z: Floats) -> Floats:
    """The kernel of the potential's upward derivative, indexed [x, y, z, station]."""
    values = np.empty((len(x), len(y), len(z), x.shape[1]))
    for i, j, k, s in np.ndindex(values.shape):
        east, north, up = x[i, s], y[j, s], z[k, s]
        values[i, j, k, s] = kernel_u(east, north, up, np.sqrt(east**2 + north**2 + up**2))
    return values


@kernel
def tensor_corners(x: Floats, y: Floats, z: Floats, weights: Floats) -> Floats:
    """The kernels of the potential's second derivatives, summed with symmetric (3, 3) weights."""
    values = np.empty((len(x), len(y), len(z), x.shape[1]))
    for i, j, k, s in np.ndindex(values.shape):
        east, north, up = x[i, s], y[j, s], z[k, s]
        radius = np.sqrt(east**2 + north**2 + up**2)
        values[i, j, k, s] = (
            weights[0, 0] * kernel_ee(east, north, up, radius)
            + weights[1, 1] * kernel_nn(east, north, up, radius)
            + weights[2, 2] * kernel_uu(east, north, up, radius)
            + 2 * weights[0, 1] * kernel_en(east, north, up, radius)
            + 2 * weights[0, 2] * kernel_eu(east, north, up, radius)
            + 2 * weights[1, 2] * kernel_nu(east, north, up, radius)
        )
    return values
