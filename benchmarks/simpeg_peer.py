"""One SimPEG sparse (IRLS) inversion of a case, set up as its tutorials do."""

import contextlib
import gc
import io
import logging
import time
import warnings
from dataclasses import dataclass

import numpy as np
import simpeg
from discretize import TensorMesh
from simpeg import directives, maps
from simpeg.potential_fields import gravity
from surveys import Case

STRIKE = 1e5
"""The length of the cells that stand for a 2D section, in metres."""
simpeg.utils.get_logger().setLevel(logging.ERROR)


@dataclass(frozen=True)
class Norms:
    smallness: float
    gradients: float
    length_scale: float
    """Of the gradient terms, in cells."""

    def __str__(self) -> str:
        return f"norms ({self.smallness:g}, {self.gradients:g}), length scale {self.length_scale:g}"


SETTINGS = (Norms(0, 2, 1), Norms(0, 2, 0.7), Norms(0, 1, 0.6), Norms(0, 0, 1), Norms(1, 1, 0.6))


@dataclass(frozen=True)
class Recovered:
    seconds: float
    chi_squared: float
    """For each datum; near 1 if the inversion reached its target."""
    bodies: dict[str, np.ndarray]
    """The model cut into a body in two ways: at half the contrast, and keeping its mass."""


def invert(case: Case, norms: Norms, density: float) -> Recovered:
    """Bounded by 0 and `density`. The time includes the sensitivities."""
    gc.collect()
    gc.freeze()  # SimPEG collects garbage at every step, and would sweep all of numba's objects
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        misfit = _data_misfit(case)
        model = _inversion(case, misfit, norms, density).run(np.full(case.grid.size, 1e-4))
    seconds = time.perf_counter() - start
    values = model.reshape(case.grid.shape, order="F").ravel()
    densest = np.sort(values)[-max(round(values.sum() / density), 1)]
    bodies = {"half the contrast": values > density / 2, "equal mass": values >= densest}
    return Recovered(seconds, misfit(model) / len(case.values), bodies)


def compile_kernels(case: Case) -> None:
    _data_misfit(case).simulation.dpred(np.zeros(case.grid.size))


def _mesh(case: Case, along_strike: bool = False) -> TensorMesh:
    grid = case.grid
    widths = [np.full(count, step) for step, count in zip(grid.spacing, grid.shape, strict=True)]
    if along_strike:
        x, z = grid.origin
        return TensorMesh([widths[0], np.array([STRIKE]), widths[1]], (x, -STRIKE / 2, z))
    return TensorMesh(widths, grid.origin)


def _data_misfit(case: Case) -> simpeg.data_misfit.L2DataMisfit:
    is_profile = case.grid.ndim == 2
    stations = np.insert(case.stations, 1, 0.0, axis=1) if is_profile else case.stations
    survey = gravity.Survey(gravity.sources.SourceField([gravity.receivers.Point(stations, "gz")]))
    simulation = gravity.Simulation3DIntegral(
        _mesh(case, along_strike=is_profile),
        survey=survey,
        rhoMap=maps.IdentityMap(nP=case.grid.size),
        engine="choclo",
    )
    data = simpeg.data.Data(survey, -case.values, standard_deviation=case.noise)  # SimPEG: z up
    return simpeg.data_misfit.L2DataMisfit(data=data, simulation=simulation)


def _inversion(
    case: Case, misfit: simpeg.data_misfit.L2DataMisfit, norms: Norms, density: float
) -> simpeg.inversion.BaseInversion:
    # A profile is regularised on its 2D mesh: the long cells would distort the length scales.
    regularisation = simpeg.regularization.Sparse(
        _mesh(case),
        norms=[norms.smallness] + [norms.gradients] * case.grid.ndim,
        reference_model=np.zeros(case.grid.size),
        **{f"length_scale_{axis}": norms.length_scale for axis in "xyz"[: case.grid.ndim]},
    )
    optimiser = simpeg.optimization.ProjectedGNCG(
        maxIter=100, lower=0.0, upper=density, maxIterLS=20, cg_maxiter=20, cg_rtol=1e-3
    )
    steering = [
        directives.UpdateSensitivityWeights(every_iteration=False),
        directives.UpdateIRLS(f_min_change=1e-4, max_irls_iterations=30, misfit_tolerance=0.05),
        directives.BetaEstimate_ByEig(beta0_ratio=10, random_seed=0),
        directives.UpdatePreconditioner(),
    ]
    problem = simpeg.inverse_problem.BaseInvProblem(misfit, regularisation, optimiser)
    return simpeg.inversion.BaseInversion(problem, steering)
