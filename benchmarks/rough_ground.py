"""Synthetic worlds that share no code with gravexp: a body that follows no grid, in uneven rock.

The body is a bent, tilted superellipsoid under scattered stations, with noise of 1% of its peak
and a sloping regional field. On rough ground the host's own field is 4 to 10% of that peak, and
crowded ground has one or two weaker bodies of either sign as well.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

GRAVITY_CONSTANT = 6.6743e-3  # mGal for each metre and g/cm³
WIDTH = {2: 5000.0, 3: 3200.0}
STATIONS = {2: 80, 3: 500}
GROUNDS = ("clean", "rough", "crowded")
SIDE = {2: 10.0, 3: 20.0}
"""Of the small cubes that a body is made of, in metres."""


@dataclass(frozen=True)
class World:
    stations: np.ndarray
    observed: np.ndarray
    body_field: np.ndarray
    points: np.ndarray
    """The centres of the body's cubes."""
    density: float
    noise: float


def make_world(seed: int, axes: int, count: int | None = None, ground: str = "rough") -> World:
    rng, width, count = np.random.default_rng([seed, axes]), WIDTH[axes], count or STATIONS[axes]
    places = rng.uniform(0, width, (count, axes - 1))
    stations = np.column_stack([places[np.argsort(places[:, 0])], np.zeros(count)])
    density = round(float(rng.choice([-1, 1]) * rng.uniform(0.2, 0.6)), 2)
    middle, points = width * rng.uniform(0.42, 0.58, axes - 1), _bent_lump(rng, axes)
    points += np.r_[middle, -rng.uniform(60, 300) - points[:, -1].max()]
    body = _attraction(points, np.full(len(points), density * SIDE[axes] ** axes), stations)
    peak = float(np.abs(body).max())
    regional = peak * (rng.normal() + stations[:, :-1] @ rng.normal(0, 0.3, axes - 1) / width)
    observed = body + regional + rng.normal(0, 0.01 * peak, count)
    if ground != "clean":
        step = 50.0 if axes == 2 else 100.0
        rock = lattice([-1000] * (axes - 1) + [-1530], [width + 1000] * (axes - 1) + [-30], step)
        host = _attraction(rock.reshape(-1, axes), _von_karman(rng, rock, step).ravel(), stations)
        observed += host * rng.uniform(0.04, 0.10) * peak / without_trend(host, stations).std()
    for _ in range(rng.integers(1, 3) if ground == "crowded" else 0):
        beside = _neighbour(rng, stations, middle)
        observed += beside * rng.choice([-1, 1]) * rng.uniform(0.2, 0.5) * peak / beside.max()
    return World(stations, observed, body, points, density, 0.01 * peak)


def lattice(low: list[float], high: list[float], step: float) -> np.ndarray:
    lines = [np.arange(a + step / 2, b, step) for a, b in zip(low, high, strict=True)]
    return np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)


def without_trend(field: np.ndarray, stations: np.ndarray) -> np.ndarray:
    basis = np.column_stack([np.ones(len(stations)), stations[:, :-1]])
    return field - basis @ np.linalg.lstsq(basis, field, rcond=None)[0]


def _attraction(points: np.ndarray, masses: np.ndarray, stations: np.ndarray) -> np.ndarray:
    """Of point masses, or of lines under a profile."""
    field, batch = np.zeros(len(stations)), 2_000_000 // len(stations)
    for start in range(0, len(points), batch):
        offset = stations[:, None] - points[start : start + batch]
        squared = np.square(offset).sum(axis=-1)
        kernel = 2 / squared if stations.shape[1] == 2 else 1 / (squared * np.sqrt(squared))
        field += (kernel * offset[..., -1]) @ masses[start : start + batch]
    return GRAVITY_CONSTANT * field


def _bent_lump(rng: np.random.Generator, axes: int) -> np.ndarray:
    radii = rng.uniform(300, 520) * np.r_[1, rng.uniform(0.6, 1, axes - 2), rng.uniform(0.3, 0.8)]
    power, bend, dip = rng.uniform(1.8, 4), rng.uniform(-0.4, 0.4), rng.uniform(-60, 60)
    turn = Rotation.from_euler("yz", [dip, rng.uniform(0, 180) * (axes == 3)], degrees=True)
    points = lattice([-800] * axes, [800] * axes, SIDE[axes]).reshape(-1, axes)
    local = points @ (turn.as_matrix() if axes == 3 else turn.as_matrix()[::2, ::2]) / radii
    local[:, -1] -= bend * local[:, 0] ** 2
    return points[(np.abs(local) ** power).sum(axis=1) <= 1]


def _neighbour(rng: np.random.Generator, stations: np.ndarray, middle: np.ndarray) -> np.ndarray:
    """The field of a smaller lump, about a third of the survey's width from the middle."""
    axes = stations.shape[1]
    points, heading = 0.6 * _bent_lump(rng, axes)[::5], rng.normal(size=axes - 1)
    away = heading / np.linalg.norm(heading) * rng.uniform(0.3, 0.42) * WIDTH[axes]
    points += np.r_[middle + away, -rng.uniform(100, 400) - points[:, -1].max()]
    return _attraction(points, np.ones(len(points)), stations)


def _von_karman(rng: np.random.Generator, centres: np.ndarray, step: float) -> np.ndarray:
    """A random density with a power-law spectrum, flatter than it is tall."""
    shape = centres.shape[:-1]
    across = np.exp(rng.uniform(np.log(100), np.log(500)))
    lengths = across * np.r_[[1] * (len(shape) - 1), rng.uniform(0.3, 1)]
    waves = [2 * np.pi * np.fft.fftfreq(n, step) * a for n, a in zip(shape, lengths, strict=True)]
    squares = sum(k**2 for k in np.meshgrid(*waves, indexing="ij"))
    amplitude = (1 + squares) ** (-(rng.uniform(0.1, 0.5) + len(shape) / 2) / 2)
    return np.fft.ifftn(np.fft.fftn(rng.normal(size=shape)) * amplitude).real
