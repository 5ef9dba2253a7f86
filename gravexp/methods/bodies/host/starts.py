"""Where the chains start. They seldom cross from one reading of the data to another, so they start
from several, and those that find only a poor one join the best."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.collect import twins
from gravexp.bodies.shapes.surroundings import Surroundings
from gravexp.methods.bodies.space.box_fit import BoxFit
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.materials import middle_material
from gravexp.methods.bodies.survey.observations import Observations

_DEPTHS = np.geomspace(0.005, 0.3, 14)
"""In widths of the survey."""
_CLUTTER = 0.15
_SUMMITS_PER_BODY, _NEAREST = 4, {1: 5, 2: 9}


def first_boxes(
    scene: Scene, box_fit: BoxFit, observations: Observations, surroundings: Surroundings
) -> Floats:
    """(2, bodies, axes, 2): the fitted boxes, and compact ones under the anomalies' peaks.

    Least squares spreads a box over its neighbours, which the second set leaves to others.
    """
    compact = _compact_boxes(scene, box_fit.peaks, observations, surroundings)
    sets = np.array([_within_grid(scene, boxes) for boxes in (box_fit.boxes, compact)])
    for group in twins(scene.priors.bodies, scene.priors.apart):  # which are numbered along x
        for boxes in sets:
            boxes[group] = boxes[group][np.argsort(boxes[group, 0].mean(axis=1))]
    return sets


def _compact_boxes(
    scene: Scene, peaks: Floats, observations: Observations, surroundings: Surroundings
) -> Floats:
    """Under each peak, the cube that fits best if all else is taken for a very rough host.

    Several bodies choose among the data's summits instead, since one box may have covered two.
    """
    backdrop, axes = surroundings.backdrop, peaks.shape[1] + 1
    weights = surroundings.guessed_variances(_CLUTTER, _CLUTTER / 5)[backdrop.bin_of] ** -0.5
    left = weights * (backdrop.data - surroundings.first_blunders @ surroundings.analysis)
    sites = peaks if len(peaks) == 1 else _summits(surroundings, _SUMMITS_PER_BODY * len(peaks))
    places, depths = sites.repeat(len(_DEPTHS), axis=0), np.tile(_DEPTHS, len(sites))
    depths *= observations.width
    centres = np.column_stack([places, observations.ground_at(places) - depths])
    cubes, boxes = centres[..., None] + depths[:, None, None] * [-0.25, 0.25], []
    for body in scene.settings.sought.values():
        fields = observations.forward.of_prisms(
            cubes.reshape(len(depths), -1), middle_material(body)
        )
        modes = weights * (fields @ surroundings.analysis)
        powers = np.square(modes).sum(axis=1)
        amounts = (modes @ left / powers).clip(1e-3)
        best = np.argmax(amounts**2 * powers)
        left = left - amounts[best] * modes[best]
        measure = amounts[best] * (depths[best] / 2) ** axes
        height = min(measure ** (1 / axes), 1.4 * depths[best])
        sides = np.r_[[(measure / height) ** (1 / (axes - 1))] * (axes - 1), height]
        boxes.append(centres[best, :, None] + np.outer(sides, [-0.5, 0.5]))
    return np.array(boxes)


def _summits(surroundings: Surroundings, most: int) -> Floats:
    """The places of the highest local highs and lowest local lows of the first channel's data."""
    from scipy.spatial import KDTree

    places = surroundings.channels[0].stations[:, :-1]
    modes = surroundings.backdrop.data - surroundings.first_blunders @ surroundings.analysis
    values = (modes @ surroundings.synthesis)[: len(places)]
    values -= np.median(values)
    near = KDTree(places).query(places, min(_NEAREST[places.shape[1]], len(places)))[1]
    is_summit = (np.sign(values)[:, None] * values[near]).max(axis=1) <= np.abs(values)
    return places[is_summit][np.argsort(-np.abs(values[is_summit]))[:most]]


def _within_grid(scene: Scene, boxes: Floats) -> Floats:
    grid = scene.space.grid
    (low, high), lengths = grid.limits.T, np.ptp(grid.limits, axis=1)
    sides = np.ptp(boxes, axis=2).clip(np.minimum(np.multiply(2, grid.spacing), lengths), lengths)
    centres = boxes.mean(axis=2).clip(low + sides / 2, high - sides / 2)
    return centres[..., None] + sides[..., None] * [-0.5, 0.5]
