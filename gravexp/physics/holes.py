"""The path of a drill hole, and the cells that it passes through.

Lengths are in metres and angles in degrees. Azimuth runs clockwise from +y, and dip is below the
horizontal. Under a profile, which runs along +x, a path is projected onto the section.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravexp.arrays import Floats, Ints, Mask
from gravexp.jit import kernel
from gravexp.physics.grid import Grid

_GRAZE = 1e-7
"""In metres: a line that is in a cell for less only touches its edge."""


def heading(azimuth: ArrayLike, dip: ArrayLike) -> Floats:
    """Unit vectors x, y, z down a hole, on the last axis."""
    azimuth, dip = np.radians(np.broadcast_arrays(azimuth, dip))
    parts = [np.cos(dip) * np.sin(azimuth), np.cos(dip) * np.cos(azimuth), -np.sin(dip)]
    return np.stack(parts, axis=-1).round(15)  # so that a vertical hole stays in its column


def desurvey(survey: Floats, depths: Floats) -> Floats:
    """Rows x, y, z from the collar at some depths along a hole, by minimum curvature.

    `survey` has rows of rising depth, azimuth and dip. The hole is straight before the first and
    after the last.

    >>> desurvey(np.array([[0, 90, 90], [50 * np.pi, 90, 0]]), np.array([50 * np.pi])).round(6)
    array([[ 100.,    0., -100.]])
    """
    stations = np.r_[0, survey[:, 0], max(survey[-1, 0], depths.max(initial=0)) + 1]
    headings = np.pad(heading(survey[:, 1], survey[:, 2]), [(1, 1), (0, 0)], mode="edge")
    lengths = np.diff(stations)
    legs = _arcs(headings[:-1], headings[1:], lengths, np.ones(len(lengths)))
    leg = np.searchsorted(stations, depths, side="right") - 1
    share = (depths - stations[leg]) / lengths[leg]
    starts = legs.cumsum(axis=0) - legs
    return starts[leg] + _arcs(headings[leg], headings[leg + 1], lengths[leg], share)


def _arcs(first: Floats, last: Floats, length: Floats, share: Floats) -> Floats:
    """The displacement along a share of each circular arc that turns from `first` to `last`."""
    cosine = np.sum(first * last, axis=1, keepdims=True)
    inward = last - cosine * first
    sine = np.linalg.norm(inward, axis=1, keepdims=True)
    turn = np.arctan2(sine, cosine) * share[:, None]
    ahead, aside = np.sinc(turn / np.pi), np.sin(turn / 2) * np.sinc(turn / (2 * np.pi))
    return (length * share)[:, None] * (ahead * first + aside * inward / sine.clip(1e-12))


class Crossings(NamedTuple):
    """One record for each line and each cell that it passes through, in order along the line."""

    line: Ints
    cell: Ints
    entry: Floats
    """How far along the line it enters the cell."""
    exit: Floats


def cross_cells(
    grid: Grid, starts: Floats, steps: Floats, lengths: ArrayLike, among: Mask | None = None
) -> Crossings:
    """Follow straight lines `start + t × step`, for t from 0 to their lengths, through a grid.

    Only the cells `among` are recorded, if that is given.
    """
    starts = np.ascontiguousarray((starts - grid.origin) / grid.spacing)
    steps = np.ascontiguousarray(steps / grid.spacing)
    lengths = np.broadcast_to(np.asarray(lengths, float), len(starts)).copy()
    among = np.ones(grid.size, bool) if among is None else among
    lines = (np.array(grid.shape), starts, steps, lengths, among)
    records = np.empty((_follow(*lines, np.empty((0, 4))), 4))
    _follow(*lines, records)
    line, cell, entry, exit_ = np.ascontiguousarray(records.T)
    return Crossings(line.astype(int), cell.astype(int), entry, exit_)


@kernel
def _follow(
    shape: Ints, starts: Floats, steps: Floats, lengths: Floats, among: Mask, records: Floats
) -> int:
    """Count the records, and fill them in if there is room. Places are in cells."""
    count = 0
    for line in range(len(starts)):
        start, step = starts[line], steps[line]
        entry, end = _within_grid(shape, start, step, lengths[line])
        while entry < end - _GRAZE:
            cell, exit_ = _cell_ahead(shape, start, step, entry)
            exit_ = min(max(exit_, entry + _GRAZE), end)
            if among[cell]:
                if count < len(records):
                    record = records[count]
                    record[0], record[1], record[2], record[3] = line, cell, entry, exit_
                count += 1
            entry = exit_
    return count


@kernel
def _within_grid(shape: Ints, start: Floats, step: Floats, length: float) -> tuple[float, float]:
    entry, end = 0.0, length
    for axis in range(len(shape)):
        if step[axis]:
            low, high = -start[axis] / step[axis], (shape[axis] - start[axis]) / step[axis]
            entry, end = max(entry, min(low, high)), min(end, max(low, high))
        elif not 0 <= start[axis] <= shape[axis]:
            return 0.0, 0.0
    return entry, end


@kernel
def _cell_ahead(shape: Ints, start: Floats, step: Floats, along: float) -> tuple[int, float]:
    """The cell that a line is entering, and how far along the line it leaves it."""
    cell, exit_ = 0, np.inf
    for axis in range(len(shape)):
        place = start[axis] + (along + _GRAZE) * step[axis]
        index = min(max(int(np.floor(place)), 0), shape[axis] - 1)
        cell = cell * shape[axis] + index
        if step[axis]:
            exit_ = min(exit_, (index + (step[axis] > 0) - start[axis]) / step[axis])
    return cell, exit_
