"""Where the blocks stand, and which models of them are allowed.

A **model** is an array (2, layers, columns). `model[VALUE]` is the jump in density (g/cm³) or
susceptibility (SI) across the top of each block, and `model[DEPTH]` is the depth of that top
below its column's ground (m). A block reaches down through all the layers under it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gravexp.arrays import Floats
from gravexp.physics.grid import Grid

VALUE, DEPTH = 0, 1
_FAR = 1000
"""In lengths of the plan."""


def apart(change: Floats) -> Floats:
    """A change of a model as two changes: of its values alone, and of its depths alone."""
    return np.eye(2)[:, :, None, None] * change


def spread(models: Floats) -> Floats:
    """The RMS distance of some models from their mean, in values and in depths."""
    return np.sqrt(np.var(models - models[0], axis=0).mean(axis=(1, 2)))


@dataclass(frozen=True)
class Layout:
    """Layers of blocks on the columns of a horizontal grid."""

    plan: Grid
    """The columns: along x on a profile, where they are endless across it, or along x and y."""
    ground: Floats
    """The elevation of each column. No station over a column may lie below it."""
    layers: int
    depth_range: tuple[float, float]
    """The least and greatest depth of a top. The least is also the least thickness of a layer."""
    floor: float | None = None
    """The elevation at which all blocks end. Gravity on a profile is infinite without one."""
    open_axes: tuple[int, ...] = ()
    """The axes along which the outermost columns go on far beyond the plan."""

    @property
    def shape(self) -> tuple[int, int, int]:
        """The shape of a model."""
        return 2, self.layers, self.plan.size

    @cached_property
    def walls(self) -> Floats:
        """One row x0, x1, (y0, y1) for each block, layer by layer."""
        bounds = self.plan.bounds().copy()
        for axis in self.open_axes:
            low, high = bounds[:, 2 * axis], bounds[:, 2 * axis + 1]
            reach = _FAR * (high.max() - low.min())
            low[low == low.min()] -= reach
            high[high == high.max()] += reach
        return np.tile(bounds, (self.layers, 1))

    def order_depths(self, depths: Floats) -> Floats:
        """Nearby depths (..., layers, columns) that are within range and in order."""
        least, greatest = self.depth_range
        gaps = least * np.arange(self.layers)[:, None]
        packed = depths - gaps
        pushed_down = np.maximum.accumulate(packed, axis=-2)
        pushed_up = np.flip(np.minimum.accumulate(np.flip(packed, -2), axis=-2), -2)
        return np.clip((pushed_down + pushed_up) / 2, least, greatest - gaps[-1]) + gaps
