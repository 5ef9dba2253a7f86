"""What a borehole says of the cells that it passes through."""

from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.constraints import Constraints
from gravexp.methods.bodies.settings.priors import Borehole
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.shared.wording import exact


def add_borehole(
    key: str, hole: Borehole, space: Space, bodies: Sequence[Constraints], target: int | None
) -> None:
    """Give the `target` body the cells that the hole hit, and ban all from those that it missed.

    A cell that holds a contact goes to the side that has more of its drilled length, though the
    thinnest hit keeps one cell.
    """
    grid, position = space.grid, position_of(key, hole, space.grid.ndim)
    in_column = space.column_at(position) & space.underground
    depth = collar_of(hole, space) - grid.centres()[:, -1]
    hits = _lengths(hole.hit, depth, grid.spacing[-1]) * in_column
    misses = _lengths(hole.miss, depth, grid.spacing[-1]) * in_column
    held = hits.sum(axis=0) >= misses.sum(axis=0).clip(1e-6 * grid.spacing[-1])
    for interval, lengths in zip(hole.hit, hits, strict=True):
        if not lengths.any():
            raise InputError(
                f"{key}: its hit at {exact(position)}, {exact(interval)} m down, is outside the "
                "grid. Give the position in metres, or widen the grid."
            )
        held[lengths.argmax()] = True
    if target is not None:
        bodies[target].needs[key] = held
    for rules in bodies:
        rules.bans[key] = (misses.sum(axis=0) > 1e-6 * grid.spacing[-1]) & ~held


def position_of(key: str, hole: Borehole, axes: int) -> tuple[float, ...]:
    if axes == 3 and hole.y is None:
        raise InputError(f"{key}.y: the survey is a map, so a hole needs x and y.")
    if axes == 2 and hole.y is not None:
        raise InputError(
            f"{key}.y: the survey is a profile, so give only x, the distance along it."
        )
    return hole.position


def collar_of(hole: Borehole, space: Space) -> float:
    """Its elevation. By default that of the ground over its column, from which depths count."""
    if hole.collar is not None:
        return hole.collar
    return space.ground_at(hole.position)


def _lengths(intervals: Sequence[tuple[float, float]], depth: Floats, height: float) -> Floats:
    """(intervals, cells): how much of each interval is level with each cell."""
    tops, bottoms = np.reshape(intervals, (-1, 2)).T[:, :, None]
    return (np.minimum(bottoms, depth + height / 2) - np.maximum(tops, depth - height / 2)).clip(0)
