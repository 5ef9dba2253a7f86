"""SimPEG's sparse inversion, for `solver=simpeg` and the benchmark. Importing this needs SimPEG."""

import gc
import logging
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any

import numpy as np
import simpeg
from discretize import TensorMesh
from simpeg import directives
from simpeg.data_misfit import L2DataMisfit

from gravexp.arrays import Floats, Ints, Mask
from gravexp.physics.grid import Grid
from gravexp.threads import stop_if_asked

_START = 1 / 3000
"""The first model, as a share of the greatest contrast."""


@dataclass(frozen=True)
class Norms:
    smallness: float
    gradients: float
    length_scale: float
    """Of the gradient terms, in cells."""

    def __str__(self) -> str:
        return f"norms ({self.smallness:g}, {self.gradients:g}), length scale {self.length_scale:g}"


def cells_in_mesh_order(grid: Grid, active: Mask) -> Ints:
    """The active cells as SimPEG numbers them, with x varying fastest."""
    order = np.arange(grid.size).reshape(grid.shape).ravel(order="F")
    return order[active[order]]


def mesh_of(grid: Grid) -> TensorMesh:
    widths = [np.full(count, step) for step, count in zip(grid.spacing, grid.shape, strict=True)]
    return TensorMesh(widths, grid.origin)


def linear_misfit(matrix: Floats, observed: Floats, errors: Floats) -> L2DataMisfit:
    """For data that are `matrix @ model`, whatever the field and the ground."""
    simulation = _Linear(G=matrix, model_map=simpeg.maps.IdentityMap(nP=matrix.shape[1]))
    data = simpeg.data.Data(simulation.survey, observed, standard_deviation=errors)
    return L2DataMisfit(data=data, simulation=simulation)


def invert(misfit: L2DataMisfit, grid: Grid, active: Mask, norms: Norms, upper: float) -> Floats:
    """The model of the active cells, in mesh order and between 0 and `upper`."""
    with _QUIET.throughout():
        regularisation = simpeg.regularization.Sparse(
            mesh_of(grid),
            active_cells=active.reshape(grid.shape).ravel(order="F"),
            norms=[norms.smallness] + [norms.gradients] * grid.ndim,
            reference_model=np.zeros(active.sum()),
            **{f"length_scale_{axis}": norms.length_scale for axis in "xyz"[: grid.ndim]},
        )
        optimiser = simpeg.optimization.ProjectedGNCG(
            maxIter=100, lower=0.0, upper=upper, maxIterLS=20, cg_maxiter=20, cg_rtol=1e-3
        )
        steering = [
            directives.UpdateSensitivityWeights(every_iteration=False),
            directives.UpdateIRLS(f_min_change=1e-4, max_irls_iterations=30, misfit_tolerance=0.05),
            directives.BetaEstimate_ByEig(beta0_ratio=10, random_seed=0),
            directives.UpdatePreconditioner(),
        ]
        problem = simpeg.inverse_problem.BaseInvProblem(misfit, regularisation, optimiser)
        inversion = simpeg.inversion.BaseInversion(problem, steering)
        return inversion.run(np.full(active.sum(), _START * upper))


class _Linear(simpeg.simulation.LinearSimulation):
    _diagonal: Floats | None = None

    def getJtJdiag(self, _: Floats, W: Any) -> Floats:  # noqa: N802, N803
        """Without it SimPEG would copy the matrix at every step."""
        stop_if_asked()
        if self._diagonal is None:
            self._diagonal = np.einsum("d,dc,dc->c", W.diagonal() ** 2, self.G, self.G)
        return self._diagonal


class _Quiet:
    """Stands in for the standard output, less what the threads that run SimPEG print.

    What it changes belongs to the whole process, so the last of those threads puts it back.
    """

    def __init__(self) -> None:
        self._lock, self._threads, self._undo = threading.Lock(), set[int](), ExitStack()
        self._stream = sys.stdout

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() in self._threads else self._stream.write(text)

    @contextmanager
    def throughout(self) -> Iterator[None]:
        with self._lock:
            if not self._threads:
                self._begin()
            self._threads.add(threading.get_ident())
        try:
            yield
        finally:
            with self._lock:
                self._threads.remove(threading.get_ident())
                if not self._threads:
                    self._undo.close()

    def _begin(self) -> None:
        logger, self._stream = simpeg.utils.get_logger(), sys.stdout
        self._undo.enter_context(redirect_stdout(self))
        self._undo.enter_context(warnings.catch_warnings(action="ignore"))
        self._undo.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.ERROR)
        if not gc.get_freeze_count():
            self._undo.callback(gc.unfreeze)
        gc.freeze()  # SimPEG collects garbage at every step, and would sweep all of numba's objects


_QUIET = _Quiet()
