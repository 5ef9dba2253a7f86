"""Vertical sections through an inversion: the whole of a profile, or a slice of a 3D grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from gravexp.arrays import Floats, Mask
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.physics.grid import Grid
from gravexp.report.draw.cells import plane_of
from gravexp.report.draw.surface import draw_ground
from gravexp.report.draw.window import Window, frame_section, map_axis_names
from gravexp.report.language import quantity
from gravexp.report.style import current_style


@dataclass(frozen=True)
class Cut:
    """The section along axis `along`; in 3D, through cells number `index` of the other axis."""

    inversion: Inversion
    along: int = 0
    index: int = 0

    @classmethod
    def through(cls, inversion: Inversion, weights: Floats | Mask, along: int = 0) -> "Cut":
        """The section that holds the most of `weights`, one for each cell."""
        if inversion.is_profile:
            return cls(inversion)
        totals = np.reshape(weights, inversion.grid.shape).sum(axis=(along, 2))
        best = np.flatnonzero(totals >= 0.98 * totals.max())  # a box has many equal sections
        return cls(inversion, along, int(best[len(best) // 2]))

    @property
    def grid(self) -> Grid:
        return plane_of(self.inversion.grid, self.along, -1)

    @property
    def position(self) -> float:
        """The coordinate at which it cuts a 3D grid."""
        return float(self.inversion.grid.edges(1 - self.along)[self.index : self.index + 2].mean())

    @property
    def place(self) -> str:
        """Such as `y = 850 m`; nothing for a profile."""
        if self.inversion.is_profile:
            return ""
        return f"{'yx'[self.along]} = {quantity(self.position, 'm')}"

    @property
    def ground(self) -> Floats:
        return self._slice(self.inversion.arrays["ground"].reshape(self.inversion.grid.shape[:-1]))

    def take(self, values: NDArray[Any]) -> NDArray[Any]:
        """Of one value for each cell of the inversion, those of this section."""
        return self._slice(values.reshape(self.inversion.grid.shape))

    def holes(self, table: str) -> pd.DataFrame:
        """The holes of a table that run along the section, projected onto it as `x`."""
        holes, along, across = self.inversion.holes(table), "xy"[self.along], "yx"[self.along]
        if holes.empty:
            return holes
        if not self.inversion.is_profile:
            offsets = holes[[across, f"bottom_{across}"]] - self.position
            farthest = (
                offsets.abs().max(axis=1).groupby(holes["name" if "name" in holes else "rank"])
            )
            holes = holes[farthest.transform("max") <= self.inversion.grid.spacing[1 - self.along]]
        return holes.assign(
            x=holes[along], top_x=holes[f"top_{along}"], bottom_x=holes[f"bottom_{along}"]
        )

    def window(self, across: tuple[float, float] | None = None) -> Window:
        """From the ground to the grid's bottom; across the grid and a profile's stations."""
        parts = [np.column_stack([self.grid.edges(0)[1:], self.ground])]
        if self.inversion.is_profile:
            parts.append(self.inversion.arrays["stations"])
        whole = Window.around(self.grid, *parts)
        wide = self.inversion.is_profile and not current_style().narrow
        return Window(across or whole.across, whole.up).with_sky(0.036 if wide else 0.09)

    def frame(self, axes: Axes, window: Window) -> None:
        """Draw the ground, and set the panel to true scale."""
        draw_ground(axes, self.grid, self.ground)
        name = None if self.inversion.is_profile else map_axis_names()[self.along]
        frame_section(axes, window, name)

    def _slice(self, values: NDArray[Any]) -> NDArray[Any]:
        return values if self.inversion.is_profile else values.take(self.index, 1 - self.along)


def extent_of(grid: Grid, mask: Mask, axis: int, margin: float = 0.15) -> tuple[float, float]:
    """The range that a set of cells covers along an axis, with a margin, within the grid."""
    edges = grid.edges(axis)
    others = tuple(other for other in range(grid.ndim) if other != axis)
    held = np.flatnonzero(mask.reshape(grid.shape).any(axis=others))
    if not len(held):
        return edges[0], edges[-1]
    low, high = edges[held[0]], edges[held[-1] + 1]
    pad = max(margin * (high - low), 2 * grid.spacing[axis])
    return max(low - pad, edges[0]), min(high + pad, edges[-1])
