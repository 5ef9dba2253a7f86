"""Bump centres and broad priors for a survey about which nothing else is said."""

import math

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.columns import lattice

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
