"""The two grids of a run: a coarse one to sample shapes on, and a fine one to cut them on.

A shape is smooth and fills cells in part, so a few hundred cells give its field well. Supports hold
whole cells, and need more.
"""

from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats
from gravexp.physics.grid import Grid

_BODY_CELLS = {2: 280, 3: 400}
_MOST_CELLS = {2: 8_000, 3: 30_000}
_MOST_DETAIL = {2: 4, 3: 2}
"""How many times more cells a body gets if the stations can see single ones."""
_FLATTEST, _LEAST_SHARE = 8.0, 0.2
_DRIFT = 2.0
"""By what factor the bodies' count of cells may miss its aim before the grid is laid anew."""


class Proportions(NamedTuple):
    """What the cells must resolve."""

    sizes: Floats
    """Of each body."""
    sides: Floats
    """Of the largest."""
    detail: float = np.inf
    """The least length that the stations can make out on a body."""


def proportions_of(outlines: Floats, sizes: Floats, stations: Floats) -> Proportions:
    """Of the typical draw, from `outlines` (n, b, points, axes) and `sizes` (n, b)."""
    from scipy.spatial import KDTree

    sides = np.median(np.ptp(outlines, axis=2), axis=0)
    tree = KDTree(np.unique(stations, axis=0))
    some = outlines[:: max(len(outlines) // 20, 1)]
    cover = np.median(tree.query(some)[0].min(axis=(1, 2)))
    spacing = tree.query(tree.data, 2)[0][:, 1].mean()
    detail = float(max(cover, 1.5 * spacing))
    return Proportions(np.median(sizes, axis=0), sides[sides.prod(axis=1).argmax()], detail)


def working_grid(limits: Floats, bodies: Proportions, finest: Floats) -> Grid:
    """Within `limits`. Cells follow the body's shape half way, and are no smaller than `finest`."""
    lengths, axes, sizes = np.ptp(limits, axis=1), len(limits), bodies.sizes
    aspect = np.sqrt(bodies.sides / bodies.sides.max()).clip(1 / _FLATTEST)
    measure = min(sizes.max(), sizes.min() / _LEAST_SHARE) / _BODY_CELLS[axes]
    measure = np.clip(bodies.detail**axes * aspect.prod(), measure / _MOST_DETAIL[axes], measure)
    measure = max(measure, lengths.prod() / _MOST_CELLS[axes])
    cell = np.maximum(aspect * (measure / aspect.prod()) ** (1 / axes), finest)
    shape = np.rint(lengths / cell).clip(1).astype(int)
    return Grid(
        tuple(limits[:, 0].tolist()), tuple((lengths / shape).tolist()), tuple(shape.tolist())
    )


def will_do(grid: Grid, better: Grid, needed: Floats) -> bool:
    """Whether a grid holds the box `needed` as well as a better one does, in cells like its own."""
    own, wanted = grid.limits, better.limits
    needed = needed.clip(wanted[:, :1], wanted[:, 1:])
    excess = np.maximum(own[:, 0] - needed[:, 0], needed[:, 1] - own[:, 1])
    ratio = grid.cell_measure / better.cell_measure
    return bool((excess < grid.spacing).all()) and 1 / _DRIFT < ratio < _DRIFT


def box_around(outlines: Floats, left_out: float, margin: float) -> Floats:
    """(axes, 2): around `outlines` (n, b, points, axes), but for a share of them at each side.

    The margin is a share of its length.
    """
    low = np.quantile(outlines.min(axis=(1, 2)), left_out, axis=0)
    high = np.quantile(outlines.max(axis=(1, 2)), 1 - left_out, axis=0)
    return np.column_stack([low, high]) + np.outer(high - low, [-margin, margin])
