"""Relief as a sum of bumps: Z = Σ amplitude / (1 + Σ_axes (offset / width)²)^exponent."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.jit import vector_kernel


def relief(points: Floats, centres: Floats, bumps: Floats, exponent: float) -> Floats:
    """Z at each of the (c, d) `points`, in metres, positive up.

    `centres` is (j, d), and `bumps` (1 + d, j) holds the amplitudes, then the widths by axis.
    """
    return bumps[0] @ _falloff(np.ascontiguousarray(points.T), centres, bumps) ** exponent


def relief_gradient(points: Floats, centres: Floats, bumps: Floats, exponent: float) -> Floats:
    """The derivative of `relief` by each entry of `bumps`, in C order: ((1 + d) j, c)."""
    falloff = _falloff(np.ascontiguousarray(points.T), centres, bumps)
    shapes = falloff**exponent
    slopes = 2 * exponent * bumps[0][:, None] * shapes * falloff
    offsets = points.T[:, None, :] - centres.T[:, :, None]
    return np.concatenate([shapes, *(slopes * offsets**2 / bumps[1:, :, None] ** 3)])


@vector_kernel
def _falloff(coordinates: Floats, centres: Floats, bumps: Floats) -> Floats:
    """1 / (1 + Σ_axes (offset / width)²), for each bump and point."""
    sums = np.ones((len(centres), coordinates.shape[1]))
    for bump in range(len(centres)):
        for axis in range(len(coordinates)):
            centre, sharpness = centres[bump, axis], bumps[1 + axis, bump] ** -2
            for point in range(coordinates.shape[1]):
                sums[bump, point] += sharpness * (coordinates[axis, point] - centre) ** 2
    return 1 / sums
