"""The greatest value of a linear function of densities that fit the data, and its proof."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.fit import Fit
from gravexp.bodies.problem import Tolerance

_ROWS_AT_ONCE = 4096  # few enough to convert to float64


@dataclass(frozen=True)
class Programme:
    """Maximise `worth @ density`, where `density = low + span × fill` and 0 ≤ fill ≤ 1."""

    fit: Fit
    tolerance: Tolerance
    low: Floats
    span: Floats
    worth: Floats

    @property
    def matrix(self) -> Floats:
        return self.fit.sensitivity[0]

    @cached_property
    def wanted(self) -> Floats:
        """The data that the fill has to explain."""
        return self.fit.observed - sum(self.low[rows] @ self.matrix[rows] for rows in self._blocks)

    @property
    def dual_norm(self) -> tuple[float, float]:
        """(order, factor): y · residual ≤ factor × ‖y‖ of that order, within the tolerance."""
        count, upper = len(self.wanted), self.tolerance.upper
        norms = {"rms": (2, upper * count**0.5), "max": (1, upper), "l1": (np.inf, upper * count)}
        return norms[self.tolerance.norm]

    def without_background(self, data: Floats) -> Floats:
        return data - data @ self.fit.basis.T @ self.fit.basis

    def bound(self, multipliers: Floats) -> float:
        """An upper bound that holds for any multipliers y, one for each datum (weak duality).

        Add y · (wanted − field − residual), which is zero, to the objective. Then let the residual
        and each fill take its most favourable value.
        """
        y = self.without_background(multipliers)
        costs = np.concatenate([self.matrix[rows] @ y for rows in self._blocks])
        order, factor = self.dual_norm
        slack = factor * np.linalg.norm(y, order)
        proved = y @ self.wanted + slack + self.span @ np.maximum(self.worth - costs, 0)
        return float(self.worth @ self.low + min(proved, self.span @ np.maximum(self.worth, 0)))

    @property
    def _blocks(self) -> list[slice]:
        starts = range(0, len(self.matrix), _ROWS_AT_ONCE)
        return [slice(start, start + _ROWS_AT_ONCE) for start in starts]
