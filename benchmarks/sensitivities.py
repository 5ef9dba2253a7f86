"""A 3D gravity matrix in float32, beside SimPEG's (choclo engine) and Harmonica's fields.

Harmonica has no public sensitivity matrix, so it sums the same prisms at the same stations and
stores nothing. Compilation is left out on all sides, and the results must agree.
"""

import argparse
import timeit
from functools import partial

import harmonica
import numba
import numpy as np
from discretize import TensorMesh
from results import Row, seconds
from simpeg import maps
from simpeg.potential_fields import gravity

from gravexp.physics.gravity import gravity_sensitivity
from gravexp.physics.grid import Grid


def with_simpeg(grid: Grid, stations: np.ndarray, threads: int) -> np.ndarray:
    widths = [[(step, count)] for step, count in zip(grid.spacing, grid.shape, strict=True)]
    source = gravity.sources.SourceField([gravity.receivers.Point(stations, components="gz")])
    simulation = gravity.Simulation3DIntegral(
        TensorMesh(widths, grid.origin),
        survey=gravity.Survey(source),
        rhoMap=maps.IdentityMap(nP=grid.size),
        engine="choclo",
        numba_parallel=threads > 1,
    )
    return simulation.G.T


def with_harmonica(grid: Grid, stations: np.ndarray, threads: int) -> np.ndarray:
    density = np.full(grid.size, 1000.0)
    return harmonica.prism_gravity(stations.T, grid.bounds(), density, "g_z", threads > 1)[None]


def with_gravexp(grid: Grid, stations: np.ndarray, threads: int) -> np.ndarray:
    return gravity_sensitivity(grid, stations, dtype=np.float32, threads=threads)


TOOLS = {"gravexp": with_gravexp, "SimPEG": with_simpeg, "Harmonica": with_harmonica}


def measure(side: int, threads: int = 2) -> list[dict]:
    """Each tool's best of three, for side × side × side / 2 cells and two layouts of stations."""
    numba.set_num_threads(threads)
    grid = Grid((0.0, 0.0, -25.0 * side), (50.0, 50.0, 50.0), (side, side, side // 2))
    line = 50.0 * np.arange(side // 8, side - side // 8)
    regular = np.array([(x, y, 1.0) for x in line for y in line])
    scattered = regular + np.random.default_rng(0).uniform(0, 25, regular.shape)
    rows = []
    for layout, stations in ("scattered", scattered), ("on the cells' lattice", regular):
        calls = {name: partial(tool, grid, stations, threads) for name, tool in TOOLS.items()}
        fields = [np.abs(call().sum(axis=0, dtype=float)) for call in calls.values()]
        np.testing.assert_allclose(fields[1:], [fields[0]] * 2, rtol=1e-5)
        # The tools take turns, so that a slow spell of the machine falls on all of them.
        turns = [[timeit.timeit(call, number=1) for call in calls.values()] for _ in range(3)]
        rows.append({"layout": layout, **dict(zip(calls, np.min(turns, axis=0), strict=True))})
    return rows


def table(arguments: argparse.Namespace) -> list[Row]:
    return [
        {"Stations": row["layout"]} | {name: seconds(row[name]) for name in TOOLS}
        for row in measure(16 if arguments.quick else 40)
    ]
