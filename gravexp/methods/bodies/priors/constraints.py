"""A body's priors in terms of cells, each under the key that set it."""

import math
from dataclasses import dataclass, field

import numpy as np

from gravexp.arrays import Mask
from gravexp.bodies.problem import ANY, Range


@dataclass
class Constraints:
    """Masks have one entry for each cell. The keys let a contradiction be named."""

    key: str
    cells: int
    bans: dict[str, Mask] = field(default_factory=dict)
    """Cells that the body must not hold."""
    needs: dict[str, Mask] = field(default_factory=dict)
    """Cells that it must hold."""
    meets: dict[str, Mask] = field(default_factory=dict)
    """Regions of which it must hold a cell."""
    sizes: dict[str, Range] = field(default_factory=dict)
    """Bounds on its number of cells."""
    extents: dict[int, tuple[str, Range]] = field(default_factory=dict)
    """By axis, bounds on the number of cells that it spans."""

    @property
    def allowed(self) -> Mask:
        return ~self._union(self.bans)

    @property
    def required(self) -> Mask:
        return self._union(self.needs)

    @property
    def size(self) -> Range:
        lows, highs = zip(ANY, *self.sizes.values(), strict=True)
        return max(lows), min(highs)

    def banning(self, cells: Mask) -> list[str]:
        """The keys that ban any of these cells."""
        return [key for key, banned in self.bans.items() if (banned & cells).any()]

    def _union(self, masks: dict[str, Mask]) -> Mask:
        return np.any([np.zeros(self.cells, bool), *masks.values()], axis=0)


def whole_cells(limits: Range, unit: float) -> Range:
    """The counts of cells whose measure is within the limits; the nearest, if none is."""
    low, high = math.ceil(limits[0] / unit - 1e-9), math.floor(limits[1] / unit + 1e-9)
    if low > high:
        low = high = round(sum(limits) / 2 / unit)
    return low, high
