"""The fields of point sources, or of lines along strike under a profile, at any kind of sensor.

Gravity is a first derivative of the potential; its gradients and magnetic fields are second ones.
So each is a sum of nine terms in the offset (x, y, z) from the source, at the distance r:

    (x, y, z, xx / r², yy / r², zz / r², xy / r², xz / r², yz / r²) / r^axes

A **response** (9, stations) holds their coefficients at each station.
"""

import numpy as np

from gravexp.arrays import Floats
from gravexp.jit import inline_kernel, vector_kernel
from gravexp.physics.gravity import GRAVITY_CONSTANT

TERMS = 9


def gravity_response(stations: Floats) -> Floats:
    """In mGal, for a source of 1 g/cm³ times 1 m³; under a profile, times 1 m²."""
    response = np.zeros((TERMS, len(stations)))
    response[2] = GRAVITY_CONSTANT * (2 if stations.shape[1] == 2 else 1)
    return response


def fitted_response(stations: Floats, points: Floats, fields: Floats) -> Floats:
    """The response of one kind of sensor, from its `fields` (points, stations) of unit sources.

    Over level stations it takes sources at several depths to tell the terms apart.
    """
    units = np.eye(TERMS)[:, :, None].repeat(len(stations), axis=2)
    terms = np.column_stack([point_fields(points, stations, unit).ravel() for unit in units])
    sizes = np.linalg.norm(terms, axis=0)
    sizes[sizes == 0] = np.inf  # under a profile no term has a y
    coefficients = np.linalg.lstsq(terms / sizes, fields.ravel(), rcond=1e-9)[0] / sizes
    return coefficients[:, None].repeat(len(stations), axis=1)


def point_fields(points: Floats, stations: Floats, response: Floats | None = None) -> Floats:
    """(points, stations) for unit sources; gravity by default. Rows are x, (y,) z in metres."""
    response = gravity_response(stations) if response is None else response
    middle = stations.mean(axis=0)
    sources, sensors = in_three_axes(points - middle), in_three_axes(stations - middle)
    fields = np.zeros((len(points), len(stations)))
    is_map = stations.shape[1] == 3
    _each_source(sources, np.ascontiguousarray(sensors.T), response.copy(), is_map, fields)
    return fields


def in_three_axes(rows: Floats) -> Floats:
    """Rows x, y, z: a profile lies at y = 0."""
    return np.array(
        np.insert(rows, 1, 0, axis=-1) if rows.shape[-1] == 2 else rows, float, order="C"
    )


@vector_kernel
def _each_source(
    points: Floats, sensors: Floats, response: Floats, is_map: bool, fields: Floats
) -> None:
    for row in range(len(points)):
        x, y, z = points[row, 0], points[row, 1], points[row, 2]
        add_source(x, y, z, sensors, response, is_map, fields[row])


@inline_kernel
def add_source(
    x0: float, y0: float, z0: float, sensors: Floats, c: Floats, is_map: bool, field: Floats
) -> None:
    """Add the field of a unit source at `sensors` (3, stations), whose response is `c`."""
    for i in range(len(field)):
        x, y, z = sensors[0, i] - x0, sensors[1, i] - y0, sensors[2, i] - z0
        inverse = 1 / (x * x + y * y + z * z)
        first = c[0, i] * x + c[1, i] * y + c[2, i] * z
        squares = c[3, i] * x * x + c[4, i] * y * y + c[5, i] * z * z
        products = c[6, i] * x * y + c[7, i] * x * z + c[8, i] * y * z
        decay = inverse * np.sqrt(inverse) if is_map else inverse
        field[i] += (first + (squares + products) * inverse) * decay
