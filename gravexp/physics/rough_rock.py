"""Random host rocks, to make synthetic surveys as hard as real ones.

Each kind gives a relative density at `places` (n, axes - 1) and `depths` (n), both in widths of
the survey. None of them is the Gaussian stack of layers that an inversion assumes.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from gravexp.arrays import Floats
from gravexp.physics.ground import elevation_at
from gravexp.physics.point_sources import point_fields

_MARGIN, _THICKNESS = 0.25, 0.35
_STEPS = {2: 150, 3: 40}
"""Sources to a width of the survey."""
_WAVES = 200


def _random_field(rng: Generator, points: Floats, lengths: Floats | float, hurst: float) -> Floats:
    """Of about unit variance, with von Kármán's spectrum: a sum of waves drawn from it."""
    waves = rng.normal(size=(_WAVES, points.shape[1])) / lengths
    waves /= np.sqrt(rng.chisquare(2 * hurst, (_WAVES, 1)))
    phases = points @ waves.T + rng.uniform(0, 2 * np.pi, _WAVES)
    return np.cos(phases).sum(axis=1) * np.sqrt(2 / _WAVES)


def _patchy(rng: Generator, places: Floats, depths: Floats) -> Floats:
    """A density that varies on all scales, in patches wider than they are tall."""
    lengths = rng.uniform(0.02, 0.12) * np.r_[np.ones(places.shape[1]), rng.uniform(0.3, 1)]
    return _random_field(rng, np.column_stack([places, depths]), lengths, rng.uniform(0.4, 0.9))


def _overburden(rng: Generator, places: Floats, depths: Floats) -> Floats:
    """A light cover of varying thickness, all of it put in the top sources."""
    thickness = np.zeros(len(depths))
    top = depths == depths.min()
    thickness[top] = np.exp(0.6 * _random_field(rng, places[top], rng.uniform(0.03, 0.15), 1.0))
    return np.where(top, thickness[top].mean() - thickness, 0)


def _folded(rng: Generator, places: Floats, depths: Floats) -> Floats:
    """Beds of random densities, in folds with one strike."""
    direction = rng.normal(size=places.shape[1])
    across = places @ direction / np.linalg.norm(direction)
    wavelength = rng.uniform(0.15, 0.7)
    lift = np.sin(2 * np.pi * across / wavelength + rng.uniform(0, 2 * np.pi))
    lift += 0.4 * _random_field(rng, places, wavelength / 3, 2.0)
    levels = np.sort(rng.uniform(0, _THICKNESS, 6))
    heights = depths[:, None] - levels - rng.uniform(0.02, 0.06) * lift[:, None]
    flat = np.tanh((depths[:, None] - levels) / 0.02)  # whose edges would be anomalies too
    return (np.tanh(heights / 0.02) - flat) @ rng.normal(size=len(levels))


def _lumpy(rng: Generator, places: Floats, depths: Floats) -> Floats:
    """Scattered lumps of either sign."""
    points, density = np.column_stack([places, depths]), np.zeros(len(depths))
    for centre in points[rng.integers(len(points), size=15 * 4 ** (places.shape[1] - 1))]:
        radius = rng.uniform(0.015, 0.04)
        density += rng.normal() * np.exp(-np.square((points - centre) / radius).sum(axis=1))
    return density


ROCKS: dict[str, Callable[[Generator, Floats, Floats], Floats]] = {
    "patchy": _patchy,
    "overburden": _overburden,
    "folded": _folded,
    "lumpy": _lumpy,
}


def rough_field(
    kind: str,
    stations: Floats,
    rng: Generator,
    terrain: Floats | None = None,
    response: Floats | None = None,
) -> Floats:
    """The field of a random host of a kind in `ROCKS`, with no linear trend and an RMS of 1.

    `terrain` has rows x, (y,) z of the ground, on which the stations stand by default. `response`
    is as in `point_sources`, gravity by default.
    """
    low, high = stations[:, :-1].min(axis=0), stations[:, :-1].max(axis=0)
    width, step = (high - low).max(), 1 / _STEPS[stations.shape[1]]
    lines = [np.arange(-_MARGIN, side + _MARGIN, step) for side in (high - low) / width]
    lattice = np.meshgrid(*lines, np.arange(step, _THICKNESS, step), indexing="ij")
    *across, depths = (axis.ravel() for axis in lattice)
    density = ROCKS[kind](rng, np.column_stack(across), depths)
    places = low + width * np.column_stack(across)
    ground = elevation_at(places, stations if terrain is None else terrain)
    sources = np.column_stack([places, ground - width * depths])
    field = np.zeros(len(stations))
    for rows in np.array_split(np.flatnonzero(density), 1 + len(sources) * len(stations) // 10**6):
        field += density[rows] @ point_fields(sources[rows], stations, response)
    trend = np.column_stack([np.ones(len(stations)), (stations[:, :-1] - low) / width])
    field -= trend @ np.linalg.lstsq(trend, field, rcond=None)[0]
    return field / field.std()
