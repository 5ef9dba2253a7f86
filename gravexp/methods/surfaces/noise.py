"""The noise that weighs the data, and the misfit that it excuses."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.problem import Tolerance
from gravexp.errors import InputError
from gravexp.formats.survey import Survey
from gravexp.methods.shared.correlation import redundancy
from gravexp.methods.shared.tolerance import noise_quantile, rms_quantile
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.physics.noise import noise_covariance

LEAST_LEVEL = 0.002
"""As a share of the anomaly's range: columns cannot fit more finely than this."""

Source = Literal["given", "file", "tolerance", "best_fit"]


@dataclass(frozen=True)
class Errors:
    """Standard deviations and their covariance, in mGal. For `best_fit` they are a floor."""

    deviations: Floats
    covariance: Floats | None
    source: Source

    @property
    def noise(self) -> Floats:
        return self.deviations if self.covariance is None else self.covariance

    @property
    def level(self) -> float:
        return float(np.sqrt(np.mean(self.deviations**2)))


@dataclass(frozen=True)
class Verdict:
    """What the errors are taken to be once the best fit is known."""

    tolerance: Tolerance
    source: Source
    scale: float
    """The factor on the `Errors`; above 1 if they came from the best fit."""
    inflation: float
    """A further factor for the draws, where neighbouring residuals repeat one error."""


def stated_errors(settings: ContactParetoSettings, survey: Survey) -> Errors:
    noise, spread = settings.noise, float(np.ptp(survey.values))
    ones = np.ones(len(survey.values))
    level = (noise.relative or 0.0) * spread if noise.level is None else noise.level
    if survey.errors is not None and not settings.data.file:
        return _errors(settings, survey, survey.errors, "given")
    if level:
        return _errors(settings, survey, level * ones, "given")
    if survey.errors is not None and noise.level is None:
        return _errors(settings, survey, survey.errors, "file")
    if upper := settings.tolerance.upper:
        level = upper / _excused(settings, _errors(settings, survey, ones, "tolerance"))
        return _errors(settings, survey, level * ones, "tolerance")
    return _errors(settings, survey, LEAST_LEVEL * spread * ones, "best_fit")


def tolerance_for(settings: ContactParetoSettings, errors: Errors, scale: float = 1.0) -> Tolerance:
    wanted, level = settings.tolerance, scale * errors.level
    upper = wanted.upper or level * (wanted.factor or 0) or scale * _excused(settings, errors)
    lower = wanted.lower_factor * level if wanted.lower is None else wanted.lower
    return Tolerance(upper, lower, wanted.chosen_norm)


def refuse_empty_tolerance(settings: ContactParetoSettings, errors: Errors) -> None:
    tolerance = tolerance_for(settings, errors)
    if errors.source != "best_fit" and tolerance.lower >= tolerance.upper:
        raise InputError(
            f"tolerance.lower must be below the tolerance, {tolerance.upper:.3g} mGal."
        )


def judge_errors(
    settings: ContactParetoSettings, survey: Survey, errors: Errors, residual: Floats, bumps: int
) -> Verdict:
    """`residual` is that of the best fit, which has used up about one datum for each bump."""
    stated, count = tolerance_for(settings, errors), len(residual)
    rms = float(np.sqrt(np.mean(residual**2)))
    repeats = 1.0
    if settings.data.file and errors.covariance is None:
        repeats = redundancy(survey.stations[:, :-1], residual)
    # A file's errors are often the instrument's, far below what any model can reach.
    too_small = errors.source == "file" and stated.misfit(residual) > stated.upper
    if errors.source != "best_fit" and (not too_small or settings.tolerance.is_given):
        share = min((rms / errors.level) ** 2, 1.0)
        inflation = settings.noise.inflation or (1 + share * (repeats - 1)) ** 0.5
        return Verdict(stated, errors.source, 1.0, inflation)
    scale = max(rms / (1 - min(bumps * repeats / count, 0.5)) ** 0.5 / errors.level, 1.0)
    tolerance = tolerance_for(settings, errors, scale)
    if not settings.tolerance.is_given:
        usual = max(tolerance.upper / rms_quantile(count), float(stated.misfit(residual)))
        tolerance = replace(tolerance, upper=usual * rms_quantile(count / repeats))
    return Verdict(tolerance, "best_fit", scale, settings.noise.inflation or repeats**0.5)


def _errors(
    settings: ContactParetoSettings, survey: Survey, deviations: Floats, source: Source
) -> Errors:
    noise = settings.noise
    covariance = noise_covariance(noise.kind, survey.stations, deviations, noise.length)
    return Errors(deviations, covariance, source)


def _excused(settings: ContactParetoSettings, errors: Errors) -> float:
    norm, kind = settings.tolerance.chosen_norm, settings.noise.kind
    return noise_quantile(norm, kind, errors.deviations, errors.covariance)
