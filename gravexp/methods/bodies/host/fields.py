"""The fields of many supports, from the sensitivities of only the cells that they hold."""

from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.engine.tally import running_sums
from gravexp.bodies.ensemble import holding, pack, unpack
from gravexp.bodies.problem import Body
from gravexp.methods.shared.forward import Forward
from gravexp.methods.shared.material import Material
from gravexp.physics.grid import Grid
from gravexp.threads import map_in_threads

_ENTRIES_AT_ONCE, _FEWEST_STATIONS = 2**22, 64


def support_fields(
    forward: Forward,
    grid: Grid,
    bodies: Sequence[Body],
    materials: Sequence[Material],
    bits: Bytes,
    amounts: Floats,
    threads: int = 1,
) -> Floats:
    """(n, data), weighted, for `bits` (n, b, bytes) with `amounts` (n, b, 3) of their kinds."""
    total = np.zeros((len(bits), len(forward.stations)))
    for number, body in enumerate(bodies):
        part, cells = _box_of(grid, bits[:, number])
        parts = np.array_split(bits[:, number], len(bits) * len(cells) // _ENTRIES_AT_ONCE + 1)
        held = np.vstack([pack(holding(each, cells)) for each in parts])
        own = materials[body.kind : body.kind + body.kinds]
        factors = body.factors(grid.size)[cells]
        total += _sum_cells(forward, part, own, held, factors, amounts[:, number], threads)
    return total


def _box_of(grid: Grid, bits: Bytes) -> tuple[Grid, Ints]:
    """The least part of the grid that holds all the supports, and its cells in the whole."""
    held = np.argwhere(unpack(np.bitwise_or.reduce(bits), grid.size).reshape(grid.shape))
    low, high = held.min(axis=0), held.max(axis=0) + 1
    cells = np.arange(grid.size).reshape(grid.shape)[tuple(map(slice, low, high))]
    origin = np.add(grid.origin, low * grid.spacing)
    return Grid(tuple(origin.tolist()), grid.spacing, cells.shape), cells.ravel()


def _sum_cells(
    forward: Forward,
    grid: Grid,
    materials: Sequence[Material],
    bits: Bytes,
    factors: Floats,
    amounts: Floats,
    threads: int,
) -> Floats:
    def at_stations(data: Ints) -> Floats:
        sensors = tuple(each for each in forward.subset(data).sensors if len(each.stations))
        matrices = (
            np.hstack([each.of_cells(grid, kind) for each in sensors]) for kind in materials
        )
        parts = [running_sums(bits, matrix, factors) for matrix in matrices]
        return np.einsum("knm,nk->nm", parts, amounts[:, : len(parts)])

    count = len(forward.stations)
    batches = max(count // max(_ENTRIES_AT_ONCE // grid.size, _FEWEST_STATIONS), 1)
    return np.hstack(
        map_in_threads(at_stations, np.array_split(np.arange(count), batches), threads)
    )
