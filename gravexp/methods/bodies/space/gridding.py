"""Choosing whatever the settings leave open of the grid."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.errors import InputError
from gravexp.methods.bodies.settings.grid import GridSettings
from gravexp.methods.shared.round_sizes import round_size
from gravexp.physics.grid import Grid

Side = tuple[int, int]
"""An axis, and 0 for its low end or 1 for its high one."""
_SEARCHED_CELLS = {2: (3_000, (40, 700)), 3: (30_000, (150, 1_200))}
_CUT_CELLS = {2: (8_000, (100, 600)), 3: (45_000, (300, 2_000))}
"""By its axes: how many cells an automatic grid aims for, and how many a body may get. Fewer draw
no shape, and more only take time."""
_MOST_EXCESS = 2.0
_FEWEST_ACROSS = 6


@dataclass(frozen=True)
class Layout:
    """Where the grid should lie if the settings do not say, and what its cells should resolve."""

    limits: Floats
    """(axes, 2)"""
    reach: Floats
    """(axes, 2): how far the limits may grow before the survey says nothing of the cells."""
    body_measure: float | None = None
    """The expected area or volume of the bodies."""
    is_cut: bool = False
    """Whether the cells only have shapes cut from them, so that more of them cost little."""
    flatness: float = 1.0
    """The width of a cell over its height."""
    finest: float = 0.0
    """The least width of a cell."""
    contact: float | None = None
    """An elevation on which a wall between cells should fall."""
    standoff: float = 0.0
    """How far the top stays below its limit, in cell heights."""

    def grown(self, sides: list[Side]) -> "Layout":
        """Moved out by half its length at each of some sides, as far as its reach allows."""
        limits = self.limits.copy()
        for axis, side in sides:
            limits[axis, side] += (side - 0.5) * np.ptp(self.limits[axis])
        return replace(self, limits=limits.clip(self.reach[:, :1], self.reach[:, 1:]))

    def closed_in(self, cells: Floats) -> "Layout":
        """Shrunk to a quarter's margin around cells (n, axes, 2), but still up to the ground."""
        box = np.column_stack([cells.min(axis=(0, 2)), cells.max(axis=(0, 2))])
        box += np.outer(np.ptp(box, axis=1), [-0.25, 0.25])
        box[-1, 1] = np.inf
        limits = box.clip(self.limits[:, :1], self.limits[:, 1:])
        return replace(self, limits=limits, body_measure=np.ptp(cells, axis=2).prod(axis=1).sum())


def given_limits(settings: GridSettings, axes: int) -> list[tuple[float, float] | None]:
    if axes == 2 and settings.y:
        raise InputError(
            "grid.y: the survey is a profile, which has no y. For a body of limited strike set "
            "grid.strike, and to read eastings and northings as a map, data.profile=false."
        )
    if axes == 3 and settings.strike:
        raise InputError("grid.strike: the survey is a map, so limit the grid with grid.y.")
    return [settings.x, settings.y, settings.z] if axes == 3 else [settings.x, settings.z]


def build_grid(settings: GridSettings, layout: Layout) -> Grid:
    """Limits that hold no whole number of cells grow at their high end, or for z at the bottom."""
    given = given_limits(settings, len(layout.limits))
    limits = np.array([span or auto for span, auto in zip(given, layout.limits, strict=True)])
    lengths = np.ptp(limits, axis=1)
    spacing = _given_cell(settings, len(limits)) if settings.cell else _cell_for(lengths, layout)
    if given[-1] is None:
        limits[-1, 1] -= layout.standoff * spacing[-1]
    if not settings.cell and layout.contact is not None:
        spacing[-1] = _dividing(limits[-1, 1] - layout.contact, spacing[-1])
    for axis, span in enumerate(given[:-1]):
        if span is None:
            limits[axis, 0] = math.floor(limits[axis, 0] / spacing[axis]) * spacing[axis]
    shape = _cells_along(np.ptp(limits, axis=1), spacing)
    origin = np.r_[limits[:-1, 0], limits[-1, 1] - shape[-1] * spacing[-1]]
    return Grid(tuple(origin.tolist()), tuple(spacing.tolist()), tuple(shape.tolist()))


def _cells_along(lengths: Floats, spacing: Floats) -> Ints:
    return np.ceil(lengths / spacing - 1e-6).clip(1, 1e12).astype(int)


def _given_cell(settings: GridSettings, axes: int) -> Floats:
    sides = np.atleast_1d(np.array(settings.cell, float))
    if len(sides) not in (1, axes):
        wanted = "[dx,dz] under a profile" if axes == 2 else "[dx,dy,dz] under a map"
        raise InputError(f"grid.cell: give one size, or {wanted}.")
    return np.resize(sides, axes)


def _cell_for(lengths: Floats, layout: Layout) -> Floats:
    axes = len(lengths)
    cells, (fewest, most) = (_CUT_CELLS if layout.is_cut else _SEARCHED_CELLS)[axes]
    measure = lengths.prod() / cells
    if layout.body_measure:
        sizes = layout.body_measure / np.array([most, fewest])
        resolving = np.clip(measure, *sizes)
        measure = max(resolving, measure / _MOST_EXCESS)
    width = max((measure * layout.flatness) ** (1 / axes), layout.finest)
    width = round_size(min(width, lengths[:-1].min() / _FEWEST_ACROSS))
    height = round_size(min(width / layout.flatness, lengths[-1] / _FEWEST_ACROSS))
    return np.array([width] * (axes - 1) + [height])


def _dividing(length: float, size: float) -> float:
    """The size nearest to a given one that divides a length, unless that is much too small."""
    return length / max(round(length / size), 1) if length > size / 2 else size
