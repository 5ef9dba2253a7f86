"""The regular grid of cells that bodies are built from."""

import math
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats


@dataclass(frozen=True)
class Grid:
    """Equal rectangular cells on the axes (x, z) or (x, y, z), in metres with z up.

    Cells are numbered in C order, so `values.reshape(grid.shape)` is indexed `[x, (y,) z]`
    with z rising. `origin` is the lowest corner.
    """

    origin: tuple[float, ...]
    spacing: tuple[float, ...]
    shape: tuple[int, ...]

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def cell_measure(self) -> float:
        """The area (m²) or volume (m³) of one cell."""
        return math.prod(self.spacing)

    @property
    def limits(self) -> Floats:
        """(axes, 2): its first and last wall along each axis."""
        return np.array([self.edges(axis)[[0, -1]] for axis in range(self.ndim)])

    def edges(self, axis: int) -> Floats:
        """The coordinates of the cell walls along one axis, rising."""
        return self.origin[axis] + self.spacing[axis] * np.arange(self.shape[axis] + 1.0)

    def centres(self) -> Floats:
        """One row x, (y,) z for each cell."""
        return np.asarray(self.origin) + (self._indices() + 0.5) * self.spacing

    def bounds(self) -> Floats:
        """One row x0, x1, (y0, y1,) z0, z1 for each cell."""
        walls = self._indices()[:, :, None] + np.array([0.0, 1.0])
        origin, spacing = np.array(self.origin)[:, None], np.array(self.spacing)[:, None]
        return (origin + walls * spacing).reshape(self.size, -1)

    def to_array(self) -> Floats:
        """The rows origin, spacing and shape: the form in which a grid is stored."""
        return np.array([self.origin, self.spacing, self.shape], dtype=float)

    @classmethod
    def from_array(cls, rows: Floats) -> "Grid":
        """Undo `to_array`."""
        origin, spacing, shape = rows.tolist()
        return cls(tuple(origin), tuple(spacing), tuple(int(count) for count in shape))

    def _indices(self) -> Floats:
        return np.indices(self.shape, dtype=float).reshape(self.ndim, -1).T
