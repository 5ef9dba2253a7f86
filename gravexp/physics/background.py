"""The regional fields that may be fitted together with a body."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError


def background_shapes(stations: Floats, kind: str) -> Floats:
    """The (q, m) shapes that span a background: `none`, `constant`, or `linear` in x (and y)."""
    places = stations[:, :-1] - stations[:, :-1].mean(axis=0)
    shapes = np.vstack([np.ones(len(stations)), places.T])
    terms = {"none": 0, "constant": 1, "linear": len(shapes)}
    if kind not in terms:
        raise InputError(f"background: '{kind}' is not one of {', '.join(terms)}")
    return shapes[: terms[kind]]
