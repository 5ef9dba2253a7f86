"""What the best fit says of the errors, before any tolerance is set."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.fields import predict
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import best_fit
from gravexp.methods.bodies.survey.observations import Observations


@dataclass(frozen=True)
class Pilot:
    misfit: float
    """In the norm of the tolerance."""
    rms: float
    redundancy: float
    """How many stations repeat one independent error."""
    signal: float
    """The sum of squares of its field, less the background."""
    cells: int


def run_pilot(observations: Observations, problem: Problem, threads: int = 1) -> Pilot | None:
    """None if no support keeps the priors. Its stream is fixed: all seeds solve one problem."""
    best = best_fit(problem, np.random.default_rng(0), threads)
    if not len(best):
        return None
    field = predict(problem, best)[0]
    residual = problem.fit.observed - field
    is_rounding = np.abs(residual).max() < 1e-5 * np.ptp(field)
    return Pilot(
        misfit=float(best.misfit[0]),
        rms=rms(residual),
        redundancy=1.0 if is_rounding else observations.redundancy_of(residual),
        signal=float(field @ field),
        cells=int(best.sizes.sum()),
    )


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
