"""The second derivatives of the potential of cells, which magnetics and gravity gradients share.

They jump across a face and grow without limit towards an edge, so these rules apply:

- a station on a face reads the limit from above, or from greater x or y;
- a station within 1 mm of an edge or a corner is read 1 mm above it, and 1 mm towards greater x
  if it is still on a vertical edge.
"""

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.physics.prisms import Field, between_corners

_CLEARANCE = 1e-3
_ROUNDING = 1e-8  # of UTM coordinates, in metres
_JUST_PASSED = -1e-100  # gives a one-sided limit, and its square does not underflow


def tensor_field(weights: Floats, azimuth: float = 90.0) -> Field:
    """The second derivatives of a cell's integral of 1/r, summed with (3, 3) weights.

    The weights are along east, north and up; x points `azimuth` degrees east of north.
    """
    east, north = np.round([f(np.radians(azimuth)) for f in (np.sin, np.cos)], 15)
    axes = np.array([[east, north, 0], [-north, east, 0], [0, 0, 1]])
    turned = axes @ (weights + weights.T) / 2 @ axes.T

    def field(offsets: list[Floats]) -> Floats:
        offsets = _regular(offsets)
        if len(offsets) == 2:
            return between_corners(_section_corners(offsets[0][:, None], offsets[1][None], turned))
        from gravexp.physics.corners import second_derivatives

        x, y, z = map(np.ascontiguousarray, offsets)
        return second_derivatives(x, y, z, turned)

    return field


def _section_corners(x: Floats, z: Floats, weights: Floats) -> Floats:
    diagonal = weights[0, 0] * np.arctan(z / x) + weights[2, 2] * np.arctan(x / z)
    return -2 * (diagonal + weights[0, 2] * np.log(x * x + z * z))


def _regular(offsets: list[Floats]) -> list[Floats]:
    """Move stations off edges and faces, by the rules at the top of this module."""
    offsets = list(offsets)
    for axis in (-1, 0):
        nearest = [_nearest(walls) for walls in offsets]
        touching = np.abs(nearest) < _CLEARANCE - _ROUNDING
        on_edge = touching[axis] & (touching.sum(axis=0) >= 2) & _within_reach(offsets)
        offsets[axis] = offsets[axis] - np.where(on_edge, nearest[axis] + _CLEARANCE, 0)
    return [np.where(np.abs(walls) < _ROUNDING, _JUST_PASSED, walls) for walls in offsets]


def _nearest(walls: Floats) -> Floats:
    return walls[np.abs(walls).argmin(axis=0), np.arange(walls.shape[1])]


def _within_reach(offsets: list[Floats]) -> Mask:
    """Which stations are among the cells: the line of an edge is harmless beyond its end."""
    reach = _CLEARANCE - _ROUNDING
    return np.all([(walls[0] < reach) & (walls[-1] > -reach) for walls in offsets], axis=0)
