"""A second anomaly in a survey in which one body is sought.

Left alone, it drags the fitted background along, and the body comes out too small and shallow.
"""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.bodies.settings.method import BodiesSettings, BodyBackground
from gravexp.methods.bodies.space.box_fit import Sketch, Sketcher
from gravexp.methods.bodies.survey.materials import middle_material
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.material import Material
from gravexp.store.records import Note

_CLEAR_GAIN = 0.5
"""A second box must cut the sketch's misfit to this share."""
_STATIONS_PER_AXIS = 12
"""Two boxes have four numbers for each axis, and would fit fewer stations by chance."""


def allow_for_second_anomaly(
    observations: Observations, settings: BodiesSettings, background: BodyBackground, sketch: Sketch
) -> tuple[Observations, list[Note]]:
    """Put its field in the background if it is clearly another source; else only warn of it."""
    body, *others = settings.sought.values()
    count, axes = observations.stations.shape
    if others or not sketch.is_cluttered or count < _STATIONS_PER_AXIS * axes:
        return observations, []
    sketcher, own = Sketcher(observations, background), middle_material(body)
    fits = [(sketcher.fit([own, material]), material) for material in (own, own.times(-1))]
    pair, material = min(fits, key=lambda fit: fit[0].misfit)
    boxes = pair.boxes[:, :-1]
    gap = (boxes[..., 0].max(axis=0) - boxes[..., 1].min(axis=0)).max()
    if pair.misfit > _CLEAR_GAIN * sketch.misfit or gap <= 0:
        return observations, []
    found = f"There seems to be a second anomaly near {_place(boxes[1], observations.width)}."
    remedy = f"To seek both bodies, add {_setting(material)}."
    might_be_a_lobe = material == own and gap < np.ptp(boxes, axis=2).max()
    if might_be_a_lobe or not _is_left_to_choose(settings):
        effect = "Unless it is part of this body, it distorts the body's depth and size."
        return observations, [Note(f"{found} {effect} {remedy}", "warning")]
    field = observations.forward.of_prisms(pair.boxes[1].reshape(1, -1), material)
    effect = "The field of a block there is fitted with the background; all results leave it out."
    return (
        replace(observations, interference=field[0] / np.abs(field).max()),
        [Note(f"{found} {effect} {remedy}", "warning")],
    )


def _is_left_to_choose(settings: BodiesSettings) -> bool:
    """Whether the settings say nothing of the background, nor of which anomaly is the body's."""
    (body,), grid = settings.sought.values(), settings.grid
    places = [grid.x, grid.y, grid.mesh, body.allowed, body.forbidden, body.contains, body.outcrop]
    priors = settings.priors
    return not (settings.background or any(places) or priors.boreholes or priors.forbidden)


def _place(box: Floats, width: float) -> str:
    centre = box.mean(axis=1).round(2 - int(np.log10(width)))
    return ", ".join(f"{axis} = {x:.10g} m" for axis, x in zip("xy", centre, strict=False))


def _setting(material: Material) -> str:
    keys = ",".join(
        f"{key}:{value:g}"
        for key, value in zip(material._fields, material[:2], strict=False)
        if value
    )
    return f"'bodies=[{{{keys}}}]'"
