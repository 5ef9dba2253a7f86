"""The compactness prior: what it counts, and its default strength."""

import numpy as np

from gravexp.arrays import Ints, Mask

_FLOOR = {2: 0.9, 3: 0.65}
"""Below this energy per face, entropy frays a body of any size into branches."""
_TENSION = {2: 1.3, 3: 8.0}
_CEILING = 1.6


def compactness_for(cells: float, axes: int) -> float:
    """The energy of one boundary face, for a body of this many cells in 2 or 3 dimensions.

    Only the energy above the floor shapes a body. It is spread over the body's surface, so that
    its total stays the same when the cells are made smaller.
    """
    surface = max(cells, 1.0) ** ((axes - 1) / axes)
    return min(_FLOOR[axes] + _TENSION[axes] / surface, _CEILING)


def boundary_faces(bodies: Mask, axes: int) -> Ints:
    """Count the faces between a body and its outside, for masks on the last `axes` axes."""
    last = tuple(range(-axes, 0))
    edge = np.False_
    return np.sum([np.diff(bodies, 1, axis, edge, edge).sum(axis=last) for axis in last], axis=0)
