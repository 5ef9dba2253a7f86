"""Two ways to find the multipliers that make `Programme.bound` tight."""

import numpy as np
from scipy import linalg, optimize, sparse, special

from gravexp.appraisal.programme import Programme
from gravexp.arrays import Floats
from gravexp.errors import GravexpError

_TANGENTS = np.append(0, 1.4 ** np.arange(-16, 1))
_PENALTY = 100.0  # for missing a datum by one tolerance, in units of the whole grid's mass
_SOFTNESS = (0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4)
_STEPS = 40
_SETTLED = 5e-3
_HESSIAN_ROWS = 3000


def by_simplex(programme: Programme) -> Floats:
    """Solve the linear programme, whose unknowns are the fills and pieces of each residual.

    The last piece is unlimited but dear, so that data which nothing fits still give multipliers.
    """
    span, upper, count = programme.span, programme.tolerance.upper, len(programme.wanted)
    widths, costs = _residual_pieces(programme.tolerance.norm, count)
    widths, costs = np.append(widths, np.inf), np.append(costs, 0)
    prices = np.where(np.isinf(widths), _PENALTY * len(span), 0)
    pieces = sparse.kron(np.ones((1, len(widths))), sparse.eye_array(count))
    background = programme.fit.basis.T
    unit = span.max() or 1.0

    def row(for_fills: Floats, for_pieces: Floats, for_background: float) -> Floats:
        both_signs = np.tile(np.repeat(for_pieces, count), 2)
        return np.concatenate([for_fills, both_signs, np.full(background.shape[1], for_background)])

    answer = optimize.linprog(
        row(-programme.worth * span / unit, prices, 0),
        A_ub=row(0 * span, costs, 0)[None],
        b_ub=[1.0],
        A_eq=sparse.hstack([programme.matrix.T * span / upper, pieces, -pieces, background]),
        b_eq=programme.wanted / upper,
        bounds=np.c_[row(0 * span, 0 * costs, -np.inf), row(np.ones(len(span)), widths, np.inf)],
        options={"presolve": False},
    )
    if not answer.success:
        raise GravexpError(f"the linear programme of the mass bounds failed: {answer.message}")
    return -answer.eqlin.marginals * unit / upper


def _residual_pieces(norm: str, count: int) -> tuple[Floats, Floats]:
    """The width of each piece in tolerances, and what a unit of it costs from a budget of 1.

    For the RMS the pieces follow tangents to the square, which lie below it by at most 3%.
    """
    if norm == "rms":
        widths = np.diff((_TANGENTS[1:] + _TANGENTS[:-1]) / 2, prepend=0, append=1)
        return widths * count**0.5, 2 * _TANGENTS / count**0.5
    return (np.ones(1), np.zeros(1)) if norm == "max" else (np.full(1, count), np.ones(1) / count)


def by_descent(programme: Programme) -> Floats:
    """Minimise the bound itself, with its kinks rounded less and less. It copies no matrix."""
    uniform = programme.without_background(programme.matrix.mean(axis=0, dtype=float))
    y = uniform / (np.abs(programme.matrix @ uniform.astype(programme.matrix.dtype)).max() or 1)
    best, least = y, np.inf
    lowest_conceivable = programme.worth @ programme.low + programme.span @ programme.worth.clip(
        max=0
    )
    for softness in _SOFTNESS:
        y = _descend(programme, y, softness)
        bound = programme.bound(y)
        has_settled = 0 < least - bound < _SETTLED * abs(bound)
        if bound < least:
            best, least = y, bound
        if has_settled or least < lowest_conceivable:  # in which case nothing fits
            break
    return best


def _descend(programme: Programme, start: Floats, softness: float) -> Floats:
    matrix, span = programme.matrix, programme.span
    order, factor = programme.dual_norm
    order = np.clip(order, 1.05, 30)

    def profits(y: Floats) -> Floats:
        return (programme.worth - matrix @ y.astype(matrix.dtype)) / softness

    def rounded_bound(steps: Floats) -> tuple[float, Floats]:
        y = start + steps @ directions
        profit, largest = profits(y), np.abs(y).max() or 1.0
        length = largest * np.linalg.norm(y / largest, order) or 1.0
        value = y @ programme.wanted + factor * length + softness * span @ np.logaddexp(0, profit)
        field = (span * special.expit(profit)).astype(matrix.dtype) @ matrix
        slope = programme.wanted + factor * np.sign(y) * np.abs(y / length) ** (order - 1) - field
        return value, directions @ slope

    fill = special.expit(profits(start))
    of_the_norm = programme.tolerance.upper * len(start) ** 0.5 / (np.linalg.norm(start) or 1)
    directions = _whitening(matrix, span * fill * (1 - fill) / softness, of_the_norm)
    directions = programme.without_background(directions)
    answer = optimize.minimize(
        rounded_bound, 0 * start, jac=True, method="L-BFGS-B", options={"maxiter": _STEPS}
    )
    return start + answer.x @ directions


def _whitening(matrix: Floats, curvature: Floats, ridge: float) -> Floats:
    """Directions in which the bound curves about equally, judged from a sample of the cells."""
    total = np.cumsum(curvature)
    rows = matrix[np.searchsorted(total, total[-1] * np.arange(_HESSIAN_ROWS) / _HESSIAN_ROWS)]
    hessian = rows.T @ rows.astype(float) * (total[-1] / _HESSIAN_ROWS)
    identity = np.eye(len(hessian))
    root = linalg.cholesky(hessian + (ridge + 1e-12 * hessian.trace()) * identity, lower=True)
    return linalg.solve_triangular(root, identity, lower=True)
