"""Which points lie in a polygon, a box or an ellipsoid, and which cells border a set of cells."""

import numpy as np
from numpy.typing import ArrayLike

from gravexp.arrays import Floats, Ints, Mask


def in_polygon(points: Floats, vertices: ArrayLike) -> Mask:
    """Test rows of two coordinates against an outline in either winding, closed or not.

    A point on the outline is inside on the low sides only, so polygons that share a side do not
    share cells.
    """
    corners = np.asarray(vertices, dtype=float).tolist()
    u, v = points.T
    inside = np.zeros(len(points), dtype=bool)
    for side in zip(corners, corners[1:] + corners[:1], strict=True):
        (u0, v0), (u1, v1) = sorted(side, key=lambda corner: corner[1])
        inside ^= (v0 <= v) & (v < v1) & ((u - u0) * (v1 - v0) < (v - v0) * (u1 - u0))
    return inside


def in_box(points: Floats, limits: ArrayLike) -> Mask:
    """Test points against one (least, greatest) pair for each axis; the walls are inside."""
    least, greatest = np.asarray(limits, dtype=float).T
    return np.all((points >= least) & (points <= greatest), axis=1)


def in_ellipsoid(points: Floats, centre: ArrayLike, radii: ArrayLike) -> Mask:
    """Test points against an ellipse or ellipsoid whose semi-axes lie along the grid's axes."""
    return np.square((points - np.asarray(centre)) / np.asarray(radii)).sum(axis=1) <= 1


def count_neighbours(cells: Mask, shape: tuple[int, ...]) -> Ints:
    """How many of each cell's face neighbours are among `cells`."""
    from scipy import ndimage

    cross = ndimage.generate_binary_structure(len(shape), 1).astype(int)
    return (
        ndimage.convolve(cells.reshape(shape).astype(int), cross, mode="constant").ravel() - cells
    )
