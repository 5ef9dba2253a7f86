"""Many stations stood in for by a few modes, which makes a step of a chain several times cheaper.

The fields of the cells near a body's surface span few directions among the data. Chains run on
the residual's projection on those. A projection is never longer than the residual, so they visit
every admissible support, and some a little too often. Weights of at most 1 put that right, and
so the target stays exact however poor the modes are. Only the weights' mean would fall.
"""

import functools
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.collect import spaced
from gravexp.bodies.engine.lattice import build_lattice
from gravexp.bodies.engine.model import Model, build_model
from gravexp.bodies.engine.projection import in_blocks, project, span
from gravexp.bodies.ensemble import Supports, unpack
from gravexp.bodies.fields import evaluate, predict
from gravexp.bodies.fit import Fit
from gravexp.bodies.likelihood import Likelihood
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.jit.lanes import zeros_in_lanes
from gravexp.threads import map_in_threads

_FEWEST_DATA, _MOST_MODES = 128, 512
_LEAK = 0.06
"""The energy that the modes may miss in the difference between two supports."""
_LAYERS, _FADING = 4, 0.25
"""How far from a known surface cells may change, and how much less often with each layer."""
_EXAMPLES = 800
_CHECKED_DRAWS, _LEAST_WEIGHT = 4, 0.4
_ROWS_AT_ONCE = 4096


@dataclass(frozen=True)
class Modes:
    """A problem and its likelihood on the modes, beside the exact ones."""

    problem: Problem
    likelihood: Likelihood
    exact_problem: Problem
    exact_likelihood: Likelihood

    @functools.cached_property
    def model(self) -> Model:
        return build_model(
            self.problem, self.likelihood.white, len(self.exact_problem.fit.observed)
        )

    def weights(self, supports: Supports) -> Floats:
        """The exact density over that on the modes, for supports evaluated on all the data."""
        problem, likelihood = self.exact_problem, self.exact_likelihood
        if likelihood.white:
            exact = likelihood.energy(problem, supports)
        else:
            exact = likelihood.precision * len(problem.fit.observed) * supports.misfit**2
        leak = exact - self.likelihood.energy(self.problem, supports)
        return np.exp(-leak) * problem.tolerance.admits(supports.misfit)

    def fail(self, chains: list[Bytes]) -> bool:
        """Whether chains have gone where the modes miss so much that their weights are small."""
        draws = [spaced(own, _CHECKED_DRAWS) for own in chains if len(own)]
        if not draws:
            return False
        supports = evaluate(self.exact_problem, np.concatenate(draws))
        return bool(self.weights(supports).mean() < _LEAST_WEIGHT)


def find_modes(
    problem: Problem, likelihood: Likelihood, near: Bytes, strictness: float = 1.0, threads: int = 1
) -> Modes | None:
    """Modes for supports like those `near`, or None if they would not halve the data.

    With more `strictness` they may miss less.
    """
    tolerance, data = problem.tolerance, len(problem.fit.observed)
    if data < _FEWEST_DATA or tolerance.norm != "rms" or tolerance.lower > 0:
        return None
    if strictness == np.inf or tolerance.upper == np.inf:
        return None
    examples = [_changeable(problem, near[:, body]) for body in range(len(problem.bodies))]
    typical = evaluate(problem, near)

    def reduced(fit: Fit, precision: float) -> Fit | None:
        residual = fit.observed - predict(problem, typical, fit).mean(axis=0)
        basis = _basis(problem, fit, residual, examples, _LEAK / strictness / precision)
        return _projected(fit, basis, threads) if len(basis) else None

    precision = 0.5 / tolerance.upper**2  # about as firmly as the tolerance holds a support
    fit = reduced(
        problem.fit, precision if likelihood.white else max(precision, likelihood.precision)
    )
    white = reduced(likelihood.white, likelihood.precision) if fit and likelihood.white else None
    if not fit or (likelihood.white and not white):
        return None
    bound = Tolerance(tolerance.upper * np.sqrt(data / len(fit.observed)))
    on_modes = replace(problem, fit=fit, tolerance=bound, noise=None)
    return Modes(on_modes, Likelihood(likelihood.precision, white), problem, likelihood)


def _changeable(problem: Problem, bits: Bytes) -> tuple[Ints, Floats]:
    """Cells around a body's surface, and for how many changed cells each one stands."""
    lattice, held = build_lattice(problem.shape), unpack(bits, problem.cells)

    def widened(cells: Mask, beyond: bool) -> Mask:
        sites = np.full(len(lattice.cell_at), beyond)
        sites[lattice.site_of] = cells
        return cells | np.any([np.roll(sites, step) for step in lattice.faces], 0)[lattice.site_of]

    share = held.mean(axis=0)
    body, host, chance = share > 0, share < 1, 2 * share * (1 - share)
    for layer in range(1, _LAYERS + 1):
        body, host = widened(body, False), widened(host, False)
        chance = np.maximum(chance, (body & host) * _FADING**layer)
    # Rare cells are drawn more often than they change, since they may need modes of their own.
    effort = np.sqrt(chance).cumsum()
    cells, times = np.unique(
        effort.searchsorted((np.arange(_EXAMPLES) + 0.5) / _EXAMPLES * effort[-1]),
        return_counts=True,
    )
    return cells, times * np.sqrt(chance[cells]) * effort[-1] / _EXAMPLES


def _basis(
    problem: Problem, fit: Fit, residual: Floats, examples: list[tuple[Ints, Floats]], enough: float
) -> Floats:
    """Orthonormal rows. With the residual among them, what they miss is of second order."""
    rows = [residual[None]]
    for body, (cells, counts) in zip(problem.bodies, examples, strict=True):
        scale = body.contrast[0] * body.factors(problem.cells)[cells] * np.sqrt(counts)
        rows.append(scale[:, None].astype(np.float32) * fit.sensitivity[body.kind, cells])
    basis = np.zeros((min(len(residual) // 2, _MOST_MODES), len(residual)), np.float32)
    return basis[: span(np.concatenate(rows, dtype=np.float32), enough, basis)]


def _projected(fit: Fit, basis: Floats, threads: int) -> Fit:
    kinds, cells, data = fit.sensitivity.shape
    blocks = in_blocks(basis)
    rows, out = fit.sensitivity.reshape(-1, data), zeros_in_lanes(kinds * cells, len(basis))

    def project_part(start: int) -> None:
        part = slice(start, start + _ROWS_AT_ONCE)
        project(np.require(rows[part], np.float32, ["C", "W"]), blocks, out[part])

    map_in_threads(project_part, range(0, len(rows), _ROWS_AT_ONCE), threads)
    observed = np.einsum("km,m->k", basis, fit.observed)
    no_background = np.empty((0, len(basis))), np.empty((kinds, cells, 0)), np.empty(0)
    return Fit(out.reshape(kinds, cells, -1), observed, *no_background)
