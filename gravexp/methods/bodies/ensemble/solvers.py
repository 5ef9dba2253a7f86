"""Handing a problem to the solver that the settings choose, and gravexp's own three."""

from typing import Any

import numpy as np

from gravexp.arrays import Mask
from gravexp.bodies import montage as growth
from gravexp.bodies.ensemble import Ensemble
from gravexp.bodies.exhaustive import MAX_CELLS, enumerate_supports
from gravexp.bodies.problem import Problem
from gravexp.bodies.sampler import SamplerOptions, sample
from gravexp.errors import InputError
from gravexp.methods.bodies.ensemble.answers import to_ensemble
from gravexp.methods.bodies.ensemble.task import Site, Task
from gravexp.methods.bodies.settings.solver import SolverSettings
from gravexp.plugins import decorators
from gravexp.plugins.registry import SOLVERS


def solve(
    problem: Problem,
    solver: SolverSettings,
    rng: np.random.Generator,
    threads: int,
    site: Site,
) -> Ensemble:
    """A solver that returns plain models has them all kept, even those outside the tolerance."""
    task = Task(problem, solver, rng, threads, site)
    answer = SOLVERS.function(solver.kind)(task)
    return answer if isinstance(answer, Ensemble) else to_ensemble(answer, task)


def refuse_too_many_to_enumerate(solver: SolverSettings, open_cells: Mask) -> None:
    """Raise what the solver would, but before a run is made."""
    if check := SOLVERS[solver.kind].traits["check"]:
        check(open_cells)


@decorators.solver
def sampler(task: Task) -> Ensemble:
    """Tempered Markov chains, which weigh each support by its probability."""
    return sample(task.problem, task.rng, sampler_options(task.settings), task.threads)


def sampler_options(solver: SolverSettings) -> SamplerOptions:
    return SamplerOptions(
        solver.chosen_likelihood,
        solver.compactness,
        limits=solver.limits,
        allowance=solver.allowance,
        consensus=solver.consensus,
        **_given(samples=solver.samples, chains=solver.chains, budget=solver.budget),
    )


@decorators.solver
def montage(task: Task) -> Ensemble:
    """Bodies grown cell by cell from many starts."""
    wanted = task.settings
    given = _given(starts=wanted.starts, supports=wanted.samples)
    options = growth.MontageOptions(passes=wanted.passes, **given)
    return growth.montage(task.problem, task.rng, options, task.threads)


def _refuse_too_many(open_cells: Mask) -> None:
    if open_cells.sum() > MAX_CELLS:
        raise InputError(
            f"solver=exhaustive takes at most {MAX_CELLS} cells, and {open_cells.sum():,} are open "
            "to the bodies. Use a larger grid.cell, a smaller grid, or solver=sampler."
        )


@decorators.solver(check=_refuse_too_many)
def exhaustive(task: Task) -> Ensemble:
    """Every admissible support of a small grid."""
    likelihood, compactness = task.settings.chosen_likelihood, task.settings.compactness or 0.0
    return enumerate_supports(task.problem, likelihood=likelihood, compactness=compactness)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
