"""From a scene to the problem that a solver is asked."""

from dataclasses import replace

import numpy as np

from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import ANY, Body, Problem, Tolerance
from gravexp.methods.bodies.problem.error_model import ErrorModel, settle_errors
from gravexp.methods.bodies.space.box_fit import BoxFit, fit_boxes
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.materials import materials
from gravexp.physics.shapes import in_box

_LARGEST = 2.0
"""How many times its fitted box a body may be in the best fit, by which the errors are judged."""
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
    judged = _restrained(problem, scene.box_fit, grid.cell_measure)
    errors = settle_errors(judged, observations, settings.noise, settings.tolerance, threads)
    return replace(problem, tolerance=errors.tolerance, noise=errors.noise), errors


def _restrained(problem: Problem, box_fit: BoxFit | None, cell_measure: float) -> Problem:
    """With each body at most twice its fitted box, unless priors give its size.

    Over a free background, a body that fills the grid can be carved to fit any data, so its
    misfit would say nothing of the errors.
    """
    if box_fit is None:
        return problem
    box_cells = np.ptp(box_fit.boxes, axis=2).prod(axis=1) / cell_measure
    bodies = []
    for body, cells in zip(problem.bodies, box_cells, strict=True):
        weakest = np.abs(body.contrast).min() * np.abs(body.factors(problem.cells)).mean()
        is_free = body.size == body.mass == ANY and not body.extent and weakest > 0
        if is_free:
            needed = cells * abs(np.mean(body.contrast)) / weakest
            required = 0 if body.required is None else body.required.sum()
            most = _LARGEST * (max(needed, _FEWEST_CELLS) + required)
        bodies.append(replace(body, size=(0, np.ceil(most))) if is_free else body)
    return replace(problem, bodies=tuple(bodies))


def _with_guesses(scene: Scene) -> tuple[Body, ...]:
    """The bodies, each with its fitted box to start from.

    One synthetic body needs none, and a study makes too many trials to fit one in each.
    """
    bodies, box_fit, grid = scene.priors.bodies, scene.box_fit, scene.space.grid
    if box_fit is None and len(bodies) > 1:
        box_fit = fit_boxes(scene.observations, scene.settings, scene.background)[1]
    if box_fit is None:
        return bodies
    halves = np.maximum(np.ptp(box_fit.boxes, axis=2) / 2, grid.spacing)  # two cells at least
    boxes = box_fit.boxes.mean(axis=2, keepdims=True) + halves[..., None] * [-1, 1]
    pairs = zip(bodies, boxes, strict=True)
    return tuple(replace(body, guess=in_box(grid.centres(), box)) for body, box in pairs)
