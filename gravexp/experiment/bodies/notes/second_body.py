"""Noticing that a survey holds an anomaly which the bodies sought do not account for."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.experiment.bodies.materials import middle_material
from gravexp.experiment.bodies.sketch import Sketcher
from gravexp.experiment.bodies.solution import Solution
from gravexp.experiment.bodies.wording import rounded

_CLEAR_GAIN = 0.5
"""Another box must cut the sketch's misfit to this share."""


def second_body(solution: Solution) -> str | None:
    """Say where another box, of the body's contrast or its opposite, would mend the sketch."""
    scene = solution.scene
    sketch, (body, *others) = scene.sketch, scene.settings.sought.values()
    if sketch is None or others or not scene.is_cluttered:
        return None
    sketcher, material = Sketcher(scene.observations, scene.background), middle_material(body)
    fits = [(sketcher.fit([material, m]), m) for m in (material, material.times(-1))]
    pair, second = min(fits, key=lambda fit: fit[0].misfit)
    if pair.misfit > _CLEAR_GAIN * sketch.misfit or _overlap_on_map(pair.boxes):
        return None
    centre = pair.boxes[1].mean(axis=1)[:-1]
    digits = 2 - int(np.log10(scene.observations.width))
    place = ", ".join(
        f"{axis} = {round(x, digits):.10g} m" for axis, x in zip("xy", centre, strict=False)
    )
    contrasts = {"density": second.density, "susceptibility": second.susceptibility}
    keys = ",".join(f"{key}:{value:g}" for key, value in contrasts.items() if value)
    return (
        f"There seems to be a second anomaly near {place}: two blocks fit the data "
        f"{rounded(sketch.misfit / pair.misfit, 2)} times as closely as one. Left out, it distorts "
        f"the background and so this body's depth and size. Add 'bodies=[{{{keys}}}]' to seek "
        "both, or cut it off with data.window."
    )


def _overlap_on_map(boxes: Floats) -> bool:
    """Then the second box only mends the shape of the first."""
    return bool((boxes[:, :-1, 0].max(axis=0) < boxes[:, :-1, 1].min(axis=0)).all())
