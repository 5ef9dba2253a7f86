"""The attraction of uneven ground, by prisms, in mGal for each g/cm³.

Each station has its own nest of prisms. Those near it are as wide as the cells of the elevation
model, with one centred on the station. Each ring beyond has prisms three times as wide, so the cost
grows only with the logarithm of the model's size. The Earth is taken as flat.
"""

from dataclasses import dataclass

import numpy as np
from choclo.prism import kernel_u

from gravexp.arrays import Floats
from gravexp.jit import kernel
from gravexp.physics.bouguer import slab_effect
from gravexp.physics.gravity import GRAVITY_CONSTANT
from gravexp.physics.ground import elevation_at
from gravexp.threads import map_in_threads

_REACH = 13
"""Prisms on each side of the middle one. Their 27 are the 9 in the middle of the next ring."""
_HOLE = 4
_MOST_CELLS = 4_000_000
_STATIONS_AT_ONCE = 100
_MENDED = 1.5
"""In cells: how far a station's own height corrects the model."""


@dataclass(frozen=True, eq=False)
class Relief:
    """An elevation model: one height for each rectangular cell, indexed [x, y]. In metres."""

    corner: Floats
    spacing: Floats
    heights: Floats

    @classmethod
    def through(cls, points: Floats) -> "Relief":
        """From rows x, y, z: the centres of its cells if they fill a grid, else resampled."""
        (x, i), (y, j) = (np.unique(axis.round(3), return_inverse=True) for axis in points.T[:2])
        steps = [np.diff(x), np.diff(y)]
        is_even = all(len(step) and np.ptp(step) < 0.02 * step.mean() for step in steps)
        if is_even and len(x) * len(y) == len(points):
            spacing, heights = np.array([step.mean() for step in steps]), np.empty((len(x), len(y)))
            heights[i, j] = points[:, 2]
            return cls(np.array([x[0], y[0]]) - spacing / 2, spacing, heights)
        low, extent = points[:, :2].min(axis=0), np.ptp(points[:, :2], axis=0)
        step = np.sqrt(extent.prod() / min(len(points), _MOST_CELLS))
        shape = np.ceil(extent / step).astype(int) + 1
        spacing = extent / (shape - 1)
        centres = low + spacing * np.indices(shape).reshape(2, -1).T
        return cls(low - spacing / 2, spacing, elevation_at(centres, points).reshape(shape))

    @property
    def rim(self) -> float:
        """The mean height of the outermost cells."""
        return float(np.concatenate([*self.heights[[0, -1]], *self.heights.T[[0, -1]]]).mean())

    def at(self, places: Floats) -> Floats:
        """The bilinear height at rows x, y."""
        from scipy.ndimage import map_coordinates

        index = (places - self.corner) / self.spacing - 0.5
        return map_coordinates(self.heights, index.T, order=1, mode="nearest")

    def margin(self, places: Floats) -> Floats:
        """How far each place is inside the model's edge; negative outside."""
        far_corner = self.corner + self.spacing * self.heights.shape
        return np.minimum(places - self.corner, far_corner - places).min(axis=1)


def relief_effect(
    relief: Relief, stations: Floats, beyond: float, lift: Floats | None = None, threads: int = 1
) -> Floats:
    """What the ground adds to normal gravity at rows x, y, z, as `slab_effect` does if it is level.

    Outside the model the ground is level at the height `beyond`. Around each station the model
    is raised by `lift`, which fades within a few cells.

    >>> plain = Relief(np.zeros(2), np.full(2, 50.0), np.full((4, 4), 100.0))
    >>> (2.67 * relief_effect(plain, np.array([[80.0, 70.0, 100.0]]), beyond=100)).round(2)
    array([11.2])
    """
    above = relief.heights - beyond
    sums = np.pad(
        np.stack([above, above**2]).cumsum(axis=1).cumsum(axis=2), [(0, 0), (1, 0), (1, 0)]
    )
    places, heights = (stations[:, :2] - relief.corner) / relief.spacing, stations[:, 2] - beyond
    rows = np.column_stack([places, heights, np.zeros(len(heights)) if lift is None else lift])

    def attract(start: int) -> Floats:
        return _attractions(sums, relief.spacing, rows[start : start + _STATIONS_AT_ONCE])

    parts = map_in_threads(attract, range(0, len(rows), _STATIONS_AT_ONCE), threads)
    return slab_effect(stations[:, 2], beyond) + GRAVITY_CONSTANT * np.concatenate(parts)


@kernel
def _attractions(sums: Floats, spacing: Floats, stations: Floats) -> Floats:
    """`stations` has rows of x and y in cells, the height above the prisms' base, and the lift."""
    totals = np.zeros(len(stations))
    for number, station in enumerate(stations):
        x, y = station[0], station[1]
        farthest = max(x, sums.shape[1] - 1 - x, y, sums.shape[2] - 1 - y)
        size = 1.0
        totals[number] = _ring(sums, spacing, station, size)
        while (_REACH + 0.5) * size < farthest:
            size *= 3
            totals[number] += _ring(sums, spacing, station, size)
    return totals


@kernel
def _ring(sums: Floats, spacing: Floats, station: Floats, size: float) -> float:
    """The prisms that are `size` cells wide.

    A wide prism's pull depends on how rough its top is, so it is the mean of two, a standard
    deviation higher and lower.
    """
    x, y, height, lift = station
    half, total = size / 2, 0.0
    for i in range(-_REACH, _REACH + 1):
        for j in range(-_REACH, _REACH + 1):
            if size > 1 and max(abs(i), abs(j)) <= _HOLE:
                continue
            top = _mean(sums[0], x + i * size, y + j * size, half)
            if size == 1:
                top, spread = top + lift * np.exp(-(i * i + j * j) / _MENDED**2), 0.0
            else:
                spread = np.sqrt(max(_mean(sums[1], x + i * size, y + j * size, half) - top**2, 0))
            if top or spread:
                width, length = size * spacing[0], size * spacing[1]
                lower = _face(i, j, width, length, top - spread - height)
                upper = _face(i, j, width, length, top + spread - height) if spread else lower
                total += _face(i, j, width, length, -height) - (lower + upper) / 2
    return total


@kernel
def _face(i: int, j: int, width: float, length: float, up: float) -> float:
    """The alternating sum of the kernel over the corners of a level face."""
    total = 0.0
    for a in (-1, 1):
        for b in (-1, 1):
            east, north = (i + a / 2) * width, (j + b / 2) * length
            total += a * b * kernel_u(east, north, up, np.sqrt(east**2 + north**2 + up**2))
    return total


@kernel
def _mean(sums: Floats, x: float, y: float, half: float) -> float:
    """Over a square, from the running sums of the cells. Outside them the value is zero."""
    north = _summed(sums, x + half, y + half) - _summed(sums, x - half, y + half)
    south = _summed(sums, x + half, y - half) - _summed(sums, x - half, y - half)
    return (north - south) / (2 * half) ** 2


@kernel
def _summed(sums: Floats, x: float, y: float) -> float:
    x, y = min(max(x, 0), len(sums) - 1), min(max(y, 0), sums.shape[1] - 1)
    i, j = min(int(x), len(sums) - 2), min(int(y), sums.shape[1] - 2)
    west = sums[i, j] + (y - j) * (sums[i, j + 1] - sums[i, j])
    east = sums[i + 1, j] + (y - j) * (sums[i + 1, j + 1] - sums[i + 1, j])
    return west + (x - i) * (east - west)
