"""Which way the axes of a survey's gravity gradients point. Contractors differ."""

from dataclasses import replace
from typing import get_args

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.survey import Survey
from gravexp.methods.bodies.survey.free_box import fit_free_box
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.forward import Forward
from gravexp.methods.shared.material import Material
from gravexp.methods.shared.wording import listed
from gravexp.physics.gradients import Axes, component_weights
from gravexp.store.records import Note

_NAMES = {"e": "east", "n": "north", "d": "down", "u": "up"}
_CLEAR_GAIN = 0.85
"""Other axes than the usual must cut a box's misfit to this share."""


def with_axes(
    observations: Observations, given: Axes | None, density: float
) -> tuple[Observations, list[Note]]:
    """In the given axes, or else in those in which a box of that density fits clearly best."""
    components = [sensor.gradient for sensor in observations.forward.sensors if sensor.gradient]
    if not components:
        return observations, []
    # Axes that give these components the same meaning need not be told apart.
    meanings: dict[bytes, Axes] = {}
    for axes in [given] if given else get_args(Axes):
        weights = np.array([component_weights(each, axes) for each in components]) + 0.0
        meanings.setdefault(weights.tobytes(), axes)
    chosen, *others = meanings.values()
    remedy = ""
    if others:
        misfits = {axes: _misfit(observations, axes, density) for axes in meanings.values()}
        best = min(misfits, key=misfits.__getitem__)
        is_clear = misfits[best] < _CLEAR_GAIN * misfits[chosen]
        chosen = best if is_clear else chosen
        remedy = " The data fit these axes best;" if chosen == best else " That is assumed;"
        rivals = listed((axes for axes in get_args(Axes) if axes != chosen), "or")
        remedy += f" gradients.axes={rivals} changes them."
    said = ", ".join(f"{axis} {_NAMES[letter]}" for axis, letter in zip("xyz", chosen, strict=True))
    names = listed(f"G{component}" for component in components)
    note = Note(f"Inverting {names} in Eötvös, with {said}.{remedy}")
    return _in_axes(observations, chosen), [note]


def sensed_in_section(surveys: list[Survey], axes: Axes | None) -> tuple[list[Survey], list[Note]]:
    """Without the gradients that a body of endless strike does not have."""

    def is_sensed(survey: Survey) -> bool:
        if survey.tensor is None:
            return True
        bearing = np.radians(90.0 if survey.placement.azimuth is None else survey.placement.azimuth)
        plane = np.array([[np.sin(bearing), np.cos(bearing), 0], [0, 0, 1]])
        return bool(
            np.abs(plane @ component_weights(survey.tensor, axes or "end") @ plane.T).max() > 1e-6
        )

    idle = [f"G{survey.tensor}" for survey in surveys if not is_sensed(survey)]
    if not idle:
        return surveys, []
    text = f"A body that is endless across the profile has no {listed(idle, 'or')}"
    if len(idle) == len(surveys):
        raise InputError(f"{text}. Give grid.strike, or other gradients.axes.")
    return [*filter(is_sensed, surveys)], [Note(f"{text}: left out, unless grid.strike is given.")]


def _in_axes(observations: Observations, axes: Axes) -> Observations:
    sensors = tuple(replace(sensor, axes=axes) for sensor in observations.forward.sensors)
    return replace(observations, forward=Forward(sensors))


def _misfit(observations: Observations, axes: Axes, density: float) -> float:
    gravity = np.flatnonzero(~observations.forward.magnetic)
    forward = Forward(tuple(s for s in _in_axes(observations, axes).forward.sensors if not s.field))
    data = Observations(forward, observations.terrain, observations.values[gravity])
    return fit_free_box(data, [Material(density, 0.0)], positive=True).misfit
