"""From the field of one source to a matrix: for a grid of cells, or for separate prisms.

The field of a prism is an alternating sum over its corners. Neighbouring cells share corners, so
a grid needs one evaluation for each node rather than eight for each cell.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from gravexp.arrays import Floats, Ints
from gravexp.errors import InputError
from gravexp.physics.grid import Grid
from gravexp.threads import map_in_threads

Field = Callable[[list[Floats]], Floats]
"""Takes, for each axis, the (walls, s) offsets of rising walls from s stations. Gives the field
of each cell between those walls, with the stations on the last axis."""
Strike = tuple[float, float] | None

_STATIONS_AT_ONCE = 16  # a cache line of each float32 row
_PAIRS_AT_ONCE = 1 << 16


def grid_matrix(
    field: Field, grid: Grid, stations: Floats, dtype: DTypeLike = np.float64, threads: int = 1
) -> Floats:
    """The (cells, stations) matrix of a field. It is filled in place, a few columns at a time."""
    stations = _checked(stations, grid.ndim)
    matrix = np.empty((*grid.shape, len(stations)), dtype)
    width = max(_STATIONS_AT_ONCE, min(32, (1 << 21) // grid.size), _PAIRS_AT_ONCE // grid.size)

    def evaluate(start: int) -> None:
        block = stations[start : start + width].T
        offsets = [grid.edges(axis)[:, None] - block[axis] for axis in range(grid.ndim)]
        matrix[..., start : start + width] = field(offsets)

    steps = _whole_steps(grid, stations)
    if steps is None:
        map_in_threads(evaluate, range(0, len(stations), width), threads)
    else:
        _fill_by_translation(matrix, field, grid, stations[0], steps, threads)
    return matrix.reshape(grid.size, -1)


def prism_matrix(field: Field, bounds: Floats, stations: Floats) -> Floats:
    """The (prisms, stations) matrix of a field, for rows x0, x1, (y0, y1,) z0, z1 in metres."""
    walls = np.asarray(bounds, dtype=float).reshape(len(bounds), np.shape(bounds)[1] // 2, 2)
    stations = _checked(stations, walls.shape[1])
    matrix = np.empty((len(walls), len(stations)))
    height = max(1, _PAIRS_AT_ONCE // max(len(stations), 1))
    for start in range(0, len(walls), height):
        rows = slice(start, start + height)
        offsets = walls[rows].transpose(1, 2, 0)[..., None] - stations.T[:, None, None]
        values = field([axis.reshape(2, -1) for axis in offsets])
        matrix[rows] = values.reshape(matrix[rows].shape)
    return matrix


def with_strike(field: Field, strike: Strike) -> Field:
    """Make a 3D field serve a profile at y = 0, whose cells all run from y0 to y1."""
    if strike is None:
        return field

    def section(offsets: list[Floats]) -> Floats:
        if len(offsets) != 2 or not -np.inf < strike[0] < strike[1] < np.inf:
            raise InputError(f"strike {strike} must be a finite rising range, under a profile")
        x, z = offsets
        y = np.repeat(np.array(strike, dtype=float)[:, None], x.shape[1], axis=1)
        return field([x, y, z])[:, 0]

    return section


def between_corners(corners: Floats) -> Floats:
    """The alternating sum over each 2D cell's corners, which are indexed [x, z, station]."""
    return np.diff(np.diff(corners, axis=0), axis=1)


def _checked(stations: Floats, axes: int) -> Floats:
    stations = np.asarray(stations, dtype=float)
    if stations.ndim != 2 or stations.shape[1] != axes or not np.isfinite(stations).all():
        raise InputError(f"stations must be rows of {axes} finite coordinates, like the cells")
    return stations


def _whole_steps(grid: Grid, stations: Floats) -> Ints | None:
    """How many cells each station is from the first, if all are whole numbers and not far."""
    steps = (stations - stations[:1]) / grid.spacing
    if len(steps) < 2 or np.abs(steps - np.rint(steps)).max() > 1e-12:
        return None
    widened = np.prod(grid.shape + np.ptp(steps, axis=0))
    return np.rint(steps).astype(int) if widened <= grid.size * min(len(steps) / 4, 16) else None


def _fill_by_translation(
    matrix: Floats, field: Field, grid: Grid, station: Floats, steps: Ints, threads: int
) -> None:
    """For stations that all see one wider grid, each through its own window."""
    first, last = steps.min(axis=0), steps.max(axis=0)
    offsets = [
        grid.origin[axis] - station[axis] + step * np.arange(-last[axis], count - first[axis] + 1)
        for axis, (step, count) in enumerate(zip(grid.spacing, grid.shape, strict=True))
    ]
    wide = np.ascontiguousarray(field([walls[:, None] for walls in offsets])[..., 0], matrix.dtype)
    corners = np.ravel_multi_index(tuple((last - steps).T), wide.shape)
    column = np.arange(grid.shape[-1])[:, None] + corners
    starts = np.ravel_multi_index(tuple(np.indices((*grid.shape[:-1], 1))), wide.shape).ravel()
    columns = matrix.reshape(len(starts), *column.shape)

    def gather(numbers: Ints) -> None:
        for number in numbers:  # "clip" spares a buffer
            wide.ravel()[starts[number] :].take(column, out=columns[number], mode="clip")

    shares = threads if matrix.size > _PAIRS_AT_ONCE else 1
    map_in_threads(gather, np.array_split(np.arange(len(starts)), shares), shares)
