"""Models of measurement error. Each has zero mean, and `level` is its standard deviation."""

from collections.abc import Callable

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.plugins.decorators import noise_model
from gravexp.plugins.registry import NOISE_MODELS

_OUTLIER_SHARE = 0.05
_OUTLIER_SIZE = 5.0
_NUGGET = 1e-8  # keeps a correlation matrix definite when stations coincide


@noise_model
def gaussian(rng: np.random.Generator, stations: Floats) -> Floats:
    """Independent and normal."""
    return rng.standard_normal(len(stations))


@noise_model
def uniform(rng: np.random.Generator, stations: Floats) -> Floats:
    """Independent, and never beyond √3."""
    return rng.uniform(-np.sqrt(3), np.sqrt(3), len(stations))


@noise_model
def outliers(rng: np.random.Generator, stations: Floats) -> Floats:
    """Gaussian errors, of which one in twenty is five times as large."""
    errors = rng.standard_normal(len(stations))
    errors[rng.random(len(stations)) < _OUTLIER_SHARE] *= _OUTLIER_SIZE
    return errors / np.sqrt(1 + _OUTLIER_SHARE * (_OUTLIER_SIZE**2 - 1))


def _exponential(stations: Floats, length: float | None) -> Floats:
    """exp(−distance / length); by default the length is twice the usual station spacing."""
    squares = sum(np.subtract.outer(axis, axis) ** 2 for axis in stations[:, :-1].T)
    distances = np.sqrt(squares)
    if length is None:
        length = 2 * float(np.median(distances.min(axis=1, where=distances > 0, initial=np.inf)))
    return (1 - _NUGGET) * np.exp(-distances / length) + _NUGGET * np.eye(len(stations))


def _three_point_mean(stations: Floats, length: float | None) -> Floats:
    """The correlation of a running mean of three errors, in the order of the stations."""
    order = np.arange(len(stations))
    return np.maximum(1 - np.abs(order[:, None] - order) / 3, 0)


@noise_model(correlation=_exponential)
def correlated(rng: np.random.Generator, stations: Floats) -> Floats:
    """Gaussian, and alike at stations that are near each other."""
    return gaussian(rng, stations)


@noise_model(correlation=_three_point_mean)
def averaged(rng: np.random.Generator, stations: Floats) -> Floats:
    """Gaussian, and smoothed along the line."""
    return gaussian(rng, stations)


def correlation_of(kind: str) -> Callable[[Floats, float | None], Floats] | None:
    """What gives a model's correlation matrix; None if its errors are taken as independent."""
    return NOISE_MODELS.find(kind).traits["correlation"]


def unit_errors(kind: str, stations: Floats, rng: np.random.Generator, surveys: int = 1) -> Floats:
    """(surveys, stations): errors of unit variance, before any correlation is given to them."""
    draw = NOISE_MODELS.function(kind)
    if NOISE_MODELS[kind].source is None:  # ours are alike everywhere, so one call does for all
        everywhere = np.broadcast_to(stations[0], (surveys * len(stations), stations.shape[1]))
        return draw(rng, everywhere).reshape(surveys, -1)
    errors = np.array([draw(rng, stations.copy()) for _ in range(surveys)])
    is_numeric = errors.dtype.kind in "iuf" and np.isfinite(errors).all()
    if not is_numeric or errors.shape[1:] != (len(stations),):
        raise InputError(
            f"The noise model {kind} must return one finite error for each of the "
            f"{len(stations)} stations; it returned {errors.dtype} of shape {errors.shape[1:]}."
        )
    return errors


def draw_noise(
    kind: str,
    stations: Floats,
    level: Floats | float,
    rng: np.random.Generator,
    length: float | None = None,
) -> Floats:
    """One error for each station, in the unit of `level`. `length` is in metres."""
    [errors] = unit_errors(kind, stations, rng)
    if correlation := correlation_of(kind):
        errors = np.linalg.cholesky(correlation(stations, length)) @ errors
    return level * errors


def noise_covariance(
    kind: str, stations: Floats, level: Floats | float, length: float | None = None
) -> Floats | None:
    """The (m, m) covariance of `draw_noise`, or None if the errors are independent."""
    correlation = correlation_of(kind)
    if correlation is None:
        return None
    levels = np.broadcast_to(level, len(stations))
    return np.outer(levels, levels) * correlation(stations, length)
