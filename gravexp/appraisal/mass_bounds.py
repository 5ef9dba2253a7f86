"""The least and greatest excess mass of any density distribution that fits the data.

Only the bounds on each cell's density and the tolerance are assumed: no shape, no ensemble. To
stay small, the linear programme sees groups of cells and the leading modes of the data, and it
replaces the squares in an RMS by their tangents. None of that can make the answer too narrow,
because the answer is not the programme's optimum. It is the bound that the programme's
multipliers y prove for the full problem:

    mass ≤ y · data + (the greatest y · residual) + Σ (the greatest (worth − field · y) × density)

Groups and modes are refined until that bound meets the optimum.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from gravexp.arrays import Floats, Ints, Mask
from gravexp.bodies.fit import Fit
from gravexp.bodies.problem import Tolerance
from gravexp.errors import GravexpError

_MOST_CELLS = 1500  # beyond this they are grouped
_MOST_MODES = 80
_BINS = 100
_ROUNDS = 60
_GAP = 2e-3
_PENALTY = 100.0  # for missing a mode by one tolerance, in units of the greatest conceivable mass
_TANGENTS = np.append(0, 1.4 ** np.arange(-13, 1))
_ROWS_AT_ONCE = 4096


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
    the least and greatest contrast, for all cells or for each; give both as 0 in the air.
    """
    cells = fit.sensitivity.shape[1]
    low, high = (np.broadcast_to(np.asarray(bound, float), cells) for bound in density)
    inside = np.ones(cells) if region is None else region.astype(float)
    scale = float(inside @ np.maximum(np.abs(low), np.abs(high))) or 1.0
    programme = _Programme(fit, tolerance, low, high - low)
    least, greatest = (sign * programme.greatest(sign * inside / scale) for sign in (-1, 1))
    if least > greatest + 1e-9:
        return None
    return MassBounds(least * scale * cell_measure + 0.0, greatest * scale * cell_measure)


