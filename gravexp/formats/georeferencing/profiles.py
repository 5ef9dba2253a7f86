"""Straight lines of stations."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.formats.survey import Placement

_LOCAL = 1e5
"""Metres: coordinates below this are a survey's own, not those of a map projection."""


def fit_line(points: Floats) -> Placement:
    """The best straight line through rows of easting and northing. It runs east, or due north.

    Distance starts at the first station; but a line along an axis of local coordinates keeps
    that coordinate.
    """
    constant = np.ptp(points, axis=0) == 0
    if constant.any():
        axis = 0 if constant[1] else 1
        origin = points.min(axis=0)
        if np.abs(points).max() < _LOCAL:
            origin[axis] = 0.0
        return Placement(None, (float(origin[0]), float(origin[1])), 90.0 * (1 - axis))
    centre = points.mean(axis=0)
    direction = np.linalg.eigh(np.cov(points.T))[1][:, -1]
    direction *= np.sign(direction[0]) or np.sign(direction[1])
    east, north = centre + ((points - centre) @ direction).min() * direction
    return Placement(None, (float(east), float(north)), float(np.degrees(np.arctan2(*direction))))


def is_profile(offsets: Floats) -> bool:
    """Whether stations, as `to_frame` gives them, are one narrow path and no strip of map."""
    length, width = np.ptp(offsets, axis=0)
    if width > 0.1 * length or length == 0:
        return False
    steps = np.abs(np.diff(np.unique(offsets, axis=0), axis=0))
    # Between parallel lines, the next station along is often one across.
    along, across = np.percentile(steps[:, 0], 40), np.percentile(steps[:, 1], 60)
    return bool(width <= 0.002 * length or across <= along)
