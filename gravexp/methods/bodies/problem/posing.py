"""From a scene to the problem that a solver is asked."""

from dataclasses import replace

import numpy as np

from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import ANY, Body, Problem, Tolerance
from gravexp.methods.bodies.problem.error_model import ErrorModel, settle_errors
from gravexp.methods.bodies.space.box_fit import sketch_bodies
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.materials import materials
from gravexp.physics.shapes import in_box

_LARGEST = 2.0
"""How many times its box in the sketch a body may be in the fit that the errors are judged by."""
_FEWEST_CELLS = 32


def pose(scene: Scene, threads: int = 1) -> tuple[Problem, ErrorModel]:
    """The problem, and how its tolerance and noise were settled."""
    settings, observations, grid = scene.settings, scene.observations, scene.space.grid
    fit = prepare_fit(
        observations.forward.sensitivity(grid, materials(settings), threads),
        observations.weighted_values,
        observations.background_shapes(scene.background),
    )
    problem = Problem(
        grid.shape,
        fit,
        _with_guesses(scene),
        Tolerance(np.inf, norm=settings.tolerance.chosen_norm),
        min_neighbours=settings.priors.min_neighbours,
        apart=scene.priors.apart,
    )
    errors = settle_errors(scene, _restrained(scene, problem), threads)
    return replace(problem, tolerance=errors.tolerance, noise=errors.noise), errors


def _restrained(scene: Scene, problem: Problem) -> Problem:
    """With each body at most twice its box in the sketch, unless priors give its size.

    Over a free background, a body that fills the grid can be carved to fit any data, so its
    misfit would say nothing of the errors.
    """
    if scene.sketch is None:
        return problem
    sketched = np.ptp(scene.sketch.boxes, axis=2).prod(axis=1) / scene.space.grid.cell_measure
    bodies = []
    for body, cells in zip(problem.bodies, sketched, strict=True):
        weakest = np.abs(body.contrast).min() * np.abs(body.factors(problem.cells)).mean()
        is_free = body.size == body.mass == ANY and not body.extent and weakest > 0
        if is_free:
            needed = cells * abs(np.mean(body.contrast)) / weakest
            required = 0 if body.required is None else body.required.sum()
            most = _LARGEST * (max(needed, _FEWEST_CELLS) + required)
        bodies.append(replace(body, size=(0, np.ceil(most))) if is_free else body)
    return replace(problem, bodies=tuple(bodies))


def _with_guesses(scene: Scene) -> tuple[Body, ...]:
    """The bodies, each with its box of the sketch to start from.

    One synthetic body needs none, and a study makes too many trials to sketch each.
    """
    bodies, sketch, grid = scene.priors.bodies, scene.sketch, scene.space.grid
    if sketch is None and len(bodies) > 1:
        sketch = sketch_bodies(scene.observations, scene.settings, scene.background)[1]
    if sketch is None:
        return bodies
    halves = np.maximum(np.ptp(sketch.boxes, axis=2) / 2, grid.spacing)  # two cells at least
    boxes = sketch.boxes.mean(axis=2, keepdims=True) + halves[..., None] * [-1, 1]
    pairs = zip(bodies, boxes, strict=True)
    return tuple(replace(body, guess=in_box(grid.centres(), box)) for body, box in pairs)
