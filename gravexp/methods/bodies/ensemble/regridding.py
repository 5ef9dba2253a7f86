"""Solving a scene, after short runs have shown whether its automatic grid will do."""

from dataclasses import replace

import numpy as np

from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.ensemble.solvers import solve
from gravexp.methods.bodies.ensemble.task import Site
from gravexp.methods.bodies.host.inverting import invert_in_host
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.settings.solver import SolverSettings
from gravexp.methods.bodies.space.scene import Scene

_MOST_SCOUTS = 2
_SCOUT_STEPS_PER_CELL, _SCOUT_CELLS = 10_000, 100
"""A short run takes so many steps for each cell of the bodies, counting at least so many cells."""


def solve_scene(scene: Scene, rng: np.random.Generator, threads: int = 1) -> Solution:
    """Solve it, on another automatic grid if a short run finds its own too small or too coarse."""
    if scene.settings.models_host:
        return invert_in_host(scene, rng, threads)
    for _ in range(_MOST_SCOUTS if scene.layout else 0):
        brief = _brief(scene)
        scout = _solve_once(scene, brief, rng, threads)
        if better := _on_better_grid(scout):
            scene = better
            del scout  # two matrices might not fit in memory
            continue
        state = scout.ensemble.convergence
        if brief == scene.settings.solver or (state and state.converged):
            return scout
        ensemble = solve(scout.problem, scene.settings.solver, rng, threads, _site(scene))
        return replace(scout, ensemble=ensemble)
    return _solve_once(scene, scene.settings.solver, rng, threads)


def _brief(scene: Scene) -> SolverSettings:
    """The solver with just enough steps to show where the bodies lie."""
    solver = scene.settings.solver
    if solver.kind != "sampler" or not (scene.layout and scene.layout.body_measure):
        return solver
    cells = max(scene.layout.body_measure / scene.space.grid.cell_measure, _SCOUT_CELLS)
    steps = int(_SCOUT_STEPS_PER_CELL * cells)
    return solver.model_copy(update={"budget": min(steps, solver.budget or steps)})


def _on_better_grid(solution: Solution) -> Scene | None:
    """Larger if the bodies press on its sides; else finer, if nothing was admissible."""
    scene, ensemble = solution.scene, solution.ensemble
    larger = scene.with_room_at(solution.pressed_sides)
    if larger or ensemble or not ensemble.closest:
        return larger
    return scene.finer_around(ensemble.closest.labels(0) > 0)


def _solve_once(
    scene: Scene, solver: SolverSettings, rng: np.random.Generator, threads: int
) -> Solution:
    problem, errors = pose(scene, threads)
    return Solution(scene, problem, errors, solve(problem, solver, rng, threads, _site(scene)))


def _site(scene: Scene) -> Site:
    return Site(scene.space.grid, scene.observations.stations, scene.observations.values)
