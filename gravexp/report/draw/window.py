"""The piece of a section or a map that a panel shows. Everything is drawn in metres."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import FuncFormatter, MaxNLocator

from gravexp.arrays import Floats
from gravexp.physics.grid import Grid
from gravexp.report.language import number, tr, with_unit

_KILOMETRES_FROM = 3000.0


@dataclass(frozen=True)
class Window:
    """Bounds across and up the panel."""

    across: tuple[float, float]
    up: tuple[float, float]

    @classmethod
    def around(cls, *parts: Grid | Floats, margin: float = 0.0) -> "Window":
        """The least window that holds 2D grids and (n, 2) points, and a share more on each side."""
        points = np.vstack([_corners(part) if isinstance(part, Grid) else part for part in parts])
        low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
        longest = max((high - low).max(), 1.0)
        pad = np.maximum(margin * longest, np.where(high > low, 0.0, 0.05 * longest))
        (left, bottom), (right, top) = (low - pad).tolist(), (high + pad).tolist()
        return cls((left, right), (bottom, top))

    @property
    def width(self) -> float:
        return self.across[1] - self.across[0]

    @property
    def height(self) -> float:
        return self.up[1] - self.up[0]

    @property
    def aspect(self) -> float:
        return self.height / self.width

    @property
    def unit(self) -> str:
        """The unit in which its axes are labelled."""
        large = max(self.width, self.height) >= _KILOMETRES_FROM
        far = max(map(abs, (*self.across, *self.up))) >= 1e5  # UTM metres make crowded ticks
        return "km" if large or far else "m"

    def with_sky(self, share: float = 0.035) -> "Window":
        """With a share of its width added above the top, for the marks of stations and holes."""
        sky = share * self.width
        return Window(self.across, (self.up[0], self.up[1] + sky))

    def proportioned(self, least: float, most: float) -> "Window":
        """Deepened or widened until its aspect lies in a range that suits the page."""
        down = max(least * self.width - self.height, 0.0)
        side = max(self.height / most - self.width, 0.0) / 2
        (left, right), (bottom, top) = self.across, self.up
        return Window((left - side, right + side), (bottom - down, top))


def frame_section(axes: Axes, window: Window, across: str | None = None) -> None:
    """Show `window` at true scale, with distance (or `across`) against elevation."""
    _frame(axes, window, across or tr("Distance", "Расстояние"), tr("Elevation", "Высота"))


def frame_map(axes: Axes, window: Window) -> None:
    """Show `window` at true scale, with east to the right and north up."""
    _frame(axes, window, *map_axis_names())


def map_axis_names() -> tuple[str, str]:
    return tr("Easting", "Восток"), tr("Northing", "Север")


def label_lengths(axis: Axis, name: str, unit: str, longest: float = 0.0) -> None:
    """Label an axis whose data are metres in `unit`, m or km.

    `longest` is its largest coordinate, if that may have so many digits that ticks would collide.
    """
    metres = 1000.0 if unit == "km" else 1.0
    crowded = isinstance(axis, XAxis) and longest / metres >= (1e4 if unit == "m" else 300)
    axis.set_major_locator(MaxNLocator(3 if crowded else "auto", steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value / metres, 6), 9)))
    axis.set_label_text(with_unit(name, unit))


def _frame(axes: Axes, window: Window, across: str, up: str) -> None:
    axes.set(xlim=window.across, ylim=window.up)
    axes.set_box_aspect(window.aspect)
    axes.spines[:].set_visible(True)
    label_lengths(axes.xaxis, across, window.unit, max(map(abs, window.across)))
    label_lengths(axes.yaxis, up, window.unit)


def _corners(grid: Grid) -> Floats:
    return np.array([grid.edges(0)[[0, -1]], grid.edges(1)[[0, -1]]]).T
