"""How much of each cell a body fills.

Cells near its surface are filled in part, by their distance from it, so that its field is smooth
in its parameters (Scalzo and others, 2022, Geoscientific Model Development 15, 3641).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.bodies.shapes.kernels.frame import clear, dot
from gravexp.bodies.shapes.kernels.levels import (
    BLOCK,
    POINT,
    PULL,
    levels_of_block,
    pull_on_block,
    trace_outline,
)
from gravexp.bodies.shapes.prior import CENTRE, Form
from gravexp.jit import inline_kernel, subroutine

LEVEL, STEEPNESS, DISTANCE, BY_DISTANCE, BY_LEVEL, BELOW_ROOF, SHEETS = range(3, 10)
"""Rows of values over a body's box. The first three hold each cell's place in the ball's frame.
A distance is in cells, and positive inside."""
_MARGIN = 1.25
_HALF, _TINY = np.float32(0.5), np.float32(1e-20)


class Lattice(NamedTuple):
    """A grid on three axes. A profile's spacing along y is 0."""

    first_centre: Floats
    spacing: Floats
    shape: Ints


@subroutine
def measure_distances(
    form: Form, lattice: Lattice, reach: Ints, frame: Any, sheets: Floats, block: Floats
) -> None:
    """Lay the box around a body, out to the cells `reach` (2, 3) at least, and fill its sheets."""
    _lay_box(form, lattice, reach, frame, block)
    _place_cells(lattice, frame, sheets)
    count = box_size(frame)
    for start in range(0, count, BLOCK):
        stop = min(start + BLOCK, count)
        for axis in range(3):
            source, target = sheets[axis, start:stop], block[POINT + axis]
            for i in range(len(source)):
                target[i] = source[i]
        levels_of_block(form, frame, block, sheets[LEVEL, start:stop])
    _divide_by_steepness(form, frame, sheets)


@subroutine
def pull_on_shape(form: Form, lattice: Lattice, frame: Any, sheets: Floats, block: Floats) -> None:
    """Carry the derivatives by distances to the frame."""
    _pull_on_roof(lattice, frame, sheets)
    _pull_on_levels(form, frame, sheets)
    count, by_level = 0, sheets[BY_LEVEL]
    for site in range(box_size(frame)):
        block[POINT, count], block[POINT + 1, count] = sheets[0, site], sheets[1, site]
        block[POINT + 2, count], block[PULL, count] = sheets[2, site], by_level[site]
        count += by_level[site] != 0
        if count == BLOCK:
            pull_on_block(form, frame, block, count)
            count = 0
    pull_on_block(form, frame, block, count)


@inline_kernel
def filled_share(distance: float) -> float:
    """It rises over two cells, and sums to the same volume wherever a flat surface lies."""
    distance = min(distance, 1.0)
    return 0.5 + distance - 0.5 * distance * abs(distance)


@inline_kernel
def box_size(frame: Any) -> int:
    return frame.shape[0] * frame.shape[1] * frame.shape[2]


@inline_kernel
def inner_cells(frame: Any, axis: int) -> tuple[int, int]:
    """The range of the grid's cells that the box holds along an axis, less its rim."""
    rim = int(frame.shape[axis] > 1)
    return frame.low[axis] + rim, frame.low[axis] + frame.shape[axis] - rim


@inline_kernel
def site_of(frame: Any, x: int, y: int, z: int) -> int:
    """Where a cell of the grid is in the box's sheets."""
    low, shape = frame.low, frame.shape
    return ((x - low[0]) * shape[1] + y - low[1]) * shape[2] + z - low[2]


@subroutine
def _lay_box(form: Form, lattice: Lattice, reach: Ints, frame: Any, block: Floats) -> None:
    trace_outline(form, frame, block)
    for axis in range(3):
        if lattice.spacing[axis] == 0:
            frame.low[axis], frame.shape[axis] = 0, 1
            continue
        least = most = 0.0
        for i in range(form.probes.shape[1]):
            least, most = min(least, block[POINT + axis, i]), max(most, block[POINT + axis, i])
        centre = frame.description[CENTRE + axis] - lattice.first_centre[axis]
        last = lattice.shape[axis] - 1
        low = _within((centre + 1.03 * least) / lattice.spacing[axis] - _MARGIN, last)
        high = _within((centre + 1.03 * most) / lattice.spacing[axis] + _MARGIN, last)
        first = min(math.ceil(low), reach[0, axis])
        frame.low[axis] = first - 1
        frame.shape[axis] = max(math.floor(high), reach[1, axis], first) - first + 3


