"""The fields and misfits of supports, in float64: the last word on what is admissible."""

import math

import numpy as np

from gravexp.arrays import Bytes, Floats
from gravexp.bodies.engine.tally import running_sums
from gravexp.bodies.ensemble import Supports
from gravexp.bodies.fit import Fit
from gravexp.bodies.problem import Problem
from gravexp.threads import map_in_threads

_AT_ONCE = 600


def predict(problem: Problem, supports: Supports, fit: Fit | None = None) -> Floats:
    """(n, m): each support's field less its background, to set against `fit.observed`."""
    rows = (fit or problem.fit).sensitivity
    return _sum_rows(problem, rows, supports.bits, supports.contrast)


def evaluate(problem: Problem, bits: Bytes, threads: int = 1) -> Supports:
    """Fit the background to each of the packed supports (n, b, bytes), and measure its misfit."""
    if len(bits) > _AT_ONCE:
        parts = np.array_split(bits, 2 * math.ceil(len(bits) / _AT_ONCE / 2))
        found = map_in_threads(lambda part: evaluate(problem, part), parts, threads)
        rows = [(each.misfit, each.contrast, each.background) for each in found]
        return Supports(problem.cells, bits, *map(np.concatenate, zip(*rows, strict=True)))
    fit = problem.fit
    known = [body.contrast[0] for body in problem.bodies]
    contrast = np.tile(np.array(known, float), (len(bits), 1))
    residuals = fit.observed - _sum_rows(problem, fit.sensitivity, bits, contrast)
    background = fit.observed_background - _sum_rows(problem, fit.cell_background, bits, contrast)
    return Supports(problem.cells, bits, problem.tolerance.misfit(residuals), contrast, background)


def _sum_rows(problem: Problem, rows: Floats, bits: Bytes, contrast: Floats) -> Floats:
    total = np.zeros((len(bits), rows.shape[2]))
    for number, body in enumerate(problem.bodies):
        plane = np.ascontiguousarray(bits[:, number])
        unit_field = running_sums(plane, rows[body.kind], body.factors(problem.cells))
        total += contrast[:, number, None] * unit_field
    return total
