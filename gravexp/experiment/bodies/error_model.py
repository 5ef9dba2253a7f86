"""Settling the tolerance and the likelihood, from the stated errors or from the best fit."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.fields import predict
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.bodies.search import best_fit
from gravexp.errors import InputError
from gravexp.experiment.bodies.correlation import redundancy
from gravexp.experiment.bodies.scene import Scene
from gravexp.experiment.bodies.tolerance import noise_quantile, rms_quantile
from gravexp.experiment.bodies.wording import rounded
from gravexp.experiment.settings.noise import ToleranceSettings
from gravexp.physics.noise import noise_covariance

_PARAMETERS = {2: 8, 3: 20}
"""About how many numbers a survey tells of a body, by the grid's axes: what a fit uses up."""
_LEAST_LEVEL = 0.002
"""As a share of the anomaly's range: cells cannot draw a body more finely than this."""
_WITHIN_REACH = 0.97
_EVEN = 1.2


@dataclass(frozen=True)
class ErrorModel:
    """In the unit of misfits."""

    tolerance: Tolerance
    noise: Floats | float
    """As `Problem.noise`, with the inflation applied."""
    level: float
    """The RMS standard deviation, before the inflation."""
    source: Literal["given", "file", "best_fit", "none"]
    inflation: float = 1.0
    best_misfit: float | None = None
    """Of the best fit, if one was sought."""


@dataclass(frozen=True)
class _Pilot:
    """What the best fit leaves unexplained."""

    misfit: float
    rms: float
    redundancy: float


def stated_errors(scene: Scene) -> ErrorModel | None:
    """What the settings and the file say, without a search; None if they give no tolerance."""
    wanted, observations = scene.settings.tolerance, scene.observations
    if observations.errors is None:
        if wanted.upper is None:
            return None
        unit_errors = np.ones(len(observations.values))
        level = wanted.upper / noise_quantile(wanted.chosen_norm, "gaussian", unit_errors, None)
        return ErrorModel(_tolerance(wanted, wanted.upper, level), level, level, "none")
    errors = observations.errors * observations.forward.weights
    level, covariance = _rms(errors), _covariance(scene, errors)
    upper = wanted.upper or level * (wanted.factor or 0)
    upper = upper or noise_quantile(
        wanted.chosen_norm, scene.settings.noise.kind, errors, covariance
    )
    noise = _simplest(errors, 1 + 1e-9) if covariance is None else covariance
    return ErrorModel(_tolerance(wanted, upper, level), noise, level, observations.error_source)


def settle_errors(scene: Scene, problem: Problem, threads: int = 1) -> ErrorModel:
    """The tolerance and the noise for a problem, whose own are ignored."""
    settings, stated = scene.settings, stated_errors(scene)
    wanted, inflation = settings.tolerance, settings.noise.inflation
    is_provisional = stated is None or (stated.source == "file" and not wanted.is_given)
    may_be_correlated = (
        not settings.is_synthetic
        and settings.solver.chosen_likelihood == "gaussian"
        and inflation is None
        and np.ndim(stated and stated.noise) < 2
    )
    if stated and not is_provisional and not may_be_correlated:
        return _inflated(stated, inflation or 1.0)
    pilot = _run_pilot(scene, problem, threads)
    inflation = inflation or pilot.redundancy**0.5
    if stated and not (is_provisional and pilot.misfit > _WITHIN_REACH * stated.tolerance.upper):
        inflation = inflation if may_be_correlated else settings.noise.inflation or 1.0
        return replace(_inflated(stated, inflation), best_misfit=pilot.misfit)
    return _derived(scene, problem, pilot, inflation)


def _run_pilot(scene: Scene, problem: Problem, threads: int) -> _Pilot:
    """Its stream is fixed, so that every seed solves the same problem."""
    observations = scene.observations
    best = best_fit(problem, np.random.default_rng(0), threads)
    residual = problem.fit.observed - (predict(problem, best)[0] if len(best) else 0)
    repeats = [
        redundancy(observations.stations[rows, :-1], residual[rows])
        for rows in observations.forward.rows
    ]
    is_exact = np.abs(residual).max() < 1e-5 * np.ptp(problem.fit.observed)
    return _Pilot(
        float(problem.tolerance.misfit(residual)), _rms(residual), 1.0 if is_exact else max(repeats)
    )


def _derived(scene: Scene, problem: Problem, pilot: _Pilot, inflation: float) -> ErrorModel:
    """Take the best fit's residual as the error, allowing for what the fit has absorbed."""
    wanted, observed = scene.settings.tolerance, problem.fit.observed
    independent = len(observed) / pilot.redundancy
    used = min(_PARAMETERS[len(problem.shape)] * len(problem.bodies), independent / 3)
    level = max(pilot.rms / np.sqrt(1 - used / independent), _LEAST_LEVEL * np.ptp(observed))
    in_norm = pilot.misfit / pilot.rms if pilot.rms else 1.0
    upper = level * in_norm * rms_quantile(independent)
    # A poor fit must still be told from no body at all.
    halfway = (pilot.misfit + problem.tolerance.misfit(observed)) / 2
    upper = (
        level * wanted.factor if wanted.factor else min(upper, max(halfway, 1.05 * pilot.misfit))
    )
    variance = np.full(len(observed), (level * inflation) ** 2)
    if (errors := scene.observations.errors) is not None:
        stated = np.square(errors * scene.observations.forward.weights)
        variance = stated + (variance - stated.mean()).clip(0)
    noise = _simplest(np.sqrt(variance), _EVEN)
    tolerance = _tolerance(wanted, float(upper), level)
    return ErrorModel(tolerance, noise, float(level), "best_fit", inflation, pilot.misfit)


def _tolerance(wanted: ToleranceSettings, upper: float, level: float) -> Tolerance:
    lower = wanted.lower_factor * level if wanted.lower is None else wanted.lower
    if lower >= upper:
        raise InputError(
            f"tolerance.lower: the least misfit, {rounded(lower)}, must be below the greatest, "
            f"{rounded(upper)}."
        )
    return Tolerance(upper, lower, wanted.chosen_norm)


def _covariance(scene: Scene, errors: Floats) -> Floats | None:
    """The errors of two fields are independent of each other."""
    noise, forward = scene.settings.noise, scene.observations.forward
    blocks = [
        noise_covariance(noise.kind, forward.stations[rows], errors[rows], noise.length)
        for rows in forward.rows
    ]
    if blocks[0] is None:
        return None
    from scipy.linalg import block_diag

    return block_diag(*blocks)


def _inflated(model: ErrorModel, inflation: float) -> ErrorModel:
    factor = inflation**2 if np.ndim(model.noise) == 2 else inflation
    return replace(model, noise=model.noise * factor, inflation=inflation)


def _simplest(errors: Floats, evenness: float) -> Floats | float:
    """One number if the errors are nearly equal, which spares the sampler a second matrix."""
    return _rms(errors) if errors.max() <= evenness * errors.min() else errors


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
