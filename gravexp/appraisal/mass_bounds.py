"""The least and greatest excess mass of any density distribution that fits the data.

Only the bounds on each cell's density and the tolerance are assumed: no shape, no ensemble.
"""

from typing import NamedTuple

import numpy as np

from gravexp.appraisal.programme import Programme
from gravexp.arrays import Floats, Mask
from gravexp.bodies.fit import Fit
from gravexp.bodies.problem import Tolerance

_MOST_ENTRIES = 200_000
"""Of the sensitivity matrix. The simplex method takes minutes on a dense one far beyond this."""


class MassBounds(NamedTuple):
    """In tonnes; under a profile, in tonnes per metre."""

    least: float
    greatest: float


def mass_bounds(
    fit: Fit,
    tolerance: Tolerance,
    density: tuple[Floats | float, Floats | float],
    cell_measure: float,
    region: Mask | None = None,
) -> MassBounds | None:
    """Bound the mass in a region, or in the whole grid. None means that nothing fits.

    `fit` holds gravity for each g/cm³ as its first matrix; its background is free. `density` is
    the least and greatest contrast, for all cells or for each; give both as 0 in the air. The
    bounds are proved, so approximations can only widen them. A lower tolerance is ignored.
    """
    from gravexp.appraisal.multipliers import by_descent, by_simplex

    matrix = fit.sensitivity[0]
    low, high = (np.broadcast_to(np.asarray(bound, float), len(matrix)) for bound in density)
    inside = np.ones(len(matrix)) if region is None else region.astype(float)
    solve = by_simplex if matrix.size <= _MOST_ENTRIES else by_descent
    bounds = []
    for sign in -1, 1:
        programme = Programme(fit, tolerance, low, high - low, sign * inside)
        bounds.append(sign * programme.bound(solve(programme)) * cell_measure + 0.0)
    least, greatest = bounds
    return None if least - greatest > 1e-9 * abs(greatest) else MassBounds(least, greatest)
