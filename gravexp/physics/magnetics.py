"""The induced magnetic anomaly of rectangular cells, in nT for each SI unit of susceptibility.

Magnetisation lies along the geomagnetic field; self-demagnetisation is neglected. Angles are in
degrees: inclination is positive down, and declination and azimuth run east of north. `azimuth` is
the direction of rising x. `component` is the (inclination, declination) along which the anomaly is
measured: None for the total-field anomaly, `DOWNWARD` for the vertical one.

The field jumps across a face and grows without limit towards an edge, so these rules apply:

- a station on a face reads the limit from above, or from greater x or y;
- a station within 1 mm of an edge or a corner is read 1 mm above it, and 1 mm towards greater x
  if it is still on a vertical edge;
- a station inside a cell reads μ₀H, as in a thin hole along the field.
"""

import numpy as np
from numpy.typing import DTypeLike

from gravexp.arrays import Floats, Mask
from gravexp.physics.grid import Grid
from gravexp.physics.prisms import (
    Field,
    Strike,
    between_corners,
    grid_matrix,
    prism_matrix,
    with_strike,
)

Direction = tuple[float, float]
Geomagnetic = tuple[float, float, float]
"""Inclination, declination and strength in nT."""

DOWNWARD: Direction = (90.0, 0.0)
_CLEARANCE = 1e-3
_ROUNDING = 1e-8  # of UTM coordinates, in metres
_JUST_PASSED = -1e-100  # gives a one-sided limit, and its square does not underflow


def magnetic_sensitivity(
    grid: Grid,
    stations: Floats,
    field: Geomagnetic,
    *,
    component: Direction | None = None,
    azimuth: float = 90.0,
    strike: Strike = None,
    dtype: DTypeLike = np.float64,
    threads: int = 1,
) -> Floats:
    """The (cells, stations) anomaly of each cell of a grid at stations x, (y,) z."""
    anomaly = with_strike(_anomaly(field, component, azimuth), strike)
    return grid_matrix(anomaly, grid, stations, dtype, threads)


def prism_magnetics(
    bounds: Floats,
    stations: Floats,
    field: Geomagnetic,
    *,
    component: Direction | None = None,
    azimuth: float = 90.0,
    strike: Strike = None,
) -> Floats:
    """The (prisms, stations) anomaly of each row x0, x1, (y0, y1,) z0, z1."""
    return prism_matrix(with_strike(_anomaly(field, component, azimuth), strike), bounds, stations)


def _anomaly(field: Geomagnetic, component: Direction | None, azimuth: float) -> Field:
    """Poisson's relation: the anomaly is a weighted sum of the potential's second derivatives."""
    pairs = np.outer(unit_vector(field[:2], azimuth), unit_vector(component or field[:2], azimuth))
    weights = field[2] / (4 * np.pi) * (pairs + pairs.T) / 2

    def anomaly(offsets: list[Floats]) -> Floats:
        offsets = _regular(offsets)
        if len(offsets) == 2:
            return between_corners(_section_corners(offsets[0][:, None], offsets[1][None], weights))
        from gravexp.physics.corners import second_derivatives

        x, y, z = map(np.ascontiguousarray, offsets)
        return second_derivatives(x, y, z, weights)

    return anomaly


def unit_vector(direction: Direction, azimuth: float) -> Floats:
    """Its x, y and z (up), where x points `azimuth` degrees east of north."""
    dip, bearing = np.radians([direction[0], direction[1] - azimuth])
    return np.array([np.cos(dip) * np.cos(bearing), -np.cos(dip) * np.sin(bearing), -np.sin(dip)])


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
