"""The probability that each support of an ensemble is the truth."""

import math
from collections.abc import Callable

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.ensemble import Ensemble, Supports
from gravexp.bodies.fields import predict
from gravexp.bodies.likelihood import build_likelihood
from gravexp.bodies.problem import Problem
from gravexp.errors import InputError


def _gaussian(problem: Problem, supports: Supports) -> Floats:
    if problem.noise is None or not np.any(problem.noise):
        raise InputError("criteria.probabilities=likelihood needs a noise.level above zero")
    return -build_likelihood(problem, "gaussian").energy(problem, supports)


def _zero_median(problem: Problem, supports: Supports) -> Floats:
    """Each error is as likely positive as not, so the count of positive residuals is binomial."""
    positive = problem.fit.observed > predict(problem, supports)
    log_factorials = np.array([math.lgamma(count + 1) for count in range(positive.shape[1] + 1)])
    return -(log_factorials + log_factorials[::-1])[positive.sum(axis=1)]


_LOG_LIKELIHOODS: dict[str, Callable[[Problem, Supports], Floats] | None] = {
    "equal": None,
    "likelihood": _gaussian,
    "zero_median": _zero_median,
}


def state_probabilities(kind: str, problem: Problem, ensemble: Ensemble) -> Floats:
    """The ensemble's weights times the likelihood of `kind`: equal, likelihood or zero_median.

    Weights that already hold a likelihood come back as they are: the data count only once.
    """
    if kind not in _LOG_LIKELIHOODS:
        known = ", ".join(_LOG_LIKELIHOODS)
        raise InputError(f"criteria.probabilities: '{kind}' is not one of {known}")
    log_likelihood = _LOG_LIKELIHOODS[kind]
    if log_likelihood is None or ensemble.likelihood_weighted:
        return ensemble.weights
    logs = np.where(ensemble.weights > 0, log_likelihood(problem, ensemble.supports), -np.inf)
    probabilities = ensemble.weights * np.exp(logs - logs.max())
    return probabilities / probabilities.sum()
