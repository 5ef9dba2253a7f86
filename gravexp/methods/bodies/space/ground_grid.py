"""A grid under its ground, and the cells that a region picks out of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.methods.shared.settings.region import Region
from gravexp.physics.grid import Grid
from gravexp.physics.ground import cell_depths, column_centres, ground_elevation
from gravexp.physics.shapes import in_box, in_ellipsoid, in_polygon

_ENDLESS = (-np.inf, np.inf)


@dataclass(frozen=True, eq=False)
class Space:
    grid: Grid
    ground: Floats
    """The elevation over each column of cells."""

    @classmethod
    def under(cls, terrain: Floats, grid: Grid) -> "Space":
        """`terrain` has a row x, (y,) z for each known point of the ground."""
        return cls(grid, ground_elevation(grid, terrain))

    @cached_property
    def depth(self) -> Floats:
        """Of each cell's centre below the ground."""
        return cell_depths(self.grid, self.ground)

    @property
    def underground(self) -> Mask:
        return self.depth > 0

    @property
    def surface(self) -> Mask:
        """The cells that reach the ground."""
        return self.underground & (self.depth <= self.grid.spacing[-1])

    def cells_in(self, region: Region, key: str) -> Mask:
        """The underground cells whose centres are in a region. `key` names it in errors."""
        centres = self.grid.centres()
        inside = in_box(centres, _box(region, key, self.grid.ndim)) & self.underground
        if region.depth:
            inside &= in_box(self.depth[:, None], [region.depth])
        if region.polygon:
            inside &= in_polygon(centres[:, :2], region.polygon)
        if region.centre and region.radii:
            inside &= in_ellipsoid(centres, region.centre, region.radii)
        return inside

    def union(self, regions: Sequence[Region], key: str) -> Mask:
        masks = [self.cells_in(region, f"{key}.{i}") for i, region in enumerate(regions)]
        return np.any([np.zeros(self.grid.size, bool), *masks], axis=0)

    def occupied(self, region: Region, key: str, among: Mask | None = None) -> Mask:
        """Like `cells_in`, for a region that is meant to hold at least one cell."""
        cells = self.cells_in(region, key) & (True if among is None else among)
        if not cells.any():
            where = "below the ground" if among is None else "at the ground"
            raise InputError(
                f"{key} holds the centre of no cell {where}. Lengths are in metres and z is "
                "elevation; widen the region or the grid, or use a smaller grid.cell."
            )
        return cells

    def column_at(self, position: Sequence[float]) -> Mask:
        """The cells under a point of the map; none if it is off the grid."""
        grid = self.grid
        steps = (np.array(position) - grid.origin[:-1]) / grid.spacing[:-1]
        column = np.zeros(grid.shape, bool)
        if np.all((steps >= 0) & (steps <= grid.shape[:-1])):
            column[tuple(np.minimum(steps.astype(int), np.array(grid.shape[:-1]) - 1))] = True
        return column.ravel()

    def cells_around(self, points: Floats) -> Mask:
        """The cells that hold any of some points. One on a cell's top is outside it."""
        grid = self.grid
        index = np.floor((points - grid.origin) / grid.spacing + 1e-9).astype(int)
        cells = np.zeros(grid.shape, bool)
        cells[tuple(index[((index >= 0) & (index < grid.shape)).all(axis=1)].T)] = True
        return cells.ravel()

    def ground_at(self, position: Sequence[float]) -> float:
        """The ground over the column nearest to a point of the map."""
        centres = column_centres(self.grid)
        inside = self.column_at(position)[:: self.grid.shape[-1]]
        distances = np.where(inside, 0, np.linalg.norm(centres - position, axis=1))
        return float(self.ground[distances.argmin()])

    def prisms(self, factors: Floats) -> tuple[Floats, Floats]:
        """The bounds and the factor of each vertical run of cells with the same nonzero factor."""
        columns = factors.reshape(-1, self.grid.shape[-1])
        changes = np.diff(columns, axis=1, prepend=0, append=0) != 0
        first = np.flatnonzero(changes[:, :-1] & (columns != 0))
        last = np.flatnonzero(changes[:, 1:] & (columns != 0))
        bounds = self.grid.bounds()
        return np.column_stack([bounds[first, :-1], bounds[last, -1]]), factors[first]


def limits_of(region: Region, key: str, terrain: Floats) -> Floats:
    """(axes, 2): a box around a region, endless where the region is."""
    boxes = np.array([_box(region, key, terrain.shape[1])] * 4)
    if region.depth:
        heights = terrain[:, -1]
        boxes[1, -1] = heights.min() - region.depth[1], heights.max() - region.depth[0]
    if region.polygon:
        boxes[2, :2] = np.column_stack([np.min(region.polygon, 0), np.max(region.polygon, 0)])
    if region.centre and region.radii:
        boxes[3] = np.array(region.centre)[:, None] + np.outer(region.radii, [-1, 1])
    return np.column_stack([boxes[..., 0].max(axis=0), boxes[..., 1].min(axis=0)])


def _box(region: Region, key: str, axes: int) -> Floats:
    if not region.is_given:
        raise InputError(f"{key}: describe it by x, y, z, depth, polygon, or centre and radii.")
    if axes == 2 and region.y:
        raise InputError(f"{key}.y: the survey is a profile, which has no y.")
    if region.centre and len(region.centre) != axes:
        raise InputError(f"{key}.centre: write {'[x,z]' if axes == 2 else '[x,y,z]'}.")
    spans = (region.x, region.z) if axes == 2 else (region.x, region.y, region.z)
    return np.array([span or _ENDLESS for span in spans])
