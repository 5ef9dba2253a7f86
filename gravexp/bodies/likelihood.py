"""The noise likelihood, as a sum of squares over whitened data."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.ensemble import Supports
from gravexp.bodies.fields import predict
from gravexp.bodies.fit import Fit, prepare_fit
from gravexp.bodies.problem import Problem
from gravexp.errors import InputError

LikelihoodName = Literal["gaussian", "flat"]
_NUGGET = 1e-6
"""The least variance of a noise mode, as a share of the greatest, so that it can be inverted."""


@dataclass(frozen=True)
class Likelihood:
    """exp(−precision × Σ residual²), on the `white` fit if there is one, else on the problem's."""

    precision: float
    white: Fit | None = None

    def energy(self, problem: Problem, supports: Supports) -> Floats:
        """The negative logarithm for each support, up to a constant."""
        fit = self.white or problem.fit
        residuals = fit.observed - predict(problem, supports, fit)
        return self.precision * np.square(residuals).sum(axis=1)


def build_likelihood(problem: Problem, name: LikelihoodName) -> Likelihood:
    if name == "flat":
        return Likelihood(0.0)
    noise = np.asarray(0.0 if problem.noise is None else problem.noise, float)
    if not np.all((np.diag(noise) if noise.ndim == 2 else noise) > 0):
        raise InputError(
            "The Gaussian likelihood needs a noise level above zero at every station. "
            "Set noise.level, or use solver.likelihood=flat."
        )
    if noise.ndim < 2 and np.ptp(noise) == 0:
        return Likelihood(0.5 / float(noise.flat[0]) ** 2)
    return Likelihood(0.5, _whiten(problem.fit, noise))


def _whiten(fit: Fit, noise: Floats) -> Fit:
    """The background is projected out anew, which integrates the likelihood over it."""
    apply: Any
    if noise.ndim == 1:
        apply, whitener = np.multiply, 1 / noise
    else:
        variances, modes = np.linalg.eigh(noise)
        apply, whitener = np.matmul, modes / np.sqrt(variances.clip(_NUGGET * variances[-1]))
    rows = apply(fit.sensitivity, whitener.astype(fit.sensitivity.dtype))
    return prepare_fit(rows, apply(fit.observed, whitener), apply(fit.basis, whitener))
