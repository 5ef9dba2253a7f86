"""What is known of the bodies, as soft walls that a gradient can feel.

They bring a shape within a fraction of a cell of every prior. Cutting it then keeps them exactly.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.shapes.kernels.filling import (
    BY_DISTANCE,
    DISTANCE,
    Lattice,
    inner_cells,
    site_of,
)
from gravexp.bodies.shapes.prior import CENTRE, MASS
from gravexp.jit import inline_kernel, subroutine

AIR, BANNED, REQUIRED, MEETS = 1, 2, 4, 8
"""The flags of a cell. Region k of those that a body must meet has the flag `MEETS << k`."""
RULE = np.dtype(
    [
        ("weakest", "f8"),  # contrast
        ("strongest", "f8"),
        ("kind", "i8"),  # its first matrix of sensitivities
        ("kinds", "i8"),  # 3 for the components of a magnetisation whose direction is sought
        ("has_cell_rules", "?"),
        ("ceiling", "f8"),
        ("regions", "i8"),
        ("reach", "i8", (2, 3)),
        ("size", "f8", 2),
        ("mass", "f8", 2),
        ("extent", "f8", (3, 2)),
    ],
    align=True,
)
_CLEARANCE, _CELL_SLACK, _SHARE_SLACK = 0.25, 0.5, 0.02
"""In cells, and for sizes and masses as a share: how far inside a wall stands, and its give."""
_EXPOSURE = 0.08
_SCALE_POWER = 2.5
"""Between those that are free of scale under a profile and a map, of 2 and 3. On random bodies in
rough rock the median mass is then about right under both."""
_WILDEST = 0.35
"""The greatest RMS of the bumps. What wilder ones would fit is better left to the host."""
_THINNEST, _FAR = 1.5, 20.0
"""The reciprocal of the least half-thickness in cells; and how far an unseen region is."""


class Rules(NamedTuple):
    """For b bodies on c cells."""

    bodies: Any
    """(b) of `RULE`."""
    flags: Bytes
    """(b, c)"""
    factors: Floats
    """(b, c): on the contrast."""
    gaps: Floats
    """(b, b): how many cells must part two bodies."""
    ground: float
    """Its typical elevation."""


@inline_kernel
def wall(excess: float, slack: float) -> tuple[float, float]:
    """An energy that starts as a parabola and goes on straight, and its slope."""
    ratio = max(excess / slack, 0.0)
    slope = min(ratio, 3.0)
    return slope * (ratio - slope / 2), slope / slack


@inline_kernel
def walls(value: float, low: float, high: float, slack: float) -> tuple[float, float]:
    below, above = wall(low - value, slack), wall(value - high, slack)
    return below[0] + above[0], above[1] - below[1]


@subroutine
def frame_energy(lattice: Lattice, rule: Any, frame: Any) -> float:
    """A body is centred in the grid, no larger than it, and thick enough for its cells to draw."""
    energy, volume, thinness = 0.0, 1.0, 0.0
    for axis in range(3):
        step = lattice.spacing[axis]
        if step:
            place = (frame.description[CENTRE + axis] - lattice.first_centre[axis]) / step
            cost, slope = walls(place, 0.0, lattice.shape[axis] - 1.0, 1.0)
            frame.by_description[CENTRE + axis] += slope / step
            energy, volume = energy + cost, volume * step * lattice.shape[axis]
            for row in range(3):
                thinness += (frame.matrix[row, axis] * step) ** 2
    cost, slope = wall(frame.description[MASS] - math.log(volume), 0.1)
    frame.by_description[MASS] += slope
    thin_cost, slope = wall(math.log(thinness / _THINNEST**2) / 2, 0.1)
    for row in range(3):
        for axis in range(3):
            share = frame.matrix[row, axis] * lattice.spacing[axis] ** 2 / thinness
            frame.by_matrix[row, axis] += slope * share
    wild_cost, slope = wall(math.log(frame.variance / _WILDEST**2 + 1e-9), 0.15)
    frame.by_variance = slope / (frame.variance + 1e-12)
    return energy + cost + thin_cost + wild_cost + _amount_energy(rule, frame)


@inline_kernel
def depth_energy(ground: float, ceiling: float, frame: Any) -> float:
    """A body's place is about uniform in units of its own size and depth, so that no scale is
    preferred. In metres, a large deep body would have more places to be, and would be
    favoured for that.

    A body hardly rises above its `ceiling`. All shapes that the ground cut off would count as
    outcrops, and those would outweigh any thin cover.
    """
    depth = ground - frame.description[CENTRE + 2]
    square = depth**2 + frame.radius**2
    frame.by_log_radius = _SCALE_POWER * frame.radius**2 / square
    frame.by_description[CENTRE + 2] -= _SCALE_POWER * depth / square
    top = min(frame.roof, 1.0)
    excess = (frame.description[CENTRE + 2] - ceiling) / frame.height
    cost, slope = wall(excess + top, _EXPOSURE)
    if slope:
        frame.by_description[CENTRE + 2] += slope / frame.height
        frame.by_height -= slope * excess / frame.height
        frame.by_roof += slope * (frame.roof < 1)
    return _SCALE_POWER * math.log(square) / 2 + cost


@inline_kernel
def _amount_energy(rule: Any, frame: Any) -> float:
    size, mass = frame.size + 1e-9, frame.mass + 1e-9
    size_cost, slope = walls(math.log(size), rule.size[0], rule.size[1], _SHARE_SLACK)
    frame.by_size = slope / size
    logarithm = math.log(mass * abs(frame.contrast))
    mass_cost, slope = walls(logarithm, rule.mass[0], rule.mass[1], _SHARE_SLACK)
    frame.by_mass = slope / mass
    frame.by_contrast += slope / frame.contrast
    return size_cost + mass_cost


@subroutine
def cell_energy(
    lattice: Lattice, rule: Any, flags: Bytes, frame: Any, sheets: Floats, extremes: Any
) -> float:
    """Of cells that a body must hold or avoid, regions that it must meet, and its extents.

    `extremes` is room for the body's farthest reach in six directions and into each region.
    """
    distance, by_distance, energy = sheets[DISTANCE], sheets[BY_DISTANCE], 0.0
    for extreme in extremes:
        extreme.value, extreme.site = -np.inf, -1
    for x in range(*inner_cells(frame, 0)):
        for y in range(*inner_cells(frame, 1)):
            for z in range(*inner_cells(frame, 2)):
                site = site_of(frame, x, y, z)
                flag = flags[(x * lattice.shape[1] + y) * lattice.shape[2] + z]
                if flag & (BANNED | REQUIRED):
                    side = 1 if flag & BANNED else -1
                    cost, slope = wall(side * distance[site] + _CLEARANCE, _CELL_SLACK)
                    energy += cost
                    by_distance[site] += side * slope
                if not flag & (AIR | BANNED):
                    _note_extremes(extremes, rule.regions, flag, (x, y, z), site, distance[site])
    for extreme in extremes[6 : 6 + rule.regions]:
        cost, slope = wall(_CLEARANCE - max(extreme.value, -_FAR), _CELL_SLACK)
        energy += cost
        if extreme.value > -_FAR:
            by_distance[extreme.site] -= slope
    return energy + _extent_energy(rule, extremes, sheets)


@inline_kernel
def _note_extremes(
    extremes: Any, regions: int, flag: int, cell: tuple[int, int, int], site: int, distance: float
) -> None:
    for region in range(regions):
        if flag & (MEETS << region):
            _note(extremes[6 + region], distance, site)
    if distance > -1:
        for axis in range(3):
            _note(extremes[2 * axis], min(distance, 1.0) - cell[axis], site)
            _note(extremes[2 * axis + 1], min(distance, 1.0) + cell[axis], site)


@inline_kernel
def _note(extreme: Any, value: float, site: int) -> None:
    if value > extreme.value:
        extreme.value, extreme.site = value, site


@inline_kernel
def _extent_energy(rule: Any, extremes: Any, sheets: Floats) -> float:
    energy = 0.0
    for axis in range(3 if extremes[0].site >= 0 else 0):
        span = extremes[2 * axis].value + extremes[2 * axis + 1].value
        cost, slope = walls(span, rule.extent[axis, 0], rule.extent[axis, 1], _CELL_SLACK)
        energy += cost
        for extreme in extremes[2 * axis : 2 * axis + 2]:
            if sheets[DISTANCE, extreme.site] < 1:
                sheets[BY_DISTANCE, extreme.site] += slope
    return energy


@subroutine
def overlap_energy(first: Any, own: Floats, second: Any, theirs: Floats, gap: float) -> float:
    """Of two bodies, each given by its frame and its sheets, that come closer than `gap`."""
    energy = 0.0
    for x in range(*_shared_cells(first, second, 0)):
        for y in range(*_shared_cells(first, second, 1)):
            for z in range(*_shared_cells(first, second, 2)):
                one, other = site_of(first, x, y, z), site_of(second, x, y, z)
                cost, slope = wall(own[DISTANCE, one] + theirs[DISTANCE, other] + gap, 1.0)
                energy += cost
                own[BY_DISTANCE, one] += slope
                theirs[BY_DISTANCE, other] += slope
    return energy


@inline_kernel
def _shared_cells(first: Any, second: Any, axis: int) -> tuple[int, int]:
    one, other = inner_cells(first, axis), inner_cells(second, axis)
    return max(one[0], other[0]), min(one[1], other[1])


def extremes_room(regions: int) -> Ints:
    return np.zeros(6 + regions, np.dtype([("value", "f8"), ("site", "i8")]))
