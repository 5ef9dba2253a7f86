"""Short runs of a solver of cells, which show whether an automatic grid will do."""

import numpy as np

from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.ensemble.solvers import solve
from gravexp.methods.bodies.ensemble.task import Site
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.settings.solver import SolverSettings
from gravexp.methods.bodies.space.scene import Scene

_MOST_SHORT_RUNS = 2
_STEPS_PER_CELL, _FEWEST_CELLS = 10_000, 100
"""A short run takes so many steps for each cell of the bodies, counting at least so many cells."""


def settle_grid(
    scene: Scene, rng: np.random.Generator, threads: int = 1
) -> tuple[Scene, Solution | None]:
    """The scene on a grid that is large and fine enough, and any short run made on that grid."""
    for _ in range(_MOST_SHORT_RUNS if scene.layout else 0):
        short_run = _run_briefly(scene, rng, threads)
        if (better := _on_better_grid(short_run)) is None:
            return scene, short_run
        scene = better
        del short_run  # two matrices might not fit in memory
    return scene, None


def is_final(short_run: Solution) -> bool:
    """Whether it converged, or was as long as a full run would be."""
    scene, state = short_run.scene, short_run.ensemble.convergence
    return _brief(scene) == scene.settings.solver or bool(state and state.converged)


def _run_briefly(scene: Scene, rng: np.random.Generator, threads: int) -> Solution:
    problem, errors = pose(scene, threads)
    site = Site(scene.space.grid, scene.observations.stations, scene.observations.values)
    return Solution(scene, problem, errors, solve(problem, _brief(scene), rng, threads, site))


def _brief(scene: Scene) -> SolverSettings:
    """The solver with just enough steps to show where the bodies lie."""
    solver = scene.settings.solver
    if solver.kind != "sampler" or not (scene.layout and scene.layout.body_measure):
        return solver
    cells = max(scene.layout.body_measure / scene.space.grid.cell_measure, _FEWEST_CELLS)
    steps = int(_STEPS_PER_CELL * cells)
    return solver.model_copy(update={"budget": min(steps, solver.budget or steps)})


def _on_better_grid(solution: Solution) -> Scene | None:
    """Larger if the bodies press on its sides; else finer, if nothing was admissible."""
    scene, ensemble = solution.scene, solution.ensemble
    larger = scene.with_room_at(solution.pressed_sides)
    if larger or ensemble or not ensemble.closest:
        return larger
    return scene.finer_around(ensemble.closest.labels(0) > 0)
