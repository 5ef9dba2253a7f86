"""A UBC mesh as the grid."""

from collections.abc import Mapping

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.inputs import load_mesh
from gravexp.methods.bodies.settings.grid import GridSettings
from gravexp.methods.bodies.space.gridding import given_limits
from gravexp.physics.grid import Grid
from gravexp.store.records import Note

_LEAST_CORE = 1 / 3
"""The share of an axis's cells that must be equal for the others to count as padding."""


def mesh_grid(
    path: str, settings: GridSettings, files: Mapping[str, bytes], axes: int
) -> tuple[Grid, list[Note]]:
    """The mesh's core of equal cells, cut to any limits that the settings give."""
    if axes != 3:
        raise InputError("grid.mesh: a mesh has three axes, and the survey is a profile.")
    walls, notes = [], []
    mesh, limits = load_mesh(path, files), given_limits(settings, axes)
    for name, edges, span in zip("xyz", mesh.edges, limits, strict=True):
        regular, change = _regular(edges)
        if change:
            notes.append(Note(f"The mesh is not regular along {name}, so {change}."))
        kept = (
            regular[(regular >= span[0] - 1e-6) & (regular <= span[1] + 1e-6)] if span else regular
        )
        if len(kept) < 2:
            raise InputError(
                f"grid.{name} holds no cell of the mesh, which runs from {regular[0]:.10g} to "
                f"{regular[-1]:.10g}."
            )
        walls.append(kept)
    grid = Grid(
        origin=tuple(float(edges[0]) for edges in walls),
        spacing=tuple(float(np.ptp(edges)) / (len(edges) - 1) for edges in walls),
        shape=tuple(len(edges) - 1 for edges in walls),
    )
    return grid, notes


def _regular(edges: Floats) -> tuple[Floats, str | None]:
    """Evenly spaced walls for one axis, and what had to be changed to get them."""
    widths = np.diff(edges)
    run = np.cumsum(np.r_[0, ~np.isclose(widths[1:], widths[:-1], rtol=1e-6)])
    core = np.flatnonzero(run == np.bincount(run).argmax())
    if len(core) == len(widths):
        return edges, None
    if len(core) >= _LEAST_CORE * len(widths):
        return edges[core[0] : core[-1] + 2], f"only its core of {len(core)} equal cells is used"
    return np.linspace(edges[0], edges[-1], len(edges)), "its cells there were made equal"
