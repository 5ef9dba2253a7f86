"""The downward attraction of rectangular cells, in mGal for each g/cm³ of contrast.

It is positive over excess mass, and finite and continuous everywhere: on faces, edges and corners
and inside a cell. Cells under a profile are endless along y, unless `strike=(y0, y1)` ends them.
"""

import numpy as np
from numpy.typing import DTypeLike

from gravexp.arrays import Floats
from gravexp.physics.grid import Grid
from gravexp.physics.prisms import Strike, between_corners, grid_matrix, prism_matrix, with_strike

GRAVITY_CONSTANT = 6.6743e-3
"""Newton's constant (CODATA 2018) in mGal for each metre and g/cm³."""


def gravity_sensitivity(
    grid: Grid,
    stations: Floats,
    *,
    strike: Strike = None,
    dtype: DTypeLike = np.float64,
    threads: int = 1,
) -> Floats:
    """The (cells, stations) attraction of each cell of a grid at stations x, (y,) z.

    >>> slab = Grid(origin=(-1e9, -100.0), spacing=(2e9, 100.0), shape=(1, 1))
    >>> gravity_sensitivity(slab, np.array([[0.0, 0.0]])).round(3)
    array([[4.194]])
    """
    return grid_matrix(with_strike(_attraction, strike), grid, stations, dtype, threads)


def prism_gravity(bounds: Floats, stations: Floats, *, strike: Strike = None) -> Floats:
    """The (prisms, stations) attraction of each row x0, x1, (y0, y1,) z0, z1."""
    return prism_matrix(with_strike(_attraction, strike), bounds, stations)


def _attraction(offsets: list[Floats]) -> Floats:
    if len(offsets) == 2:
        corners = _section_corners(offsets[0][:, None], offsets[1][None])
        return -GRAVITY_CONSTANT * between_corners(corners)
    from gravexp.physics.corners import upward_derivative

    x, y, z = map(np.ascontiguousarray, offsets)
    return upward_derivative(x, y, z, -GRAVITY_CONSTANT)


def _section_corners(x: Floats, z: Floats) -> Floats:
    """The double integral of 2z / r², in a form whose terms each vanish where they are singular."""
    squared = x * x + z * z
    return x * np.log(np.where(squared > 0, squared, 1)) + 2 * np.abs(z) * np.arctan2(x, np.abs(z))
