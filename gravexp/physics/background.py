"""The regional fields that may be fitted together with a body."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError

_KINDS = ("none", "constant", "linear", "quadratic")


def background_shapes(stations: Floats, kind: str) -> Floats:
    """The (q, m) shapes that span a background, a polynomial in x (and y)."""
    if kind not in _KINDS:
        raise InputError(f"background: '{kind}' is not one of {', '.join(_KINDS)}")
    places = (stations[:, :-1] - stations[:, :-1].mean(axis=0)).T
    linear = np.vstack([np.ones(len(stations)), places])
    if kind != "quadratic":
        return linear[: {"none": 0, "constant": 1, "linear": len(linear)}[kind]]
    scaled = places / np.abs(places).max()
    first, second = np.triu_indices(len(scaled))
    return np.vstack([linear, scaled[first] * scaled[second]])


def orthonormal(shapes: Floats) -> Floats:
    """Orthonormal rows with the same span; dependent rows are dropped."""
    lengths = np.linalg.norm(shapes, axis=1)
    if not lengths.any():
        return shapes[:0]
    unit = shapes[lengths > 0] / lengths[lengths > 0, None]
    _, strengths, directions = np.linalg.svd(unit, full_matrices=False)
    return directions[strengths > 1e-10 * strengths[0]]