@dataclass(frozen=True)
class _Programme:
    """Each cell's density is `low + span × fill`, with the fill between 0 and 1."""

    fit: Fit
    tolerance: Tolerance
    low: Floats
    span: Floats

    def greatest(self, worth: Floats) -> float:
        """A proved upper bound on `worth @ density`."""
        wanted = self.fit.observed - self._fields(np.zeros(len(worth), int), self.low)[0]
        modes, gain = self._leading_modes(), worth * self.span
        fill, profit = np.zeros(len(worth)), gain
        proved = np.maximum(gain, 0).sum()
        for _ in range(_ROUNDS):
            groups = _regroup(fill, profit)
            fields = self._fields(groups, self.span)
            fills, multipliers = self._solve(np.bincount(groups, gain), fields, wanted, modes)
            fill, profit = fills[groups], gain - self.span * self._projections(multipliers)
            bound = multipliers @ wanted + self._slack(multipliers) + np.maximum(profit, 0).sum()
            proved = min(proved, bound)
            residual = wanted - fills @ fields
            fits = self.tolerance.misfit(residual) <= 1.05 * self.tolerance.upper
            wider = modes if fits else self._with_mode(modes, residual)
            closed = proved - gain @ fill <= _GAP * abs(worth @ self.low + proved) + 1e-9
            if (closed and len(wider) == len(modes)) or proved < np.minimum(gain, 0).sum():
                break
            modes = wider
        return float(worth @ self.low + proved)

    def _solve(
        self, gains: Floats, fields: Floats, wanted: Floats, modes: Floats
    ) -> tuple[Floats, Floats]:
        """The best fill of each group, and the multiplier of each datum.

        The unknowns are the fills, the pieces of the residual, and penalised misses, which keep
        the programme feasible while its groups are still coarse.
        """
        pieces, widths, costs = self._residual_pieces(modes)
        misses = np.eye(len(modes))
        columns = [modes @ fields.T / self._radius, pieces, -pieces, misses, -misses]
        free, penalties = np.zeros(len(widths)), np.full(2 * len(modes), _PENALTY)
        limits = np.concatenate([np.ones(len(gains)), widths, widths, penalties * np.inf])
        answer = optimize.linprog(
            np.concatenate([-gains, free, free, penalties]),
            A_ub=np.concatenate([0 * gains, costs, costs, 0 * penalties])[None],
            b_ub=[1.0],
            A_eq=np.hstack(columns),
            b_eq=modes @ wanted / self._radius,
            bounds=np.column_stack([np.zeros(len(limits)), limits]),
            options={"presolve": False},
        )
        if not answer.success:
            raise GravexpError(f"the linear programme of the mass bounds failed: {answer.message}")
        return answer.x[: len(gains)], -answer.eqlin.marginals @ modes / self._radius

    def _residual_pieces(self, modes: Floats) -> tuple[Floats, Floats, Floats]:
        """What each piece adds to the modes, its greatest size, and its cost in a budget of 1."""
        count = modes.shape[1]
        if self.tolerance.norm == "rms":
            widths = np.diff((_TANGENTS[1:] + _TANGENTS[:-1]) / 2, prepend=0, append=1)
            pieces = np.repeat(np.eye(len(modes)), len(widths), axis=1)
            return pieces, np.tile(widths, len(modes)), np.tile(2 * _TANGENTS, len(modes))
        share = np.full(count, 1 / np.sqrt(count))
        return (
            (modes, share, 0 * share) if self.tolerance.norm == "max" else (modes, 1 / share, share)
        )

    def _slack(self, multipliers: Floats) -> float:
        """The greatest product of the multipliers with a residual within the tolerance."""
        count = len(multipliers)
        order, factor = {"rms": (2, count**0.5), "max": (1, 1), "l1": (np.inf, count)}[
            self.tolerance.norm
        ]
        return self.tolerance.upper * factor * float(np.linalg.norm(multipliers, order))

    @property
    def _radius(self) -> float:
        return self.tolerance.upper * len(self.fit.observed) ** 0.5

    def _leading_modes(self) -> Floats:
        """Orthonormal rows, all orthogonal to the background: that is what leaves it free."""
        matrix, basis = self.fit.sensitivity[0], self.fit.basis
        sample = matrix[np.random.default_rng(0).permutation(len(matrix))[:_MOST_CELLS]]
        others = np.linalg.svd(basis)[2][len(basis) :] if len(basis) else np.eye(matrix.shape[1])
        return np.linalg.svd(sample @ others.T)[2][:_MOST_MODES] @ others

    def _with_mode(self, modes: Floats, residual: Floats) -> Floats:
        """Add the part of a residual that the programme could not see."""
        known = np.vstack([self.fit.basis, modes])
        unseen = residual - known @ residual @ known
        length = np.linalg.norm(unseen)
        return np.vstack([modes, unseen / length]) if length > 1e-3 * self._radius else modes

    def _fields(self, groups: Ints, density: Floats) -> Floats:
        """(groups, m): the field of each group of cells."""
        matrix = self.fit.sensitivity[0]
        members = sparse.csc_array((density, (groups, np.arange(len(groups)))))
        return np.sum([members[:, rows] @ matrix[rows] for rows in _blocks(len(matrix))], axis=0)

    def _projections(self, multipliers: Floats) -> Floats:
        matrix = self.fit.sensitivity[0]
        return np.concatenate([matrix[rows] @ multipliers for rows in _blocks(len(matrix))])


def _regroup(fill: Floats, profit: Floats) -> Ints:
    """Join cells of equal fill and similar profit, so that the last solution stays feasible."""
    if len(fill) <= _MOST_CELLS:
        return np.arange(len(fill))
    # Ranks are binned geometrically, finest where the profit changes sign.
    ranks = np.abs(profit).argsort(kind="stable").argsort() + 1
    bins = np.sign(profit) * np.ceil(_BINS * np.sqrt(ranks / len(ranks)))
    is_partial = (fill > 0) & (fill < 1)
    keys = fill + 1j * np.where(is_partial, np.sign(profit), bins)
    return np.unique(keys, return_inverse=True)[1]


def _blocks(count: int) -> list[slice]:
    """Rows few enough to convert to float64 at once."""
    return [slice(start, start + _ROWS_AT_ONCE) for start in range(0, count, _ROWS_AT_ONCE)]
