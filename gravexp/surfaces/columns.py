"""The vertical columns of rock over which the field of a surface is summed."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from gravexp.arrays import Floats, Ints, Mask

_COLUMNS = {1: (160, 320), 2: (24, 48)}
"""The least and most columns along a profile, and along the longer side of a map."""
_GROWTH = 1.3
_REACH = 4.0
"""How far the columns go past each side of the survey, in lengths of the survey."""


@dataclass(frozen=True)
class Columns:
    """A tensor mesh on x (a profile) or on x and y (a map), numbered in C order, in metres.

    Equal columns cover the `window`; beyond it they widen, out to where relief stops mattering.
    """

    edges: tuple[Floats, ...]
    window: Floats
    """One row low, high for each axis."""

    @classmethod
    def over(cls, window: Floats, size: float) -> "Columns":
        """Columns about `size` wide, with centres on the window's edges."""
        reach = _REACH * float(np.ptp(window, axis=1).max())
        return cls(tuple(_axis_edges(low, high, size, reach) for low, high in window), window)

    @cached_property
    def bounds(self) -> Floats:
        """One row x0, x1 (, y0, y1) for each column."""
        lows = lattice([edges[:-1] for edges in self.edges])
        highs = lattice([edges[1:] for edges in self.edges])
        return np.stack([lows, highs], axis=2).reshape(len(lows), -1)

    @cached_property
    def centres(self) -> Floats:
        """One row x (, y) for each column."""
        return (self.bounds[:, ::2] + self.bounds[:, 1::2]) / 2

    @cached_property
    def inside(self) -> Mask:
        """Which columns meet the window."""
        low, high = self.window.T
        return ((self.bounds[:, 1::2] > low) & (self.bounds[:, ::2] < high)).all(axis=1)

    def holding(self, places: Floats) -> Ints:
        """The column under each row x (, y)."""
        pairs = zip(self.edges, places.T, strict=True)
        indices = [np.searchsorted(edges, along) - 1 for edges, along in pairs]
        return np.ravel_multi_index(indices, [len(edges) - 1 for edges in self.edges])

    @property
    def window_axes(self) -> list[Floats]:
        """The centres of the columns that meet the window, along each axis."""
        return [np.unique(along) for along in self.centres[self.inside].T]

    @property
    def window_measure(self) -> float:
        """The width (m) or area (m²) of one column in the window."""
        first = self.bounds[self.inside][0]
        return float(np.prod(first[1::2] - first[::2]))


def column_size(positions: Floats, window: Floats) -> float:
    """A width for the columns, such that evenly spaced stations stand over their centres."""
    length = float(np.ptp(window, axis=1).max())
    fewest, most = _COLUMNS[len(window)]
    spacing = typical_spacing(positions, window)
    return max(spacing / math.ceil(spacing * fewest / length - 1e-9), length / most)


def typical_spacing(points: Floats, window: Floats) -> float:
    """The typical distance from a point to the next; for a lone point, a share of the window."""
    distinct = np.unique(points, axis=0)
    if len(distinct) == 1:
        return float(np.ptp(window, axis=1).max()) / 5
    return float(np.median(KDTree(distinct).query(distinct, k=2)[0][:, 1]))


def lattice(axes: list[Floats]) -> Floats:
    """One row for each combination of coordinates, in C order."""
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def _axis_edges(low: float, high: float, size: float, reach: float) -> Floats:
    steps = max(1, round((high - low) / size))
    step = (high - low) / steps
    core = low + step * (np.arange(-1, steps + 3) - 0.5)
    count = np.ceil(np.log1p(reach / step * (_GROWTH - 1)) / np.log(_GROWTH))
    padding = np.cumsum(step * _GROWTH ** np.arange(1, count + 1))
    return np.concatenate([core[0] - padding[::-1], core, core[-1] + padding])
