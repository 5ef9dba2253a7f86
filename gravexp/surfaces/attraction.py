"""The gravity of columns whose density changes in steps.

A column is a sum of prisms that start at a horizontal face and go down for ever, so its field is
a sum of one term for each face. The term is exact near a station; further off it is the first two
terms of the multipole series. Which applies depends on horizontal distance alone, so the field is
smooth in the depth of a face. It is finite for any station, on an edge or inside a column too.
"""

import math

import numpy as np
from choclo.prism import kernel_u

from gravexp.arrays import Floats
from gravexp.jit import kernel, vector_kernel
from gravexp.physics.gravity import GRAVITY_CONSTANT

_NEAR = 1.9
"""Within this many column widths of its centre, a face gets the exact formula."""


def total_field(stations: Floats, bounds: Floats, faces: Floats, jumps: Floats) -> Floats:
    """The gravity (m) of all columns together, in mGal, positive over excess mass.

    `stations` is (m, 2) on a profile and (m, 3) on a map; `bounds` is (c, 2) or (c, 4). `faces`
    (c, k) are elevations in metres, and `jumps` (c, k) the rise in density on going down through
    each, in g/cm³. The jumps of a column must sum to zero.
    """
    fields = np.zeros((1, len(stations)))
    _add_columns(fields, np.ascontiguousarray(stations.T), bounds, faces, jumps)
    return GRAVITY_CONSTANT * fields[0]


def column_fields(stations: Floats, bounds: Floats, faces: Floats, jumps: Floats) -> Floats:
    """`total_field` for each column on its own: (c, m)."""
    fields = np.zeros((len(bounds), len(stations)))
    _add_columns(fields, np.ascontiguousarray(stations.T), bounds, faces, jumps)
    return GRAVITY_CONSTANT * fields


@kernel
def _add_columns(
    fields: Floats, stations: Floats, bounds: Floats, faces: Floats, jumps: Floats
) -> None:
    """Add each column to its own row of `fields`, or to the only row."""
    for column in range(len(bounds)):
        if faces[column, 0] == faces[column, -1]:
            continue
        field = fields[min(column, len(fields) - 1)]
        if len(stations) == 2:
            _add_strip(field, stations, bounds[column], faces[column], jumps[column])
        else:
            _add_prism(field, stations, bounds[column], faces[column], jumps[column])


@kernel
def _add_strip(
    field: Floats, stations: Floats, bounds: Floats, faces: Floats, jumps: Floats
) -> None:
    width, middle = bounds[1] - bounds[0], (bounds[0] + bounds[1]) / 2
    for station in range(len(field)):
        x = middle - stations[0, station]
        for face in range(len(faces)):
            z = faces[face] - stations[1, station]
            if abs(x) < _NEAR * width:
                term = _strip_corner(x - width / 2, z) - _strip_corner(x + width / 2, z)
            else:
                squared = x * x + z * z
                term = -width * (math.log(squared) + width**2 * (z * z - x * x) / (12 * squared**2))
            field[station] += jumps[face] * term


@kernel
def _strip_corner(x: float, z: float) -> float:
    """∫ ln(x² + z²) dx."""
    if x == 0:
        return 0.0
    return x * (math.log(x * x + z * z) - 2) + 2 * abs(z) * math.atan2(x, abs(z))


@vector_kernel
def _add_prism(
    field: Floats, stations: Floats, bounds: Floats, faces: Floats, jumps: Floats
) -> None:
    east, north, up = stations[0], stations[1], stations[2]
    a, b = bounds[1] - bounds[0], bounds[3] - bounds[2]
    middle_x, middle_y = bounds[0] + a / 2, bounds[2] + b / 2
    near = (_NEAR * max(a, b)) ** 2
    for face in range(len(faces)):
        elevation, mass = faces[face], jumps[face] * a * b
        for station in range(len(field)):
            x, y = middle_x - east[station], middle_y - north[station]
            term = _distant_face(x, y, elevation - up[station], a, b)
            field[station] += mass * term if x * x + y * y >= near else 0.0
    for station in range(len(field)):
        x, y = middle_x - east[station], middle_y - north[station]
        if x * x + y * y < near:
            for face in range(len(faces)):
                field[station] += jumps[face] * _close_face(x, y, faces[face] - up[station], a, b)


@vector_kernel
def _distant_face(x: float, y: float, z: float, a: float, b: float) -> float:
    """The mean of 1 / distance over an a × b rectangle centred on x, y, z, to second order."""
    inverse = 1 / (x * x + y * y + z * z)
    quadrupole = 3 * inverse * ((a * x) ** 2 + (b * y) ** 2) - a * a - b * b
    return math.sqrt(inverse) * (1 + quadrupole * inverse * (1 / 24))


@kernel
def _close_face(x: float, y: float, z: float, a: float, b: float) -> float:
    """The integral of 1 / distance over the same rectangle, exactly."""
    total = 0.0
    for side_x in (-1.0, 1.0):
        for side_y in (-1.0, 1.0):
            east, north = x + side_x * a / 2, y + side_y * b / 2
            radius = math.sqrt(east * east + north * north + z * z)
            total -= side_x * side_y * kernel_u(east, north, z, radius)
    return total
