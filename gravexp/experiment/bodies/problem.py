"""From a scene to the problem that a solver is asked."""

from dataclasses import replace

import numpy as np

from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.experiment.bodies.error_model import ErrorModel, settle_errors
from gravexp.experiment.bodies.materials import materials
from gravexp.experiment.bodies.scene import Scene


def pose(scene: Scene, threads: int = 1) -> tuple[Problem, ErrorModel]:
    """The problem, and how its tolerance and noise were settled."""
    settings, observations, grid = scene.settings, scene.observations, scene.space.grid
    fit = prepare_fit(
        observations.forward.sensitivity(grid, materials(settings), threads),
        observations.weighted_values,
        observations.background_shapes(scene.background),
    )
    unbounded = Problem(
        grid.shape,
        fit,
        scene.priors.bodies,
        Tolerance(np.inf, norm=settings.tolerance.chosen_norm),
        min_neighbours=settings.priors.min_neighbours,
        apart=scene.priors.apart,
    )
    errors = settle_errors(scene, unbounded, threads)
    return replace(unbounded, tolerance=errors.tolerance, noise=errors.noise), errors
