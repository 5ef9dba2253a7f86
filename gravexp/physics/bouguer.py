"""The parts of observed gravity that are not anomaly: the Earth's own, and that of level ground.

Gravity is in mGal. Heights are in metres above one datum, to which the data are reduced.
"""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravexp.arrays import Floats
from gravexp.physics.gravity import GRAVITY_CONSTANT

_MOST_STATIONS = 800
_DEPTHS = np.geomspace(0.01, 0.32, 6)
"""Of the layer that stands for the geology, below the lowest station, in survey widths."""
_NUGGETS = np.geomspace(1e-7, 100, 28)
"""The variance of the errors over that of the geology's field."""


def normal_gravity(latitude: ArrayLike, height: ArrayLike, ellipsoid: str = "WGS84") -> Floats:
    """That of the rotating ellipsoid at geodetic latitudes in degrees, from Boule's closed form.

    Below the ellipsoid the same form is continued downwards, as a free-air correction is.

    >>> normal_gravity(0, [0, -100]).round(1)
    array([978032.5, 978063.4])
    """
    import boule

    latitude, height = np.broadcast_arrays(np.asarray(latitude, float), np.asarray(height, float))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Formulas used are valid for points outside")
        return getattr(boule, ellipsoid).normal_gravity((None, latitude, height))


def slab_effect(height: ArrayLike, ground: ArrayLike) -> Floats:
    """What level ground adds to normal gravity at a height, for each g/cm³.

    Ground below the datum takes away, and so does rock above a station.

    >>> (2.67 * slab_effect([100, -100, 50], [100, -100, 100])).round(2)
    array([ 11.2, -11.2,   0. ])
    """
    height = np.asarray(height, float)
    return 2 * np.pi * GRAVITY_CONSTANT * (height - np.abs(height - np.asarray(ground, float)))


class DensityEstimate(NamedTuple):
    density: float
    """In g/cm³."""
    error: float
    """Its standard error."""


def estimate_density(stations: Floats, anomaly: Floats, effect: Floats) -> DensityEstimate:
    """The factor on the terrain's `effect` at unit density that explains a free-air anomaly best.

    This is Parasnis's regression, by generalised least squares: the geology's field is a plane
    plus that of a random layer, whose depth and strength are those of greatest restricted
    likelihood. So the estimate rests on the relief that is too sharp for geology to mimic.
    `stations` has rows x, (y,) z.
    """
    from scipy.spatial.distance import cdist

    rows = np.random.default_rng(0).permutation(len(stations))[:_MOST_STATIONS]
    scaled = (stations[rows] - stations.min(axis=0)) / max(np.ptp(stations, axis=0).max(), 1.0)
    places, heights = scaled[:, :-1], scaled[:, -1]
    # Only the part of the data that no plane can explain is used.
    plane = np.column_stack([np.ones(len(rows)), places])
    rest = np.linalg.svd(plane)[0][:, np.linalg.matrix_rank(plane) :]
    data, relief = anomaly[rows] @ rest, effect[rows] @ rest
    if len(data) < 3 or np.abs(relief).max() < 1e-9:
        return DensityEstimate(np.nan, np.inf)
    squared, fits = cdist(places, places, "sqeuclidean"), []
    for depth in _DEPTHS:
        rise = np.add.outer(heights + depth, heights + depth)
        covariance = 4 * depth**2 * rise / (squared + rise**2) ** 1.5
        variances, modes = np.linalg.eigh(rest.T @ covariance @ rest)
        along = data @ modes, relief @ modes
        fits += [_regression(*along, variances.clip(0) + nugget) for nugget in _NUGGETS]
    return min(fits)[1]


def _regression(data: Floats, relief: Floats, variances: Floats) -> tuple[float, DensityEstimate]:
    """The deviance and the slope, for independent errors whose variances are known in ratio."""
    power, freedom = relief**2 @ (1 / variances), len(data) - 1
    slope = relief * data @ (1 / variances) / power
    scale = max(float(np.sum((data - slope * relief) ** 2 / variances)) / freedom, 1e-300)
    deviance = freedom * np.log(scale) + np.log(variances).sum() + np.log(power)
    return float(deviance), DensityEstimate(float(slope), float(np.sqrt(scale / power)))
