"""A problem as the flat arrays that kernels read. Walkers share one model and never change it."""

from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.bodies.engine.lattice import Lattice, build_lattice
from gravexp.bodies.fit import Fit
from gravexp.bodies.problem import ANY, Body, Problem, Range

RMS, MAX, L1 = range(3)
_NORMS = {"rms": RMS, "max": MAX, "l1": L1}


class Rules(NamedTuple):
    """The priors. A quota bounds a weighted count of one body's cells."""

    min_neighbours: int
    pull: Floats
    """(bodies, sites): +inf where the body must be, -inf where it must not, else 0."""
    apart: Mask
    """(bodies, bodies + 1): whether a body must not touch a label. No columns if all may touch."""
    quota_body: Ints
    quota_weight: Floats
    """(quotas, cells)"""
    quota_range: Floats
    extent_range: Floats
    """(bodies, axes, 2), or no axes if no extent is limited."""


class Data(NamedTuple):
    """The fit in float32. Misfits are judged on `rows` and likelihoods on `white_rows`."""

    rows: Floats
    observed: Floats
    white_rows: Floats
    """Rows for which the noise is white; they have no columns if `rows` serve as they are."""
    white_observed: Floats
    kind: Ints
    contrast: Floats
    """(bodies, cells)"""
    stations: int
    """How many data the columns stand for: more, if those are modes."""
    norm: int
    lower: float
    upper: float


class Model(NamedTuple):
    lattice: Lattice
    rules: Rules
    data: Data


def build_model(problem: Problem, white: Fit | None = None, stations: int | None = None) -> Model:
    """Flatten a problem whose contrasts are all known."""
    lattice = build_lattice(problem.shape)
    return Model(lattice, _build_rules(problem, lattice), _build_data(problem, white, stations))


def _build_data(problem: Problem, white: Fit | None, stations: int | None) -> Data:
    fit, tolerance = problem.fit, problem.tolerance
    return Data(
        rows=_single(fit.sensitivity),
        observed=_single(fit.observed),
        white_rows=_single(white.sensitivity if white else fit.sensitivity[:, :, :0]),
        white_observed=_single(white.observed if white else fit.observed[:0]),
        kind=np.array([body.kind for body in problem.bodies]),
        contrast=_single(
            np.array([body.contrast[0] * body.factors(problem.cells) for body in problem.bodies])
        ),
        stations=stations or len(fit.observed),
        norm=_NORMS[tolerance.norm],
        lower=float(tolerance.lower),
        upper=float(tolerance.upper),
    )


def _build_rules(problem: Problem, lattice: Lattice) -> Rules:
    count = len(problem.bodies)
    apart = np.zeros((count, count + 1 if problem.apart else 0), bool)
    for first, second in problem.apart:
        apart[first, second + 1] = apart[second, first + 1] = True
    quotas = [
        (number, weights, span)
        for number, body in enumerate(problem.bodies)
        for weights, span in _quotas(body, problem.cells)
    ]
    axes = len(problem.shape) if any(body.extent for body in problem.bodies) else 0
    extents = [body.extent or (ANY,) * axes for body in problem.bodies]
    return Rules(
        min_neighbours=int(problem.min_neighbours),
        pull=_pull(problem.bodies, lattice),
        apart=apart,
        quota_body=np.array([quota[0] for quota in quotas], int),
        quota_weight=np.array([quota[1] for quota in quotas], float).reshape(-1, problem.cells),
        quota_range=np.array([quota[2] for quota in quotas], float).reshape(-1, 2),
        extent_range=np.array(extents, float).reshape(count, axes, 2),
    )


def _pull(bodies: tuple[Body, ...], lattice: Lattice) -> Floats:
    pull = np.full((len(bodies), len(lattice.cell_at)), -np.inf, np.float32)
    for number, body in enumerate(bodies):
        allowed = slice(None) if body.allowed is None else body.allowed
        pull[number, lattice.site_of[allowed]] = 0
    for number, body in enumerate(bodies):
        if body.required is not None:
            pull[:, lattice.site_of[body.required]] = -np.inf
            pull[number, lattice.site_of[body.required]] = np.inf
    return pull


def _quotas(body: Body, cells: int) -> list[tuple[Floats, Range]]:
    """Each is scaled to count in cells, so that one penalty suits them all."""
    quotas = [(region.astype(float), (1.0, np.inf)) for region in body.meets]
    if body.size != ANY:
        quotas.append((np.ones(cells), body.size))
    if body.mass != ANY:
        factors = body.factors(cells)
        unit = abs(body.contrast[0]) * factors.mean()
        quotas.append((factors / factors.mean(), (body.mass[0] / unit, body.mass[1] / unit)))
    return quotas


def _single(values: Floats) -> Floats:
    return np.require(values, np.float32, ["C_CONTIGUOUS", "WRITEABLE"])
