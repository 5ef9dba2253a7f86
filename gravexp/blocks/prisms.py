"""Fields of vertical prisms that have a top and no bottom, and their change with the top's depth.

Inside the kernels x and y are a wall's offsets from the station, and z is the depth of the top
below the station. U is the integral of 1/R over the prism, and P the same over its top face.
"""

import math

import numpy as np

from gravexp.arrays import Floats
from gravexp.jit import kernel
from gravexp.physics.gravity import GRAVITY_CONSTANT
from gravexp.physics.magnetics import Direction, Geomagnetic, unit_vector

Pair = tuple[float, float]


def bottomless_gravity(walls: Floats, tops: Floats, stations: Floats) -> Floats:
    """(2, prisms, stations): the attraction in mGal per g/cm³, and its change per metre of depth.

    `walls` has a row x0, x1, (y0, y1) for each prism and `tops` its elevation; `stations` are
    x, (y,) z. On a profile the attraction is infinite. It is given less a constant that depends
    only on the prism's width, and so cancels between a top and a bottom. Singular on the edges
    of the top.
    """
    fill = _gravity_on_map if stations.shape[1] == 3 else _gravity_on_profile
    fields = np.empty((2, len(tops), len(stations)))
    fill(walls, tops, stations, fields)
    fields *= GRAVITY_CONSTANT
    return fields


def bottomless_magnetic(
    walls: Floats,
    tops: Floats,
    stations: Floats,
    field: Geomagnetic,
    *,
    component: Direction | None = None,
    azimuth: float = 90.0,
) -> Floats:
    """As `bottomless_gravity`, for the induced anomaly in nT per SI unit of susceptibility.

    Directions are as in `physics.magnetics`. Singular on any edge, and not valid inside a prism.
    """
    fill = _magnetic_on_map if stations.shape[1] == 3 else _magnetic_on_profile
    inducing, measured = (
        unit_vector(direction, azimuth) * [1, 1, -1]
        for direction in (field[:2], component or field[:2])
    )
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.outer(inducing, measured) * field[2] / (4 * np.pi)
    # Laplace's equation gives the yy derivative from the xx and zz ones.
    weights = (xx - yy, zz - yy, xy + yx, xz + zx, yz + zy)
    fields = np.empty((2, len(tops), len(stations)))
    fill(walls, tops, stations, weights, fields)
    return fields


@kernel
def _gravity_on_profile(walls: Floats, tops: Floats, stations: Floats, out: Floats) -> None:
    for i in range(len(tops)):
        for j in range(len(stations)):
            x0, x1 = walls[i, 0] - stations[j, 0], walls[i, 1] - stations[j, 0]
            z = stations[j, 1] - tops[i]
            angle = _plane_angle(x0, x1, z)
            logs = x1 * math.log(x1 * x1 + z * z) - x0 * math.log(x0 * x0 + z * z)
            out[0, i, j] = -logs - 2 * z * angle
            out[1, i, j] = -2 * angle


@kernel
def _magnetic_on_profile(
    walls: Floats, tops: Floats, stations: Floats, weights: tuple[float, ...], out: Floats
) -> None:
    vertical, oblique = weights[1] - weights[0], weights[3]
    for i in range(len(tops)):
        for j in range(len(stations)):
            x0, x1 = walls[i, 0] - stations[j, 0], walls[i, 1] - stations[j, 0]
            z = stations[j, 1] - tops[i]
            near, far = x0 * x0 + z * z, x1 * x1 + z * z
            out[0, i, j] = 2 * vertical * _plane_angle(x0, x1, z) + oblique * math.log(far / near)
            out[1, i, j] = 2 * (
                (oblique * z - vertical * x1) / far - (oblique * z - vertical * x0) / near
            )


@kernel
def _gravity_on_map(walls: Floats, tops: Floats, stations: Floats, out: Floats) -> None:
    for i in range(len(tops)):
        for j in range(len(stations)):
            x = walls[i, 0] - stations[j, 0], walls[i, 1] - stations[j, 0]
            y = walls[i, 2] - stations[j, 1], walls[i, 3] - stations[j, 1]
            z = stations[j, 2] - tops[i]
            west, east = _distances(x[0], y, z), _distances(x[1], y, z)
            angle = _solid_angle(x, y, z, west, east)
            out[0, i, j] = (
                x[1] * _edge(y, east)
                - x[0] * _edge(y, west)
                + y[1] * _edge(x, (west[1], east[1]))
                - y[0] * _edge(x, (west[0], east[0]))
                - z * angle
            )
            out[1, i, j] = -angle


