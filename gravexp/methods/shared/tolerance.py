"""The misfit that noise alone explains."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.problem import Norm, Tolerance
from gravexp.physics.noise import unit_errors

CONFIDENCE = 0.999
_DRAWS, _DRAWS_AT_ONCE = 4_000, 500


def rms_quantile(count: float) -> float:
    """The RMS that so many independent unit Gaussian errors stay below with `CONFIDENCE`."""
    from scipy.special import chdtri

    return float(np.sqrt(chdtri(count, 1 - CONFIDENCE) / count))


def noise_quantile(
    norm: Norm, kind: str, errors: Floats, covariance: Floats | None, stations: Floats | None = None
) -> float:
    """The misfit that the true body stays below with `CONFIDENCE`.

    Where chi-square does not apply, noise is drawn from a fixed stream, so the seed has no say.
    A noise model that is not given the `stations` meets a line of them, a metre apart.
    """
    if norm == "rms" and kind == "gaussian" and np.allclose(errors, errors[0], atol=0):
        return float(errors[0]) * rms_quantile(len(errors))
    rng, measure = np.random.default_rng(0), Tolerance(np.inf, norm=norm).misfit
    root = None if covariance is None else np.linalg.cholesky(covariance).T
    if stations is None:
        stations = np.outer(np.arange(len(errors)), [1.0, 0.0])
    misfits = []
    for _ in range(_DRAWS // _DRAWS_AT_ONCE):
        unit = unit_errors(kind, stations, rng, _DRAWS_AT_ONCE)
        misfits.append(measure(unit * errors if root is None else unit @ root))
    return float(np.quantile(misfits, CONFIDENCE))
