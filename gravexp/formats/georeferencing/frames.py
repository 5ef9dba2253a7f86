"""The way between a user's map and the true metres in which a survey is inverted.

A projection stretches the ground: Web Mercator doubles it at 60° of latitude. A survey's own
frame undoes that about its middle, axis by axis, so that a box on the map stays a box.
"""

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.georeferencing.projection import transform
from gravexp.formats.survey import Placement


def to_frame(points: Floats, placement: Placement) -> Floats:
    """Rows of true metres, from rows of easting and northing.

    For a profile they are the distance along it and that to its left.

    >>> to_frame(np.array([[1200.0, 5000.0]]), Placement(scale=(2, 2), anchor=(1000, 5000)))
    array([[1100., 5000.]])
    """
    if placement.origin is not None:
        return (points - np.asarray(placement.origin)) / placement.scale @ _axes(placement).T
    if placement.anchor is None:
        return points
    return placement.anchor + (points - np.asarray(placement.anchor)) / placement.scale


def to_map(points: Floats, placement: Placement) -> Floats:
    """Undo `to_frame`."""
    if placement.origin is not None:
        return points @ _axes(placement) * placement.scale + np.asarray(placement.origin)
    if placement.anchor is None:
        return points
    return placement.anchor + (points - np.asarray(placement.anchor)) * placement.scale


def located(points: Floats, placement: Placement, crs: str | None = None) -> Floats:
    """`to_frame` for points in any system; without `crs`, in that of the survey's map."""
    if crs is not None:
        if placement.crs is None:
            raise InputError(
                f"the survey's own coordinate system is not known, so places in {crs[:40]} cannot "
                "be brought into it. Name it with data.crs."
            )
        points = transform(np.asarray(points, float), crs, placement.crs)
    return to_frame(points, placement)


def _axes(line: Placement) -> Floats:
    assert line.azimuth is not None
    # Rounding makes the sine and cosine of right angles exact.
    east, north = np.round([f(np.radians(line.azimuth)) for f in (np.sin, np.cos)], 15)
    return np.array([[east, north], [-north, east]])
