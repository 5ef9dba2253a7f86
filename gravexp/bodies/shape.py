"""The shape rules, stated plainly for one body. The solvers enforce them cell by cell."""

import numpy as np

from gravexp.arrays import Ints, Mask


def shape_fault(body: Mask, min_neighbours: int = 2) -> str | None:
    """Name the rule that a body, given as a mask in the shape of its grid, breaks."""
    from scipy import ndimage

    body = np.pad(body, 1)
    pieces = ndimage.label(body)[1]
    if pieces != 1:
        return "is in several pieces" if pieces else "is empty"
    if ndimage.label(~body, np.ones((3,) * body.ndim))[1] > 1:
        return "has a hole"
    cross = ndimage.generate_binary_structure(body.ndim, 1)
    neighbours = ndimage.convolve(body.astype(int), cross.astype(int)) - 1
    return "has a spur" if neighbours[body].min() < min_neighbours else None


def boundary_faces(bodies: Mask, axes: int) -> Ints:
    """Count the faces between a body and its outside, for masks on the last `axes` axes."""
    last = tuple(range(-axes, 0))
    edge = np.False_
    return np.sum([np.diff(bodies, 1, axis, edge, edge).sum(axis=last) for axis in last], axis=0)
