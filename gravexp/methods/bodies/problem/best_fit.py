"""What the best fit says of the errors, before any tolerance is set."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.fields import predict
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import best_fit


@dataclass(frozen=True)
class BestFit:
    misfit: float
    """In the norm of the tolerance."""
    rms: float


def fit_best(problem: Problem, threads: int = 1) -> BestFit | None:
    """None if no support keeps the priors. Its stream is fixed: all seeds solve one problem."""
    best = best_fit(problem, np.random.default_rng(0), threads)
    if not len(best):
        return None
    return BestFit(float(best.misfit[0]), rms(problem.fit.observed - predict(problem, best)[0]))


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