@kernel
def _magnetic_on_map(
    walls: Floats, tops: Floats, stations: Floats, weights: tuple[float, ...], out: Floats
) -> None:
    for i in range(len(tops)):
        for j in range(len(stations)):
            x = walls[i, 0] - stations[j, 0], walls[i, 1] - stations[j, 0]
            y = walls[i, 2] - stations[j, 1], walls[i, 3] - stations[j, 1]
            z = stations[j, 2] - tops[i]
            west, east = _distances(x[0], y, z), _distances(x[1], y, z)
            out[0, i, j] = _prism_curvature(x, y, z, west, east, weights)
            out[1, i, j] = -_face_curvature(x, y, z, west, east, weights)


@kernel
def _prism_curvature(
    x: Pair, y: Pair, z: float, west: Pair, east: Pair, weights: tuple[float, ...]
) -> float:
    """The weighted sum of the second derivatives of U."""
    xx = _wall_angle(x[0], y, z, west) - _wall_angle(x[1], y, z, east)
    zz = _solid_angle(x, y, z, west, east)
    xy = math.log((z + west[1]) * (z + east[0]) / ((z + west[0]) * (z + east[1])))
    xz = _edge(y, west) - _edge(y, east)
    yz = _edge(x, (west[0], east[0])) - _edge(x, (west[1], east[1]))
    return weights[0] * xx + weights[1] * zz + weights[2] * xy + weights[3] * xz + weights[4] * yz


@kernel
def _face_curvature(
    x: Pair, y: Pair, z: float, west: Pair, east: Pair, weights: tuple[float, ...]
) -> float:
    """The weighted sum of the second derivatives of P."""
    along_y = _edge_slope(y, west), _edge_slope(y, east)
    along_x = _edge_slope(x, (west[0], east[0])), _edge_slope(x, (west[1], east[1]))
    xx = x[1] * along_y[1] - x[0] * along_y[0]
    zz = -xx - (y[1] * along_x[1] - y[0] * along_x[0])
    xy = 1 / west[0] - 1 / west[1] - 1 / east[0] + 1 / east[1]
    xz, yz = z * (along_y[1] - along_y[0]), z * (along_x[1] - along_x[0])
    return weights[0] * xx + weights[1] * zz + weights[2] * xy + weights[3] * xz + weights[4] * yz


@kernel
def _distances(x: float, y: Pair, z: float) -> Pair:
    """To the two ends of an edge that runs along y."""
    return math.sqrt(x * x + y[0] * y[0] + z * z), math.sqrt(x * x + y[1] * y[1] + z * z)


@kernel
def _edge(ends: Pair, distances: Pair) -> float:
    """The integral of 1/R along an edge."""
    length, both = ends[1] - ends[0], distances[0] + distances[1]
    return math.log((both + length) / (both - length))


@kernel
def _edge_slope(ends: Pair, distances: Pair) -> float:
    """The derivative of `_edge` by an offset across the edge, divided by that offset."""
    length, both = ends[1] - ends[0], distances[0] + distances[1]
    return -2 * length * both / (distances[0] * distances[1] * (both * both - length * length))


@kernel
def _plane_angle(x0: float, x1: float, z: float) -> float:
    """The angle that a horizontal strip subtends; negative if it lies above the station."""
    return math.atan2(z * (x1 - x0), z * z + x0 * x1)


@kernel
def _solid_angle(x: Pair, y: Pair, z: float, west: Pair, east: Pair) -> float:
    """The solid angle that the top subtends; negative if it lies above the station."""
    to_east = _turn(x[1], y, (z * east[0], z * east[1]))
    return to_east - _turn(x[0], y, (z * west[0], z * west[1]))


@kernel
def _wall_angle(x: float, y: Pair, z: float, distances: Pair) -> float:
    """The solid angle that a bottomless wall subtends."""
    square = x * x + z * z
    north, south = square + z * distances[1], square + z * distances[0]
    return math.atan2(x * y[1], north) - math.atan2(x * y[0], south)


@kernel
def _turn(x: float, y: Pair, below: Pair) -> float:
    """atan(x·y1 / below1) − atan(x·y0 / below0), in one call."""
    sine = x * (y[1] * below[0] - y[0] * below[1])
    return math.atan2(sine, below[0] * below[1] + x * x * y[0] * y[1])
