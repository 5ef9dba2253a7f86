"""Which way the data say that a body is magnetised."""

import math
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.bodies.settings.body import BodySettings
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.survey.free_box import fit_free_box
from gravexp.methods.bodies.survey.materials import middle_material
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.forward import Forward, Sensor
from gravexp.methods.shared.material import UNIT_MAGNETS, Material
from gravexp.methods.shared.wording import rounded
from gravexp.physics.magnetics import direction_of, induced
from gravexp.store.records import Note

_CLEAR_GAIN = 0.7
"""A free direction must cut a box's misfit to this share."""
_CLEAR_TURN = 20.0
"""In degrees from the geomagnetic field."""
_FEWEST_STATIONS = 15


def free_directions(settings: BodiesSettings) -> tuple[int, ...]:
    """The bodies, from 0, whose direction of magnetisation is sought."""
    bodies = settings.sought.values()
    return tuple(index for index, body in enumerate(bodies) if body.seeks_direction)


def samples_direction(settings: BodiesSettings, body: BodySettings) -> bool:
    """Whether the sampler varies a sought direction: in a modelled host, of a mere magnet."""
    return settings.models_host and not body.density


def with_directions(
    settings: BodiesSettings, observations: Observations
) -> tuple[BodiesSettings, list[Note]]:
    """The settings with a `direction` for each body that seeks one, from a box fitted to the data.

    The boxes are fitted in turn, each to what the earlier ones leave. There is a note for each
    direction that the solver will keep.
    """
    if not free_directions(settings):
        return settings, []
    data, found, notes = _magnetic_part(observations), {}, []
    for key, body in settings.sought.items():
        if body.is_magnetic:
            found[key], data = _with_direction(body, data)
        if body.seeks_direction and not samples_direction(settings, body):
            notes.append(_direction_note(key, found[key], data.forward.sensors[0]))
    others = [found.get(f"bodies.{index}", body) for index, body in enumerate(settings.bodies)]
    update = {"body": found.get("body", settings.body), "bodies": tuple(others)}
    return settings.model_copy(update=update), notes


def remanence_evidence(observations: Observations, settings: BodiesSettings) -> str | None:
    """For one induced body: why the data call for another direction, and what to do; or None."""
    (key, body), *others = settings.sought.items()
    if others or not body.susceptibility or body.remanence:
        return None
    data = _magnetic_part(observations)
    if len(data.values) < _FEWEST_STATIONS:
        return None
    along = fit_free_box(data, [middle_material(body)], positive=True)
    sensor, free = data.forward.sensors[0], fit_free_box(data, UNIT_MAGNETS)
    assert sensor.field is not None
    expected = _sensed(middle_material(body).susceptibility * induced(sensor.field), sensor)
    cosine = expected @ free.amounts / np.prod(np.linalg.norm([expected, free.amounts], axis=1))
    turn = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
    if not (free.misfit < _CLEAR_GAIN * along.misfit and turn > _CLEAR_TURN):
        return None
    inclination, declination = direction_of(free.amounts)
    return (
        f"The data call for remanence: a block magnetised at inclination {inclination:.0f}° and "
        f"declination {declination:.0f}°, {turn:.0f}° from the induced direction, leaves "
        f"{rounded(free.misfit, 2)} nT unexplained, and an induced one {rounded(along.misfit, 2)} "
        f"nT. To seek the direction, give --magnetisation in A/m instead of a susceptibility (that "
        f"block has about {rounded(math.hypot(*free.amounts), 2)}), or give {key}.remanence."
    )


def _with_direction(body: BodySettings, data: Observations) -> tuple[BodySettings, Observations]:
    """The body, and the data less the field of its box."""
    if body.seeks_direction:
        box = fit_free_box(data, UNIT_MAGNETS)
        material = Material(0.0, 0.0, tuple(box.amounts.tolist()))
        body = body.model_copy(update={"direction": direction_of(box.amounts)})
    else:
        box = fit_free_box(data, [middle_material(body)], positive=True)
        material = middle_material(body).times(float(box.amounts[0]))
    field = data.forward.of_prisms(box.prisms, material).sum(axis=0)
    return body, replace(data, values=data.values - field)


def _direction_note(key: str, body: BodySettings, sensor: Sensor) -> Note:
    assert body.direction is not None
    inclination, declination = body.direction
    text = (
        f"A block fits best when magnetised at inclination {inclination:.0f}° and declination "
        f"{declination:.0f}° ({key}.direction=[{inclination:.0f},{declination:.0f}]). "
        "The direction is held at that best block's, so the intervals leave out its uncertainty."
    )
    if _is_endless(sensor):
        text += " A profile senses only the part in its own plane, so the strength means that part."
    return Note(text)


def _magnetic_part(observations: Observations) -> Observations:
    """In nT, without weights."""
    forward = observations.forward
    sensor = replace(forward.sensors[-1], weight=1.0)
    return Observations(
        Forward((sensor,)), observations.terrain, observations.values[forward.magnetic]
    )


def _is_endless(sensor: Sensor) -> bool:
    return sensor.stations.shape[1] == 2 and sensor.strike is None


def _sensed(vector: Floats, sensor: Sensor) -> Floats:
    """Without its part along the strike of an endless body, which has no field."""
    bearing = np.radians(sensor.azimuth)
    strike = np.array([-np.cos(bearing), np.sin(bearing), 0]) * _is_endless(sensor)
    return vector - (vector @ strike) * strike
