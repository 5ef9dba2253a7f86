"""The ground surface over a grid: one elevation for each column of cells, in C order."""

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.physics.grid import Grid


def column_centres(grid: Grid) -> Floats:
    """One row x, (y) for each column."""
    return grid.centres()[:: grid.shape[-1], :-1]


def elevation_at(places: Floats, points: Floats) -> Floats:
    """The ground at rows x, (y), from scattered rows x, (y,) z.

    It is linear between the points, and level with the nearest one beyond them.
    """
    known, heights = points[:, :-1], points[:, -1]
    if np.ptp(heights) == 0:
        return np.full(len(places), heights[0])
    if known.shape[1] == 1:
        order = np.argsort(known[:, 0], kind="stable")
        return np.interp(places[:, 0], known[order, 0], heights[order])
    from scipy.interpolate import griddata
    from scipy.spatial import QhullError

    middle = known.mean(axis=0)  # triangulation loses digits at UTM coordinates
    nearest = griddata(known - middle, heights, places - middle, "nearest")
    try:
        linear = griddata(known - middle, heights, places - middle, "linear")
    except QhullError:  # the points lie on one line
        return nearest
    return np.where(np.isnan(linear), nearest, linear)


def ground_elevation(grid: Grid, points: Floats) -> Floats:
    """The ground over each column, from scattered rows x, (y,) z."""
    return elevation_at(column_centres(grid), points)


def cell_depths(grid: Grid, ground: Floats) -> Floats:
    """The depth of each cell's centre below the ground, in metres; negative in the air."""
    return (ground[:, None] - (grid.edges(-1)[:-1] + grid.spacing[-1] / 2)).ravel()


def below_ground(grid: Grid, ground: Floats) -> Mask:
    """The cells whose centres are in the rock."""
    return cell_depths(grid, ground) > 0
