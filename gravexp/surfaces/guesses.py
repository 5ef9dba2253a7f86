"""Bump centres and broad priors for a survey about which nothing else is said."""

import math

import numpy as np
from scipy.spatial import KDTree

from gravexp.arrays import Floats
from gravexp.surfaces.columns import lattice
from gravexp.surfaces.fuzzy import Trapezoid
from gravexp.surfaces.model import Decay

_SLAB = 0.04194
"""2πG, in mGal for a metre of 1 g/cm³."""
_STATIONS_PER_BUMP = 2
_BUMPS = {1: (4, 30), 2: (9, 49)}
"""The least and most bumps along a profile and on a map."""


def even_centres(window: Floats, stations: int, count: int | None = None) -> Floats:
    """About `count` centres on a regular net that spans the window; fewer for fewer stations."""
    lengths = np.ptp(window, axis=1)
    if count is None:
        count = int(np.clip(stations / _STATIONS_PER_BUMP, *_BUMPS[len(window)]))
    first = round(float(lengths[0] * (count / lengths.prod()) ** (1 / len(window))))
    first = min(max(first, 1), count)
    counts = [first, round(count / first)][: len(window)]
    axes = [
        np.linspace(low, high, along) if along > 1 else np.array([(low + high) / 2])
        for (low, high), along in zip(window, counts, strict=True)
    ]
    return lattice(axes)


def centre_spacing(centres: Floats, window: Floats) -> float:
    """The typical distance from a centre to the next; for a lone bump, a share of the window."""
    distinct = np.unique(centres, axis=0)
    if len(distinct) == 1:
        return float(np.ptp(window, axis=1).max()) / 5
    return float(np.median(KDTree(distinct).query(distinct, k=2)[0][:, 1]))


def slab_thickness(anomaly: Floats, density: float, decay: Decay | None = None) -> Floats:
    """How thick, in metres, a slab from the ground down must be to give each anomaly.

    It is negative where the signs of anomaly and density differ, and infinite where a fading
    contrast cannot give so much.
    """
    plain = anomaly / (_SLAB * density)
    if decay is None:
        return plain
    left = np.maximum(1 - plain / decay.length, 0.0)
    with np.errstate(divide="ignore"):
        return plain / left if decay.law == "hyperbolic" else -decay.length * np.log(left)


def width_prior(spacing: float) -> Trapezoid:
    """Bumps wide enough to merge with their neighbours, and narrow enough to differ from them."""
    return Trapezoid(0.8 * spacing, spacing, 3 * spacing, 4 * spacing)


def level_prior(window: Floats) -> Trapezoid:
    """The depths of a contact that a survey of this size can see."""
    length = float(np.ptp(window, axis=1).max())
    return Trapezoid(0.0, 0.02 * length, 0.15 * length, 0.3 * length)


def amplitude_priors(
    positions: Floats, rise: Floats, centres: Floats, spacing: float
) -> list[Trapezoid]:
    """A broad prior for each bump, about the `rise` that the slab formula gives at the stations.

    A slab understates narrow relief, so the prior reaches several times as far.
    """
    distances = np.linalg.norm(centres[:, None] - positions, axis=2) / spacing
    weights = np.exp(-2 * (distances**2 - distances.min(axis=1, keepdims=True) ** 2))
    local = weights @ rise / weights.sum(axis=1)
    overlap = math.pi / 2 if centres.shape[1] == 1 else math.pi
    reaches = 0.75 * np.abs(local) + 0.25 * np.abs(rise).max()
    return [
        Trapezoid(*(middle + reach * np.array([-1.5, -1.0, 1.0, 1.5])).tolist())
        for middle, reach in zip(local / overlap, reaches, strict=True)
    ]
