"""Every admissible support of a small grid, by branch and bound."""

import math
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.bodies.collect import collect, normalised
from gravexp.bodies.compactness import boundary_faces
from gravexp.bodies.contrasts import at_known_contrasts, merge
from gravexp.bodies.engine.enumeration import Tree, enumerate_tree
from gravexp.bodies.engine.model import Model, build_model
from gravexp.bodies.engine.walker import new_walker
from gravexp.bodies.ensemble import Ensemble, unpack
from gravexp.bodies.likelihood import LikelihoodName, build_likelihood
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import Search, best_fit
from gravexp.errors import InputError

MAX_CELLS = 64
MAX_SUPPORTS = 500_000
MAX_BRANCHES = 1_000_000_000
_REMEDY = "Use larger cells, a smaller grid or a tighter tolerance, or use solver=sampler."


def enumerate_supports(
    problem: Problem, likelihood: LikelihoodName = "flat", compactness: float | None = 0.0
) -> Ensemble:
    """All admissible supports, weighted by likelihood × exp(−compactness × boundary faces).

    A compactness of None is the sampler's default. The problem is refused past `MAX_CELLS` cells
    open to the bodies, `MAX_SUPPORTS` supports or `MAX_BRANCHES` branches.
    """
    known = at_known_contrasts(problem)
    ensemble = merge([_enumerate(one) for one in known])
    rng, supports = np.random.default_rng(0), ensemble.supports
    if not supports:
        return replace(ensemble, closest=best_fit(problem, rng))
    if compactness is None:
        compactness = Search(known[0], rng).compactness
    bodies = unpack(supports.bits, problem.cells).reshape(len(supports), -1, *problem.shape)
    energy = compactness * boundary_faces(bodies, len(problem.shape)).sum(axis=1)
    energy = energy + build_likelihood(problem, likelihood).energy(problem, supports)
    return replace(
        ensemble,
        weights=normalised(np.exp(energy.min() - energy)),
        likelihood_weighted=likelihood == "gaussian",
        compactness=compactness,
        complete=len(known) == 1,
    )


def _enumerate(problem: Problem) -> Ensemble:
    model = build_model(problem)
    tree = _build_tree(problem, model)
    walker = new_walker(model, np.random.default_rng(0))
    found = np.empty((MAX_SUPPORTS, *walker.bits.shape), np.uint8)
    count, finished = enumerate_tree(model, walker, tree, MAX_BRANCHES, found)
    if not finished:
        limit = (
            f"{MAX_SUPPORTS:,} supports" if count == len(found) else f"{MAX_BRANCHES:,} branches"
        )
        raise InputError(f"solver=exhaustive stopped at its limit of {limit}. {_REMEDY}")
    return collect(problem, found[:count])


def _build_tree(problem: Problem, model: Model) -> Tree:
    lattice = model.lattice
    pull = model.rules.pull[:, lattice.site_of]
    cells = np.flatnonzero(pull.max(axis=0) > -np.inf)
    if not 0 < len(cells) <= MAX_CELLS:
        raise InputError(
            f"solver=exhaustive takes 1 to {MAX_CELLS} cells, and {len(cells):,} are open to the "
            f"body here. {_REMEDY}"
        )
    # From the top down: shallow cells have the sharpest fields, so errors in them show soonest.
    cells = cells[np.argsort(-lattice.position[cells, -1], kind="stable")]
    sites, pull = lattice.site_of[cells], pull[:, cells].T
    permitted = np.column_stack([pull.max(axis=1) < np.inf, pull > -np.inf])
    fields, observed, beyond_reach = _modes(problem, cells)
    possible = np.where(permitted[:, :, None], fields, np.nan)
    adjacent = np.isin(sites[:, None] - sites, lattice.faces)
    return Tree(
        sites=sites,
        neighbours=(adjacent << np.arange(len(sites))).sum(axis=1),
        fields=fields,
        permitted=permitted.astype(np.uint8),
        least=_sums_from(np.nanmin(possible, axis=1)),
        most=_sums_from(np.nanmax(possible, axis=1)),
        observed=observed,
        squares_limit=_squares_limit(problem) - beyond_reach,
    )


def _modes(problem: Problem, cells: Ints) -> tuple[Floats, Floats, float]:
    """The cells' fields and the data in a rotated basis, and the squares that it leaves out.

    The basis is triangular: the cells from any depth on reach only the first few modes, so the
    residual in the others is final.
    """
    fields = np.zeros((len(cells), 1 + len(problem.bodies), len(problem.fit.observed)))
    for label, body in enumerate(problem.bodies, start=1):
        contrast = body.contrast[0] * body.factors(problem.cells)[cells, None]
        fields[:, label] = contrast * problem.fit.sensitivity[body.kind, cells]
    basis = np.linalg.qr(fields[::-1, 1:].reshape(-1, fields.shape[2]).T)[0]
    observed = problem.fit.observed @ basis
    return fields @ basis, observed, np.square(problem.fit.observed - basis @ observed).sum()


def _sums_from(values: Floats) -> Floats:
    return np.vstack([np.cumsum(values[::-1], axis=0)[::-1], np.zeros(values.shape[1])])


def _squares_limit(problem: Problem) -> float:
    """The greatest sum of squares that a residual within the tolerance can have."""
    count, tolerance = len(problem.fit.observed), problem.tolerance
    length = tolerance.upper * (count if tolerance.norm == "l1" else math.sqrt(count))
    return length**2 * (1 + 1e-9)
