"""Gravity gradients of rectangular cells, in Eötvös for each g/cm³ of contrast.

A component is named by two letters. e, n, u and d are east, north, up and down; what x, y and z
stand for is given by `axes`, three such letters. By default they are east, north and down, so that
`xz` is the change of the downward attraction towards the east. `zz` is positive over excess mass in
any axes. `uv` is the curvature, (xx - yy) / 2. `tensor.py` has the rules for faces and edges.
"""

from typing import Literal

import numpy as np
from numpy.typing import DTypeLike

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.physics.gravity import GRAVITY_CONSTANT
from gravexp.physics.grid import Grid
from gravexp.physics.prisms import Field, Strike, grid_matrix, prism_matrix, with_strike
from gravexp.physics.tensor import tensor_field

Axes = Literal["end", "ned", "enu"]

_EOTVOS = 1e4
"""In one mGal for each metre."""
_COMPASS = {"e": (1, 0, 0), "n": (0, 1, 0), "u": (0, 0, 1), "d": (0, 0, -1)}


def gradient_sensitivity(
    grid: Grid,
    stations: Floats,
    component: str,
    *,
    axes: Axes = "end",
    azimuth: float = 90.0,
    strike: Strike = None,
    dtype: DTypeLike = np.float64,
    threads: int = 1,
) -> Floats:
    """The (cells, stations) gradient of each cell. The grid's x is `azimuth`° east of north."""
    gradient = with_strike(_gradient(component, axes, azimuth), strike)
    return grid_matrix(gradient, grid, stations, dtype, threads)


def prism_gradient(
    bounds: Floats,
    stations: Floats,
    component: str,
    *,
    axes: Axes = "end",
    azimuth: float = 90.0,
    strike: Strike = None,
) -> Floats:
    """The (prisms, stations) gradient of each row x0, x1, (y0, y1,) z0, z1.

    >>> cube = np.array([[-5, 5, -5, 5, -105, -95]])
    >>> prism_gradient(cube, np.zeros((1, 3)), "zz").round(3)
    array([[0.133]])
    """
    return prism_matrix(with_strike(_gradient(component, axes, azimuth), strike), bounds, stations)


def component_weights(component: str, axes: Axes = "end") -> Floats:
    """The symmetric (3, 3) weights that take a component from the tensor along east, north, up."""
    if component == "uv":
        return (component_weights("xx", axes) - component_weights("yy", axes)) / 2
    letters = component.translate(str.maketrans("xyz", axes))
    if len(letters) != 2 or set(letters) - set(_COMPASS):
        raise InputError(f"{component!r} is no component of the gradient; write one such as zz.")
    pair = np.outer(_COMPASS[letters[0]], _COMPASS[letters[1]])
    return (pair + pair.T) / 2


def _gradient(component: str, axes: Axes, azimuth: float) -> Field:
    return tensor_field(_EOTVOS * GRAVITY_CONSTANT * component_weights(component, axes), azimuth)
