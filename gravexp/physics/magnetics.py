"""The magnetic anomaly of rectangular cells, in nT.

Angles are in degrees: inclination is positive down, and declination and azimuth run east of north.
`azimuth` is the direction of rising x. `component` is the (inclination, declination) along which
the anomaly is measured: None for the total-field anomaly, `DOWNWARD` for the vertical one.
`magnetisation` is a vector east, north and up in A/m; by default it is what one SI unit of
susceptibility takes on in the geomagnetic field. Self-demagnetisation is neglected.

A station inside a cell reads μ₀H, as in a thin hole along the field; `tensor.py` has the rules for
faces and edges.
"""

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from gravexp.arrays import Floats
from gravexp.physics.grid import Grid
from gravexp.physics.prisms import Field, Strike, grid_matrix, prism_matrix, with_strike
from gravexp.physics.tensor import tensor_field

Direction = tuple[float, float]
Geomagnetic = tuple[float, float, float]
"""Inclination, declination and strength in nT."""

DOWNWARD: Direction = (90.0, 0.0)
PERMEABILITY = 400 * np.pi
"""μ₀, in nT for each A/m."""


def magnetic_sensitivity(
    grid: Grid,
    stations: Floats,
    field: Geomagnetic,
    *,
    magnetisation: ArrayLike | None = None,
    component: Direction | None = None,
    azimuth: float = 90.0,
    strike: Strike = None,
    dtype: DTypeLike = np.float64,
    threads: int = 1,
) -> Floats:
    """The (cells, stations) anomaly of each cell of a grid at stations x, (y,) z."""
    anomaly = with_strike(_anomaly(field, magnetisation, component, azimuth), strike)
    return grid_matrix(anomaly, grid, stations, dtype, threads)


def prism_magnetics(
    bounds: Floats,
    stations: Floats,
    field: Geomagnetic,
    *,
    magnetisation: ArrayLike | None = None,
    component: Direction | None = None,
    azimuth: float = 90.0,
    strike: Strike = None,
) -> Floats:
    """The (prisms, stations) anomaly of each row x0, x1, (y0, y1,) z0, z1.

    >>> cube = np.array([[-5, 5, -5, 5, -105, -95]])
    >>> prism_magnetics(cube, np.zeros((1, 3)), (90, 0, 50_000), magnetisation=(0, 0, 10)).round(2)
    array([[-2.]])
    """
    anomaly = with_strike(_anomaly(field, magnetisation, component, azimuth), strike)
    return prism_matrix(anomaly, bounds, stations)


def unit_vector(direction: Direction, azimuth: float = 90.0) -> Floats:
    """Its x, y and z (up), where x points `azimuth` degrees east of north: by default, east."""
    dip, bearing = np.radians([direction[0], direction[1] - azimuth])
    return np.array([np.cos(dip) * np.cos(bearing), -np.cos(dip) * np.sin(bearing), -np.sin(dip)])


def direction_of(vector: ArrayLike) -> Direction:
    """The inclination and declination of a vector east, north and up.

    >>> direction_of((-1, 0, -1))
    (45.0, -90.0)
    """
    east, north, up = np.asarray(vector, dtype=float)
    angles = np.degrees([np.arctan2(-up, np.hypot(east, north)), np.arctan2(east, north)])
    return float(angles[0]), float(angles[1])


def induced(field: Geomagnetic) -> Floats:
    """The magnetisation of one SI unit of susceptibility: east, north and up, in A/m."""
    return field[2] / PERMEABILITY * unit_vector(field[:2])


def _anomaly(
    field: Geomagnetic, magnetisation: ArrayLike | None, component: Direction | None, azimuth: float
) -> Field:
    """Poisson's relation: the anomaly is a weighted sum of the potential's second derivatives."""
    vector = induced(field) if magnetisation is None else np.asarray(magnetisation, dtype=float)
    pairs = np.outer(vector, unit_vector(component or field[:2]))
    return tensor_field(PERMEABILITY / (4 * np.pi) * pairs, azimuth)
