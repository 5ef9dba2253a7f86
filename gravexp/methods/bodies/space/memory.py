"""Refusing a problem that cannot fit in memory, before any of it is allocated."""

import numpy as np

from gravexp.errors import InputError
from gravexp.experiment.machine import machine_memory
from gravexp.methods.shared.round_sizes import round_size
from gravexp.methods.shared.wording import exact, rounded
from gravexp.physics.grid import Grid

MOST_CELLS = {2: 500_000, 3: 5_000_000}
"""By the grid's axes. Beyond this a search would take days, whatever the memory."""
_PROGRAM = 0.4e9
_PER_CELL = 2_500
"""Bytes for each cell besides the matrices: mostly the packed draws of the chains."""
_PER_STATION = 50e3
"""Bytes for each station: the residuals of an ensemble."""
_PER_PAIR = 4 * 8
"""Bytes for each pair of stations with correlated noise: the covariance and its modes."""


def memory_needed(
    grid: Grid, stations: int, *, matrices: int, covariance: bool
) -> tuple[float, float]:
    """The bytes that a trial needs whatever the grid, and those that grow with its cells.

    `matrices` counts the cells × stations matrices that are held at once.
    """
    # A profile's matrix is float64, and the solvers add a float32 copy.
    per_cell = matrices * stations * (4 if grid.ndim == 3 else 12) + _PER_CELL
    return _PROGRAM + stations * (_PER_STATION + covariance * _PER_PAIR * stations), float(
        grid.size
    ) * per_cell


def refuse_oversized(
    grid: Grid, stations: int, *, matrices: int, covariance: bool, limit: float | None
) -> None:
    """`limit` is in GB, and by default the machine's memory."""
    fixed, scaling = memory_needed(grid, stations, matrices=matrices, covariance=covariance)
    available = machine_memory() if limit is None else limit * 1e9
    if fixed + scaling <= available:
        _refuse_too_many_cells(grid)
        return
    remedy = "Use fewer stations, with data.thin or a larger survey.spacing"
    if available > fixed:
        cell = _coarser(grid, max(scaling / (available - fixed), grid.size / MOST_CELLS[grid.ndim]))
        remedy = f"grid.cell={cell} would fit; or shrink the grid, or thin the stations"
    raise InputError(
        f"{grid.size:,} cells × {stations:,} stations need about "
        f"{rounded((fixed + scaling) / 1e9, 2)} GB of memory, and "
        f"{'this machine has' if limit is None else 'grid.memory allows'} "
        f"{rounded(available / 1e9, 2)} GB. {remedy}."
    )


def _refuse_too_many_cells(grid: Grid) -> None:
    if grid.size > (most := MOST_CELLS[grid.ndim]):
        raise InputError(
            f"grid.cell: the grid has {grid.size:,} cells, and the limit is {most:,}. Use "
            f"grid.cell={_coarser(grid, grid.size / most)} or more, or shrink the grid."
        )


def _coarser(grid: Grid, excess: float) -> str:
    """The cell that leaves so many times fewer cells, with a margin."""
    sides = [round_size((excess / 0.9) ** (1 / grid.ndim) * side, up=True) for side in grid.spacing]
    return exact(sides) if np.ptp(sides) else f"{sides[0]:g}"
