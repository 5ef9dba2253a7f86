"""Values and sets of cells on a 2D grid: a profile's section, or a plane of a 3D grid."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from gravexp.arrays import Floats, Mask
from gravexp.physics.grid import Grid
from gravexp.report.figures import BLUE, INK, ORANGE, PALE, PROBABILITY
from gravexp.report.language import tr


def plane_of(grid: Grid, across: int, up: int) -> Grid:
    """The 2D grid that two axes of a 3D grid span."""
    return Grid.from_array(grid.to_array()[:, [across, up]])


def shade_cells(axes: Axes, grid: Grid, values: Floats | Mask, **colours: Any) -> ScalarMappable:
    """Colour each cell by its value, a probability unless `cmap`, `vmin` and `vmax` say otherwise.

    NaN is left blank. Returns the scale, for `add_colour_bar`.
    """
    colours = colours or {"cmap": PROBABILITY, "vmin": 0, "vmax": 1}
    scale = ScalarMappable(Normalize(colours.get("vmin"), colours.get("vmax")), colours.get("cmap"))
    rgba = scale.to_rgba(np.ma.masked_invalid(np.ravel(values).astype(float)))
    inked = (rgba[:, 3] > 0) & (rgba[:, :3] < 1).any(axis=1)
    shades, shade_of = np.unique(rgba[inked], axis=0, return_inverse=True)
    squares = grid.bounds()[inked][:, [[0, 2], [1, 2], [1, 3], [0, 3]]]
    # One vector path for each colour is sharper than an image, and far quicker to save. Its
    # thin edge closes the seams that PDF viewers show between cells.
    paths = [Path.make_compound_path_from_polys(squares[shade_of == k]) for k in range(len(shades))]
    cells = PathCollection(paths, facecolors=shades, edgecolors=shades, linewidths=0.15, zorder=0)
    axes.add_collection(cells)
    return scale


def fill_cells(axes: Axes, grid: Grid, mask: Mask, colour: str, label: str | None = None) -> None:
    """Paint a set of cells in one colour."""
    if not mask.any():
        return
    region = Path.make_compound_path(*(Path(loop, closed=True) for loop in outlines(grid, mask)))
    axes.add_patch(PathPatch(region, facecolor=colour, linewidth=0, zorder=0, label=label))


def outline_cells(axes: Axes, grid: Grid, mask: Mask, **line: Any) -> None:
    """Trace the edge of a set of cells; `line` is as for `Axes.plot`."""
    loops = [np.vstack([loop, [np.nan, np.nan]]) for loop in outlines(grid, mask)]
    if loops:
        line.setdefault("color", INK)
        axes.plot(*np.vstack(loops).T, solid_joinstyle="miter", **line)


def outlines(grid: Grid, mask: Mask) -> list[Floats]:
    """The closed loops of cell corners that bound a set of cells, each with the set on its left."""
    inside = np.pad(np.reshape(mask, grid.shape).astype(bool), 1)
    following: dict[tuple[int, int], list[tuple[int, int]]] = {}
    corners = ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
    for side, neighbour in enumerate(((0, -1), (1, 0), (0, 1), (-1, 0))):
        exposed = inside & ~np.roll(inside, np.negative(neighbour), axis=(0, 1))
        for cell in np.argwhere(exposed) - 1:
            start, end = (cell + corners[side]).tolist(), (cell + corners[side + 1]).tolist()
            following.setdefault(tuple(start), []).append(tuple(end))
    loops = []
    for start in following:
        loop = [start]
        while following[loop[-1]]:
            loop.append(following[loop[-1]].pop())
        if len(loop) > 1:
            loops.append(np.array(grid.origin) + np.array(loop) * grid.spacing)
    return loops


def draw_pick(axes: Axes, grid: Grid, pick: Mask, truth: Mask | None = None) -> None:
    """A chosen support; against a truth, its reliable and false parts and what it lost."""
    if truth is None:
        fill_cells(axes, grid, pick, BLUE)
        return
    fill_cells(axes, grid, pick & truth, BLUE, tr("Reliable", "Достоверная часть"))
    fill_cells(axes, grid, pick & ~truth, ORANGE, tr("False", "Ложная часть"))
    fill_cells(axes, grid, truth & ~pick, PALE, tr("Lost", "Потерянная часть"))
    outline_cells(axes, grid, truth, linewidth=0.8, label=tr("True body", "Истинное тело"))
