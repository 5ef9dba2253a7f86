"""Bump centres and broad priors for a survey about which nothing else is said."""

import math

import numpy as np
from scipy.spatial import KDTree

from gravexp.arrays import Floats
from gravexp.physics.gravity import GRAVITY_CONSTANT
from gravexp.surfaces.columns import lattice
from gravexp.surfaces.model import Decay

_STATIONS_PER_BUMP = 2
_BUMPS = {1: (4, 30), 2: (9, 49)}
"""The least and most bumps along a profile and on a map."""
_COLUMNS = {1: (160, 320), 2: (24, 48)}
"""The same for the columns along the survey's longer side."""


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


def typical_spacing(points: Floats, window: Floats) -> float:
    """The typical distance from a point to the next; for a lone point, a share of the window."""
    distinct = np.unique(points, axis=0)
    if len(distinct) == 1:
        return float(np.ptp(window, axis=1).max()) / 5
    return float(np.median(KDTree(distinct).query(distinct, k=2)[0][:, 1]))


def slab_thickness(anomaly: Floats, density: float, decay: Decay | None = None) -> Floats:
    """How thick, in metres, a slab from the ground down must be to give each anomaly.

    It is negative where the signs of anomaly and density differ, and infinite where a fading
    contrast cannot give so much.
    """
    plain = anomaly / (2 * math.pi * GRAVITY_CONSTANT * density)
    if decay is None:
        return plain
    left = np.maximum(1 - plain / decay.length, 0.0)
    with np.errstate(divide="ignore"):
        return plain / left if decay.law == "hyperbolic" else -decay.length * np.log(left)


def column_size(positions: Floats, window: Floats) -> float:
    """A width for the columns, such that evenly spaced stations stand over their centres."""
    length = float(np.ptp(window, axis=1).max())
    fewest, most = _COLUMNS[len(window)]
    spacing = typical_spacing(positions, window)
    return max(spacing / math.ceil(spacing * fewest / length - 1e-9), length / most)


def width_prior(spacing: float) -> str:
    """Bumps wide enough to merge with their neighbours, and narrow enough to differ from them."""
    return _trapezoid(spacing * np.array([0.8, 1.0, 3.0, 4.0]))


def level_prior(window: Floats) -> str:
    """The depths of a contact that a survey of this size can see."""
    return _trapezoid(np.ptp(window, axis=1).max() * np.array([0.0, 0.02, 0.15, 0.3]))


def amplitude_priors(positions: Floats, rise: Floats, centres: Floats, spacing: float) -> list[str]:
    """A broad prior for each bump, about the `rise` that the slab formula gives at the stations.

    A slab understates narrow relief, so the prior reaches several times as far.
    """
    squares = (np.linalg.norm(centres[:, None] - positions, axis=2) / spacing) ** 2
    weights = np.exp(-2 * (squares - squares.min(axis=1, keepdims=True)))
    local = weights @ rise / weights.sum(axis=1)
    overlap = math.pi / 2 if centres.shape[1] == 1 else math.pi  # the sum of a net of unit bumps
    reaches = 0.75 * np.abs(local) + 0.25 * np.abs(rise).max()
    return [
        _trapezoid(middle + reach * np.array([-1.5, -1.0, 1.0, 1.5]))
        for middle, reach in zip(local / overlap, reaches, strict=True)
    ]


def _trapezoid(corners: Floats) -> str:
    """A prior as a user would write it, so that it can be shown, copied and changed."""
    decimals = 2 - math.floor(math.log10(np.ptp(corners)))
    return f"trapezoid({', '.join(f'{corner + 0.0:.10g}' for corner in corners.round(decimals))})"
