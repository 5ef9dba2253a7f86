"""Handing a problem to the solver that the settings choose."""

from typing import Any

import numpy as np

from gravexp.arrays import Mask
from gravexp.bodies.ensemble import Ensemble
from gravexp.bodies.exhaustive import MAX_CELLS, enumerate_supports
from gravexp.bodies.montage import MontageOptions, montage
from gravexp.bodies.problem import Problem
from gravexp.bodies.sampler import SamplerOptions, sample
from gravexp.errors import InputError
from gravexp.methods.bodies.settings.solver import SolverSettings


def solve(
    problem: Problem, solver: SolverSettings, rng: np.random.Generator, threads: int = 1
) -> Ensemble:
    if solver.kind == "montage":
        options = _given(starts=solver.starts, supports=solver.samples)
        return montage(problem, rng, MontageOptions(passes=solver.passes, **options), threads)
    likelihood = solver.chosen_likelihood
    if solver.kind == "exhaustive":
        compactness = solver.compactness or 0.0
        return enumerate_supports(problem, likelihood=likelihood, compactness=compactness)
    given = _given(samples=solver.samples, chains=solver.chains, budget=solver.budget)
    chosen = SamplerOptions(
        likelihood, solver.compactness, limits=solver.limits, allowance=solver.allowance, **given
    )
    return sample(problem, rng, chosen, threads)


def refuse_too_many_to_enumerate(solver: SolverSettings, open_cells: Mask) -> None:
    """The enumeration would refuse too, but only once a run had been made."""
    if solver.kind == "exhaustive" and open_cells.sum() > MAX_CELLS:
        raise InputError(
            f"solver=exhaustive takes at most {MAX_CELLS} cells, and {open_cells.sum():,} are open "
            "to the bodies. Use a larger grid.cell, a smaller grid, or solver=sampler."
        )


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