@inline_kernel
def _within(place: float, last: int) -> float:
    """Also of NaN, which a diverging trajectory may bring."""
    return min(place, last) if place > 0 else 0.0


@subroutine
def _place_cells(lattice: Lattice, frame: Any, sheets: Floats) -> None:
    """Each cell's place in the ball's frame, and its distance below the roof."""
    corner, slopes = frame.scratch[0, 0], frame.scratch[0, 1]
    for a in range(3):
        place = lattice.first_centre[a] + frame.low[a] * lattice.spacing[a]
        corner[a] = place - frame.description[CENTRE + a]
    for axis in range(3):
        for a in range(3):
            slopes[a] = frame.matrix[axis, a] * lattice.spacing[a]
        _fill_linear(frame, dot(frame.matrix[axis], corner), slopes, sheets[axis])
    slopes[0], slopes[1], slopes[2] = 0.0, 0.0, -1.0
    lowest = (frame.roof * frame.height - corner[2]) / lattice.spacing[2]
    _fill_linear(frame, lowest, slopes, sheets[BELOW_ROOF])


@subroutine
def _fill_linear(frame: Any, first: float, slopes: Floats, sheet: Floats) -> None:
    sheet[0], done = first, 1
    for axis in (2, 1, 0):  # each step copies all that is done, further along one axis
        for step in range(1, frame.shape[axis]):
            shift, target = np.float32(step * slopes[axis]), sheet[step * done :]
            for i in range(done):
                target[i] = sheet[i] + shift
        done *= frame.shape[axis]


@subroutine
def _divide_by_steepness(form: Form, frame: Any, sheets: Floats) -> None:
    """One-sided differences keep the steepness from vanishing in the middle of a thin sheet."""
    plane = frame.shape[1] * frame.shape[2]
    count = box_size(frame) - 2 * plane
    level, steepness = sheets[LEVEL, plane:], sheets[STEEPNESS, plane : plane + count]
    clear(steepness)
    for stride in _strides(form, frame):
        ahead, behind = sheets[LEVEL, plane + stride :], sheets[LEVEL, plane - stride :]
        for i in range(count if stride else 0):
            rise, fall = ahead[i] - level[i], behind[i] - level[i]
            steepness[i] += rise * rise + fall * fall
    distance, below_roof = sheets[DISTANCE, plane:], sheets[BELOW_ROOF, plane:]
    for i in range(count):
        steepness[i] = np.sqrt(_HALF * steepness[i] + _TINY)
    for i in range(count):
        distance[i] = min(level[i] / steepness[i], below_roof[i])
    clear(sheets[BY_DISTANCE, : box_size(frame)])


@inline_kernel
def _pull_on_roof(lattice: Lattice, frame: Any, sheets: Floats) -> None:
    """It takes the pull of the cells that are nearer to it than to the rest of the surface."""
    pull, distance, below_roof = sheets[BY_DISTANCE], sheets[DISTANCE], sheets[BELOW_ROOF]
    total, nothing = np.float32(0), np.float32(0)
    for i in range(box_size(frame)):
        taken = pull[i] if distance[i] == below_roof[i] else nothing
        pull[i] -= taken
        total += taken
    frame.by_description[CENTRE + 2] += total / lattice.spacing[2]
    frame.by_roof += total * frame.height / lattice.spacing[2]
    frame.by_height += total * frame.roof / lattice.spacing[2]


@subroutine
def _pull_on_levels(form: Form, frame: Any, sheets: Floats) -> None:
    plane = frame.shape[1] * frame.shape[2]
    count = box_size(frame) - 2 * plane
    clear(sheets[BY_LEVEL, : box_size(frame)])
    level, steepness = sheets[LEVEL, plane:], sheets[STEEPNESS, plane:]
    pull, own = sheets[BY_DISTANCE, plane:], sheets[BY_LEVEL, plane:]
    for i in range(count):
        own[i] = pull[i] / steepness[i]
        pull[i] = _HALF * own[i] * level[i] / (steepness[i] * steepness[i])
    for stride in _strides(form, frame):
        for start in (plane + stride, plane - stride):
            other, theirs = sheets[LEVEL, start:], sheets[BY_LEVEL, start:]
            for i in range(count if stride else 0):
                own[i] += pull[i] * (other[i] - level[i])
            for i in range(count if stride else 0):
                theirs[i] -= pull[i] * (other[i] - level[i])


@inline_kernel
def _strides(form: Form, frame: Any) -> tuple[Any, Any, Any]:
    return frame.shape[1] * frame.shape[2], frame.shape[2] * (form.axes - 2), np.int64(1)
