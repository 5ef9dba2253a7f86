"""Mistakes that show only when the data, the contrast and the grid are seen together."""

import numpy as np

from gravexp.errors import InputError
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.space.box_fit import BoxFitter
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.survey.materials import (
    contrast_name,
    contrast_of,
    extreme_contrasts,
    middle_material,
)
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.remanence import remanence_evidence
from gravexp.methods.shared.wording import exact, rounded
from gravexp.physics.gravity import GRAVITY_CONSTANT
from gravexp.physics.grid import Grid
from gravexp.store.records import Note

_SPARE_STATIONS = 3
_THICKEST_SLAB = 3.0
"""In survey widths. Even the edge of an endless block changes gravity less across a survey."""
_WRONG_SIGN, _DOUBTFUL_SIGN = 0.7, 0.9
"""The misfit of a box of the other sign, over that of a box of the given sign."""
_MOST_OF_IT, _ALL_OF_IT = 0.55, 0.97
_SMALLEST_GRID = 1 / 300


def refuse_too_few_stations(observations: Observations, background: str) -> None:
    terms, count = len(observations.background_shapes(background)), len(observations.values)
    if count < terms + _SPARE_STATIONS:
        raise InputError(
            f"{count} stations are too few to fit a body and a {background} background; at least "
            f"{terms + _SPARE_STATIONS} are needed. For residual data set background=none."
        )


def refuse_impossible_amplitude(observations: Observations, settings: BodiesSettings) -> None:
    if observations.unit != "mGal":
        return
    densities = [
        np.abs(extreme_contrasts(body)).max() for body in settings.sought.values() if body.density
    ]
    amplitude = float(np.ptp(observations.values[observations.forward.rows[0]]))
    thickness = amplitude / (2 * np.pi * GRAVITY_CONSTANT * sum(densities))
    if thickness > _THICKEST_SLAB * observations.width:
        raise InputError(
            f"An anomaly of {rounded(amplitude)} mGal needs a body at least "
            f"{rounded(thickness, 2)} m thick at {max(densities):g} g/cm³, under a survey only "
            f"{rounded(observations.width)} m wide. Either the contrast is too weak, or the "
            "coordinates are km or degrees (data.length_unit), or the values are not in mGal "
            "(data.value_unit)."
        )


def check_sign(observations: Observations, settings: BodiesSettings) -> list[Note]:
    """Refuse a contrast whose opposite explains the data far better; warn if it is only better.

    Magnetic data may call for another direction rather than another sign, and that is said instead.
    """
    if evidence := remanence_evidence(observations, settings):
        return [Note(evidence, "warning")]
    (key, body), *others = settings.sought.items()
    contrast = sum(contrast_of(body)) / 2
    if any(contrast * contrast_of(other)[0] < 0 for _, other in others):
        return []
    fitter = BoxFitter(observations, settings.background or "linear")
    own, opposite = middle_material(body), middle_material(body).times(-1)
    if fitter.scan(own).explained >= fitter.scan(opposite).explained:
        return []
    given, flipped = fitter.fit([own]), fitter.fit([opposite])
    name = contrast_name(body)
    if name in ("magnetisation", "remanence"):
        text = f"The data fit {key} better with its {name} reversed; inclination is positive down."
        return [Note(text, "warning")] if flipped.misfit < _DOUBTFUL_SIGN * given.misfit else []
    sign, other_sign = ("positive", "negative") if contrast > 0 else ("negative", "positive")
    evidence = (
        f"a block of {sign} contrast explains {given.explained:.0%} of its variance, and one of "
        f"{other_sign} contrast {flipped.explained:.0%}"
    )
    # Neighbours of the other sign, which the host model allows for, can outweigh a true anomaly.
    may_be_crowded = given.explained > _MOST_OF_IT and flipped.explained < _ALL_OF_IT
    if flipped.misfit < _WRONG_SIGN * given.misfit and not (
        may_be_crowded and settings.models_host
    ):
        raise InputError(
            f"{key}.{name}: a contrast of this sign cannot produce the anomaly: {evidence}. The "
            f"contrast is the body's {name} less the host's, so try {-contrast:g}. To seek a "
            "lesser anomaly, cut it out with data.window, or add the main one to `bodies`."
        )
    if flipped.misfit < _DOUBTFUL_SIGN * given.misfit:
        return [Note(f"The main anomaly has the other sign: {evidence}.", "warning")]
    return []


def refuse_misplaced_grid(grid: Grid, observations: Observations) -> None:
    for axis, (first, last) in enumerate(observations.footprint):
        low = grid.origin[axis]
        high = low + grid.spacing[axis] * grid.shape[axis]
        gap = max(low - last, first - high)
        if gap > 0.25 * observations.width or high - low < _SMALLEST_GRID * observations.width:
            name = "xy"[axis]
            fault = "is away from" if gap > 0 else "is tiny beside"
            raise InputError(
                f"grid.{name}: the grid, at {name}={exact([low, high])}, {fault} the stations, at "
                f"{name}={exact([first, last])}. Give it in metres in their coordinates, or leave "
                "it out."
            )


def refuse_grid_in_air(space: Space) -> None:
    if space.underground.any():
        return
    bottom, top = space.grid.edges(-1)[[0, -1]]
    level = float(np.median(space.ground).round())
    raise InputError(
        f"grid.z: the grid, at {exact([bottom, top])}, is above the ground, which is near "
        f"{level:g} m. z is elevation, not depth: for those depths write "
        f"grid.z={exact([level - abs(top), level - max(bottom, 0)])}."
    )
