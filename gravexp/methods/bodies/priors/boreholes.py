"""What drilled holes say of the cells that they pass through."""

from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.constraints import Constraints
from gravexp.methods.bodies.settings.priors import Borehole
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.shared.wording import exact, place_text
from gravexp.physics.holes import cross_cells, desurvey

_CHORD = 10.0
"""In metres: a curved hole is followed in straight steps of at most this length."""
_CLIPPED = 0.3
"""A hole says nothing of a cell whose corner it cuts by less than this share of its least side."""
_TRACE = 1e-6
"""In metres: less than this is rounding."""


def add_borehole(
    key: str, hole: Borehole, space: Space, bodies: Sequence[Constraints], target: int | None
) -> None:
    """Give the `target` body the cells that the hole hit, and ban all from those that it missed.

    A cell that holds a contact goes to the side that has more of its drilled length, though the
    thinnest hit keeps one cell.
    """
    position = position_of(key, hole, space.grid.ndim)
    cells, hits, misses = _logged_lengths(hole, space)
    held = hits.sum(axis=0) >= misses.clip(_TRACE)
    for interval, lengths in zip(hole.hit, hits, strict=True):
        if not lengths.any():
            raise InputError(
                f"{key}: its hit at {place_text(position)}, {exact(interval)} m down, is outside "
                "the grid. Give the position in metres, or widen the grid."
            )
        held[lengths.argmax()] = True
    if target is not None:
        bodies[target].needs[key] = _mask(cells[held], space)
    for rules in bodies:
        rules.bans[key] = _mask(cells[(misses > _TRACE) & ~held], space)


def add_logged_holes(
    key: str,
    holes: Sequence[tuple[Borehole, int | None]],
    space: Space,
    bodies: Sequence[Constraints],
) -> None:
    """As `add_borehole`, for all the holes of a campaign, each with the body that it hit.

    Such holes are often closer than a cell, and their logs finer. So a cell goes to the rock that
    has most of its length in all of them, though each hole that hit a body keeps one cell of it.
    """
    lengths = np.zeros((len(bodies) + 1, space.grid.size))  # the host's row is the last
    best = []
    for hole, target in holes:
        cells, hits, misses = _logged_lengths(hole, space)
        lengths[-1, cells] += misses
        if hits.any():
            lengths[target, cells] += hits.sum(axis=0)
            best.append((cells[hits.sum(axis=0).argmax()], target))
    owners = np.where(lengths.max(axis=0) > _TRACE, lengths.argmax(axis=0), -1)
    for cell, target in best:
        owners[cell] = target
    for number, rules in enumerate(bodies):
        rules.bans[key] = owners == len(bodies)
        if (owners == number).any():
            rules.needs[key] = owners == number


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


def points_of(hole: Borehole, collar: float, depths: Sequence[float] | Floats) -> Floats:
    """Rows x, (y,) z at some depths along a hole whose collar has that elevation."""
    offsets = desurvey(np.array(hole.bearings), np.array(depths, dtype=float))
    return np.array([*hole.position, collar]) + (offsets[:, ::2] if hole.y is None else offsets)


def hit_points(hole: Borehole, collar: float) -> Floats:
    """Rows x, (y,) z of where each hit starts and ends, in order down the hole."""
    return points_of(hole, collar, np.sort(np.ravel(hole.hit)))


def cells_along(hole: Borehole, space: Space, length: float) -> tuple[Ints, Floats, Floats]:
    """The cells that so much of a hole passes through, and its depths of entry and exit."""
    curved = min(hole.bearings[-1][0], length)
    depths = np.unique(np.r_[np.arange(0, curved, _CHORD), curved, length])
    points, steps = points_of(hole, collar_of(hole, space), depths), np.diff(depths)
    headings = np.diff(points, axis=0) / steps[:, None]
    leg, cells, entry, exit_ = cross_cells(
        space.grid, points[:-1], headings, steps, space.underground
    )
    return cells, depths[leg] + entry, depths[leg] + exit_


def _logged_lengths(hole: Borehole, space: Space) -> tuple[Ints, Floats, Floats]:
    """The cells of a hole, (hits, cells) lengths of each hit in them, and the lengths of misses."""
    intervals, side = np.array(hole.hit + hole.miss), min(space.grid.spacing)
    crossed, entry, exit_ = cells_along(hole, space, intervals.max() + side)
    cells, place = np.unique(crossed, return_inverse=True)
    overlaps = (np.minimum(intervals[:, 1:], exit_) - np.maximum(intervals[:, :1], entry)).clip(0)
    lengths = np.array([np.bincount(place, row, len(cells)) for row in overlaps], dtype=float)
    is_clipped = np.bincount(place, exit_ - entry, len(cells)) < _CLIPPED * side
    hits, misses = lengths[: len(hole.hit)], lengths[len(hole.hit) :].sum(axis=0)
    # A hit that lies wholly in such corners must keep them.
    hits[np.outer(hits[:, ~is_clipped].any(axis=1), is_clipped)] = 0
    return cells, hits, misses * ~is_clipped


def _mask(cells: Ints, space: Space) -> Mask:
    return np.bincount(cells, minlength=space.grid.size) > 0
