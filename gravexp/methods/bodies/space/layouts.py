"""Where an automatic grid lies: around the bodies' fitted boxes, or under a synthetic survey."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.bodies.priors.boreholes import hit_points, position_of
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.settings.priors import Borehole
from gravexp.methods.bodies.space.box_fit import BoxFit
from gravexp.methods.bodies.space.gridding import Layout
from gravexp.methods.bodies.space.ground_grid import limits_of
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.physics.shapes import in_box

_SIDE_REACH, _DEPTH_REACH = 0.2, 0.75
"""How far a grid may reach beyond and below the stations, in survey widths."""
_FLATTEST = 10.0


def layout_around(box_fit: BoxFit, observations: Observations, settings: BodiesSettings) -> Layout:
    """Room around the fitted boxes for other shapes that might fit.

    A body's field spreads over about its depth, so its edges are at least that uncertain.
    """
    boxes = box_fit.boxes
    sides, centres = np.ptp(boxes, axis=2), boxes.mean(axis=2)
    ground = observations.ground_at(centres[:, :-1])[:, None]
    depths = ground - centres[:, -1:]
    margins = np.maximum(1.5 * depths, 0.5 * sides)
    margins[:, -1:] = ground - boxes[:, -1:, 0]
    limits = np.column_stack([(boxes[..., 0] - margins).min(0), (boxes[..., 1] + margins).max(0)])
    largest = sides[sides.prod(axis=1).argmax()]
    return replace(
        layout_over(limits, observations, settings),
        body_measure=float(sides.prod(axis=1).sum()),
        flatness=flatness_of(largest),
    )


def flatness_of(sides: Floats) -> float:
    """The width over the height of the cells that suit a body with these sides."""
    return float(np.clip(sides[:-1].min() / sides[-1] / 2, 1, _FLATTEST).round())


def layout_under(observations: Observations, settings: BodiesSettings) -> Layout:
    """As wide as the survey and half as deep, with cells no finer than the stations' spacing."""
    lowest = observations.terrain[:, -1].min()
    limits = np.vstack([observations.footprint, [lowest - observations.width / 2, lowest]])
    return replace(layout_over(limits, observations, settings), finest=settings.survey.spacing)


def layout_over(limits: Floats, observations: Observations, settings: BodiesSettings) -> Layout:
    """Limits widened to hold what the priors need, cut to the survey's reach, up to the ground."""
    terrain, width = observations.terrain, observations.width
    sideways = observations.footprint + np.array([-1, 1]) * _SIDE_REACH * width
    reach = np.vstack([sideways, [terrain[:, -1].min() - _DEPTH_REACH * width, np.inf]])
    needed = np.array([limits, *_needed_boxes(observations, settings)])
    needed = np.where(np.isfinite(needed), needed, limits.mean(axis=1, keepdims=True))
    limits = np.column_stack([needed.min(axis=(0, 2)), needed.max(axis=(0, 2))])
    limits = limits.clip(reach[:, :1], reach[:, 1:])
    over = terrain[in_box(terrain[:, :-1], limits[:-1]), -1]
    limits[-1, 1] = np.r_[over, observations.ground_at(limits[:-1].T)].max()
    if np.ptp(terrain[:, -1]):  # a rough ground has no level worth keeping to the millimetre
        limits[-1, 1] = limits[-1, 1].round(4 - int(np.log10(width)))
    contact = _first_contact(observations, settings)
    return Layout(limits, reach, contact=contact, standoff=_standoff(observations))


def _standoff(observations: Observations) -> float:
    """A magnetometer that stood on the cells would read their edges rather than the body."""
    stations = observations.forward.kept_clear
    on_ground = len(stations) and np.allclose(stations[:, -1], observations.terrain[:, -1].max())
    return 0.25 if on_ground else 0.0


def _needed_boxes(observations: Observations, settings: BodiesSettings) -> list[Floats]:
    """What the grid must hold, with a margin; infinite along axes that do not matter."""
    terrain, margin = observations.terrain, 0.05 * observations.width * np.array([-1, 1])
    axes, lowest = terrain.shape[1], terrain[:, -1].min()
    boxes, depths = [], [0.0]
    for key, body in settings.sought.items():
        regions = [*body.contains, *body.outcrop, *body.allowed, body.truth]
        boxes += [limits_of(each, key, terrain) + margin for each in regions if each.is_given]
        depths += [limits[0] for limits in (body.top, body.bottom, body.height) if limits]
    for number, hole in enumerate(settings.priors.boreholes):
        position_of(f"priors.boreholes.{number}", hole, axes)  # which refuses a misplaced one
        if hole.hit:
            points = _hits(hole, observations)
            spans = np.column_stack([points.min(axis=0), points.max(axis=0)])
            boxes.append(np.vstack([spans[:-1] + margin, [np.inf] * 2]))
            depths.append(max(lowest - spans[-1, 0], np.ptp(spans[-1])))
    return [*boxes, np.array([[np.inf] * 2] * (axes - 1) + [[lowest - 1.5 * max(depths)] * 2])]


def _first_contact(observations: Observations, settings: BodiesSettings) -> float | None:
    """The elevation at which the first hole that hit a body entered it."""
    hole = next((hole for hole in settings.priors.boreholes if hole.hit), None)
    return None if hole is None else float(_hits(hole, observations)[0, -1])


def _hits(hole: Borehole, observations: Observations) -> Floats:
    ground = observations.ground_at(np.array([hole.position]))[0]
    return hit_points(hole, ground if hole.collar is None else hole.collar)
