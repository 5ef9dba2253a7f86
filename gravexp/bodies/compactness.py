"""The compactness prior: what it counts, and its default strength."""

import numpy as np

from gravexp.arrays import Ints, Mask
from gravexp.bodies.engine.allowance import Allowance

_FLOOR = {2: 0.9, 3: 0.65}
"""Below this energy per face, entropy frays a body of any size into branches."""
_TENSION = {2: 1.3, 3: 8.0}
_FIRMER = {2: (0.05, 0.7), 3: (0.0, 0.0)}
"""What is added to those two under an allowance, which lets a body be smooth but not round."""
_CEILING = 1.6
_CRITICAL = {2: 0.881, 3: 0.443}
"""The energy per face at which surface tension vanishes: the Ising model's critical point."""
_RATES = {2: (4.0, 6.5), 3: (8.0, 5.0)}
"""The allowances for size and elongation, for each unit of energy above that. Near 9, they would
cancel the surface tension altogether."""
_MOST_TENSION = 0.8
"""Beyond this, surface tension grows more slowly than the energy per face."""


def compactness_for(cells: float, axes: int, allows: bool = False) -> float:
    """The energy of one boundary face, for a body of this many cells in 2 or 3 dimensions.

    Only the energy above the floor shapes a body. It is spread over the body's surface, so that
    its total stays the same when the cells are made smaller.
    """
    surface = max(cells, 1.0) ** ((axes - 1) / axes)
    floor, tension = _FIRMER[axes] if allows else (0.0, 0.0)
    return min(_FLOOR[axes] + floor + (_TENSION[axes] + tension) / surface, _CEILING)


def allowance_for(compactness: float, axes: int) -> Allowance:
    """Most of what a smooth body pays for its faces.

    A price on faces is meant against frayed bodies. Alone, it would also shrink every body and
    round every sheet, by more than good data can resist.
    """
    tension = np.clip(compactness - _CRITICAL[axes], 0.0, _MOST_TENSION)
    return Allowance(*(float(tension * rate) for rate in _RATES[axes]))


def boundary_faces(bodies: Mask, axes: int) -> Ints:
    """Count the faces between a body and its outside, for masks on the last `axes` axes."""
    last = tuple(range(-axes, 0))
    edge = np.False_
    return np.sum([np.diff(bodies, 1, axis, edge, edge).sum(axis=last) for axis in last], axis=0)
