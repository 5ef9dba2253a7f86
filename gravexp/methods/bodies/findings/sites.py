"""The holes that a drilling plan may choose from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gravexp.appraisal.drilling import Sites
from gravexp.arrays import Floats, Mask
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.shared.settings.criteria import AppraisalSettings
from gravexp.methods.shared.settings.region import Region
from gravexp.physics.grid import Grid
from gravexp.physics.ground import column_centres
from gravexp.physics.holes import cross_cells, heading

_DIPS_AROUND_OBSTACLES = (90.0, 75.0, 60.0, 45.0)
_KEY = "appraisal.keep_out"


@dataclass(frozen=True)
class Candidates:
    sites: Sites
    bearings: Floats
    """The azimuth from grid north and the dip of each."""


def candidate_holes(
    space: Space, terrain: Floats, wanted: AppraisalSettings, x_azimuth: float
) -> Candidates:
    """Every allowed bearing from the centre of every allowed column, the steepest first.

    Inclined holes may start beyond the grid. `x_azimuth` is the direction of the grid's x.
    """
    bearings = _bearings(wanted, space.grid.ndim, x_azimuth)
    longest = wanted.hole_depth or np.inf
    if wanted.keep_out or bearings[:, 1].min() < 90:
        space = Space.under(terrain, _widened(space.grid, terrain, bearings[:, 1].min(), longest))
    barred = space.union(wanted.keep_out, _KEY).reshape(len(space.ground), -1)
    is_free = ~(barred & space.surface.reshape(barred.shape)).any(axis=1)
    collars = np.column_stack([column_centres(space.grid), space.ground])[is_free]
    steps = heading(bearings[:, 0] + 90 - x_azimuth, bearings[:, 1])
    steps = steps[:, ::2] if space.grid.ndim == 2 else steps
    starts, headings = np.tile(collars, (len(steps), 1)), steps.repeat(len(collars), axis=0)
    reach = np.full(len(starts), longest)
    if (solid := _volumes(space, wanted.keep_out)).any():
        line, _, entry, _ = cross_cells(space.grid, starts, headings, reach, solid)
        np.minimum.at(reach, line, entry)
    return Candidates(Sites(starts, headings, reach), bearings.repeat(len(collars), axis=0))


def _bearings(wanted: AppraisalSettings, axes: int, x_azimuth: float) -> Floats:
    dips = wanted.dips or (_DIPS_AROUND_OBSTACLES if wanted.keep_out else (90.0,))
    usual = (x_azimuth, x_azimuth + 180) if axes == 2 else range(0, 360, 45)
    return np.array(
        [
            (azimuth % 360, dip)
            for dip in sorted(set(dips), reverse=True)
            for azimuth in ((0.0,) if dip == 90 else wanted.azimuths or usual)
        ]
    )


def _widened(grid: Grid, terrain: Floats, dip: float, longest: float) -> Grid:
    """By whole cells: up to the highest ground, and out to where the flattest hole could start."""
    bottom, top = grid.edges(-1)[[0, -1]]
    highest, dip = max(terrain[:, -1].max(), top), np.radians(dip)
    offset = min((highest - bottom) / np.tan(dip), longest * np.cos(dip))
    sides = np.minimum(np.round(offset / np.array(grid.spacing[:-1])), max(grid.shape))
    before = np.r_[sides, 0]
    after = np.r_[sides, np.ceil((highest - top) / grid.spacing[-1])]
    origin, shape = grid.origin - before * grid.spacing, grid.shape + (before + after).astype(int)
    return Grid(tuple(origin.tolist()), grid.spacing, tuple(shape.tolist()))


def _volumes(space: Space, regions: Sequence[Region]) -> Mask:
    """The cells of the regions that have limits in depth. Under a profile a polygon has."""
    is_profile = space.grid.ndim == 2
    deep = [r for r in regions if r.z or r.depth or r.centre or (is_profile and r.polygon)]
    return space.union(deep, _KEY)
