"""The inversion of `solver=simpeg` on a case, with sensitivities that SimPEG computes itself."""

import time
from dataclasses import dataclass

import numpy as np
import simpeg
from discretize import TensorMesh
from simpeg.potential_fields import gravity
from surveys import Case

from gravexp.methods.bodies.ensemble import sparse_inversion
from gravexp.methods.bodies.ensemble.answers import cut_body
from gravexp.methods.bodies.ensemble.sparse_inversion import Norms

STRIKE = 1e5
"""The length of the cells that stand for a 2D section, in metres."""
SETTINGS = (Norms(0, 2, 1), Norms(0, 2, 0.7), Norms(0, 1, 0.6), Norms(0, 0, 1), Norms(1, 1, 0.6))


@dataclass(frozen=True)
class Recovered:
    seconds: float
    chi_squared: float
    """For each datum; near 1 if the inversion reached its target."""
    bodies: dict[str, np.ndarray]
    """The model cut into a body by each rule of `solver.cut`."""


def invert(case: Case, norms: Norms, density: float) -> Recovered:
    """Bounded by 0 and `density`. The time includes the sensitivities."""
    every_cell = np.ones(case.grid.size, bool)
    start = time.perf_counter()
    misfit = _data_misfit(case)
    # A profile is regularised on its 2D mesh: the long cells would distort the length scales.
    model = sparse_inversion.invert(misfit, case.grid, every_cell, norms, density)
    seconds = time.perf_counter() - start
    values = model.reshape(case.grid.shape, order="F").ravel()
    bodies = {rule: cut_body(values, density, every_cell, rule) for rule in ("half", "mass")}
    return Recovered(seconds, misfit(model) / len(case.values), bodies)


def compile_kernels(case: Case) -> None:
    _data_misfit(case).simulation.dpred(np.zeros(case.grid.size))


def _data_misfit(case: Case) -> simpeg.data_misfit.L2DataMisfit:
    mesh, stations = sparse_inversion.mesh_of(case.grid), case.stations
    if case.grid.ndim == 2:
        x, z = mesh.origin
        mesh = TensorMesh([mesh.h[0], np.array([STRIKE]), mesh.h[1]], (x, -STRIKE / 2, z))
        stations = np.insert(stations, 1, 0.0, axis=1)
    survey = gravity.Survey(gravity.sources.SourceField([gravity.receivers.Point(stations, "gz")]))
    simulation = gravity.Simulation3DIntegral(
        mesh, survey=survey, rhoMap=simpeg.maps.IdentityMap(nP=case.grid.size), engine="choclo"
    )
    data = simpeg.data.Data(survey, -case.values, standard_deviation=case.noise)  # SimPEG: z up
    return simpeg.data_misfit.L2DataMisfit(data=data, simulation=simulation)
