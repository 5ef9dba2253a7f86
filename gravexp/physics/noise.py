"""Models of measurement error. Each has zero mean, and `level` is its standard deviation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError

_OUTLIER_SHARE = 0.05
_OUTLIER_SIZE = 5.0
_NUGGET = 1e-8  # keeps a correlation matrix definite when stations coincide


class NoiseModel(NamedTuple):
    """Independent errors of unit variance, and the correlation that is then given to them."""

    draw: Callable[[np.random.Generator, int], Floats]
    correlation: Callable[[Floats, float | None], Floats] | None = None


def _gaussian(rng: np.random.Generator, count: int) -> Floats:
    return rng.standard_normal(count)


def _uniform(rng: np.random.Generator, count: int) -> Floats:
    return rng.uniform(-np.sqrt(3), np.sqrt(3), count)


def _with_outliers(rng: np.random.Generator, count: int) -> Floats:
    """Gaussian errors, of which one in twenty is five times as large."""
    errors = rng.standard_normal(count)
    errors[rng.random(count) < _OUTLIER_SHARE] *= _OUTLIER_SIZE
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


NOISE_MODELS = {
    "gaussian": NoiseModel(_gaussian),
    "uniform": NoiseModel(_uniform),
    "outliers": NoiseModel(_with_outliers),
    "correlated": NoiseModel(_gaussian, _exponential),
    "averaged": NoiseModel(_gaussian, _three_point_mean),
}


def noise_model(kind: str) -> NoiseModel:
    """The model of that name, or an `InputError` that lists the names."""
    if kind not in NOISE_MODELS:
        raise InputError(f"noise.kind: '{kind}' is not one of {', '.join(NOISE_MODELS)}")
    return NOISE_MODELS[kind]


def draw_noise(
    kind: str,
    stations: Floats,
    level: Floats | float,
    rng: np.random.Generator,
    length: float | None = None,
) -> Floats:
    """One error for each station, in the unit of `level`. `length` is in metres."""
    draw, correlation = noise_model(kind)
    errors = draw(rng, len(stations))
    if correlation is not None:
        errors = np.linalg.cholesky(correlation(stations, length)) @ errors
    return level * errors


def noise_covariance(
    kind: str, stations: Floats, level: Floats | float, length: float | None = None
) -> Floats | None:
    """The (m, m) covariance of `draw_noise`, or None if the errors are independent."""
    correlation = noise_model(kind).correlation
    if correlation is None:
        return None
    levels = np.broadcast_to(level, len(stations))
    return np.outer(levels, levels) * correlation(stations, length)
