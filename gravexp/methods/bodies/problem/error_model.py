"""Settling the tolerance and the likelihood, from the stated errors or from the best fit."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.errors import InputError
from gravexp.methods.bodies.problem.best_fit import BestFit, fit_best, rms
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.forward import Forward
from gravexp.methods.shared.settings.noise import NoiseSettings, ToleranceSettings
from gravexp.methods.shared.tolerance import noise_quantile, rms_quantile
from gravexp.methods.shared.wording import rounded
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
    """That of the best fit, if the level was derived from one."""


def stated_errors(
    observations: Observations, noise: NoiseSettings, wanted: ToleranceSettings
) -> ErrorModel | None:
    """What the settings and the file say, without a search; None if they give no tolerance."""
    if observations.errors is None:
        if wanted.upper is None:
            return None
        unit_errors = np.ones(len(observations.values))
        level = wanted.upper / noise_quantile(wanted.chosen_norm, "gaussian", unit_errors, None)
        return ErrorModel(_tolerance(wanted, wanted.upper, level), level, level, "none")
    errors = observations.errors * observations.forward.weights
    level, covariance = rms(errors), _covariance(observations.forward, noise, errors)
    upper = wanted.upper or level * (wanted.factor or 0)
    upper = upper or noise_quantile(
        wanted.chosen_norm, noise.kind, errors, covariance, observations.stations
    )
    spread = _simplest(errors, 1 + 1e-9) if covariance is None else covariance
    return ErrorModel(_tolerance(wanted, upper, level), spread, level, observations.error_source)


def stated_noise(observations: Observations, noise: NoiseSettings) -> Floats | None:
    """The weighted deviation of each datum, or their covariance; None if they are not known."""
    if observations.errors is None:
        return None
    errors = observations.errors * observations.forward.weights
    covariance = _covariance(observations.forward, noise, errors)
    return errors if covariance is None else covariance


def settle_errors(
    problem: Problem,
    observations: Observations,
    noise: NoiseSettings,
    wanted: ToleranceSettings,
    threads: int = 1,
) -> ErrorModel:
    """The tolerance and the noise for a problem, whose own are ignored."""
    stated, inflation = stated_errors(observations, noise, wanted), noise.inflation or 1.0
    if stated is None or (stated.source == "file" and not wanted.is_given):
        best = fit_best(problem, threads)
        if stated is None or (best and best.misfit > _WITHIN_REACH * stated.tolerance.upper):
            stated = _derived(problem, best, observations, wanted, inflation)
    factor = inflation**2 if np.ndim(stated.noise) == 2 else inflation
    return replace(stated, noise=stated.noise * factor, inflation=inflation)


def _derived(
    problem: Problem,
    best: BestFit | None,
    observations: Observations,
    wanted: ToleranceSettings,
    inflation: float,
) -> ErrorModel:
    """Take the best fit's residual as the error, allowing for what the fit has absorbed."""
    observed = problem.fit.observed
    with_no_body = float(problem.tolerance.misfit(observed))
    fit = best or BestFit(with_no_body, rms(observed))
    independent = max(len(observed) / max(inflation, 1) ** 2, 1)
    used = min(_PARAMETERS[len(problem.shape)] * len(problem.bodies), independent / 3)
    level = max(fit.rms / math.sqrt(1 - used / independent), _LEAST_LEVEL * float(np.ptp(observed)))
    upper = level * (fit.misfit / fit.rms if fit.rms else 1.0) * rms_quantile(independent)
    # A poor fit must still be told from no body at all.
    upper = min(upper, max((fit.misfit + with_no_body) / 2, 1.05 * fit.misfit))
    tolerance = _tolerance(wanted, level * wanted.factor if wanted.factor else upper, level)
    noise = _topped_up(observations, level)
    return ErrorModel(
        tolerance, noise, level, "best_fit", best_misfit=best.misfit if best else None
    )


def _topped_up(observations: Observations, level: float) -> Floats | float:
    """The file's errors, if it has any, with as much added to each as brings them to a level."""
    if observations.errors is None:
        return level
    variances = np.square(observations.errors * observations.forward.weights)
    return _simplest(np.sqrt(variances + max(level**2 - variances.mean(), 0)), _EVEN)


def _tolerance(wanted: ToleranceSettings, upper: float, level: float) -> Tolerance:
    lower = wanted.lower_factor * level if wanted.lower is None else wanted.lower
    if lower >= upper:
        raise InputError(
            f"tolerance.lower: the least misfit, {rounded(lower)}, must be below the greatest, "
            f"{rounded(upper)}."
        )
    return Tolerance(upper, lower, wanted.chosen_norm)


def _covariance(forward: Forward, noise: NoiseSettings, errors: Floats) -> Floats | None:
    """The errors of two fields are independent of each other."""
    blocks = [
        noise_covariance(noise.kind, forward.stations[rows], errors[rows], noise.length)
        for rows in forward.rows
    ]
    if blocks[0] is None:
        return None
    from scipy.linalg import block_diag

    return block_diag(*blocks)


def _simplest(errors: Floats, evenness: float) -> Floats | float:
    """One number if the errors are nearly equal, which spares the sampler a second matrix."""
    return rms(errors) if errors.max() <= evenness * errors.min() else errors
