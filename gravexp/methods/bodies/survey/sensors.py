"""Which fields the settings ask for, and how each was measured."""

from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.survey import Survey
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.shared.forward import Forward, Sensor
from gravexp.methods.shared.magnetometer import magnetometer
from gravexp.methods.shared.synthetic_survey import blank_survey
from gravexp.store.records import Row, TrialResult


def blank_surveys(settings: BodiesSettings) -> list[Survey]:
    """One for each field of a synthetic survey, with every value still zero."""
    blank, surveys = blank_survey(settings.survey), []
    if "mGal" in settings.units:
        components = dict.fromkeys(settings.gradients.synthetic or ["z"])
        surveys += [blank] * ("z" in components)
        surveys += [replace(blank, unit="Eotvos", tensor=c) for c in components if c != "z"]
    return surveys + [replace(blank, unit="nT")] * ("nT" in settings.units)


def build_forward(settings: BodiesSettings, surveys: list[Survey]) -> Forward:
    return Forward(tuple(_sensor(settings, survey) for survey in surveys))


def _sensor(settings: BodiesSettings, survey: Survey) -> Sensor:
    if survey.unit == "nT":
        return magnetometer(settings.magnetics, survey, settings.grid.strike)
    return Sensor(
        survey.stations,
        settings.grid.strike,
        azimuth=90.0 if survey.placement.azimuth is None else survey.placement.azimuth,
        gradient=survey.tensor,
        axes=settings.gradients.axes or "end",
    )


def stated_levels(
    settings: BodiesSettings, forward: Forward, peaks: list[float]
) -> list[float | None]:
    """The standard deviation that the settings give to each sensor's data, if they give one.

    `noise.level` is in the first sensor's unit, and `noise.relative` a share of each one's peak.
    """
    own, relative = (
        {"nT": settings.magnetics.noise, "E": settings.gradients.noise},
        settings.noise.relative,
    )
    levels = []
    for sensor, peak in zip(forward.sensors, peaks, strict=True):
        shared = settings.noise.level if sensor.unit == forward.sensors[0].unit else None
        choices = own.get(sensor.unit), shared, None if relative is None else relative * peak
        levels.append(next((level for level in choices if level is not None), None))
    return levels


def refuse_one_sided_noise(forward: Forward, levels: list[float | None]) -> None:
    """Several fields are weighted by their errors, so one alone is of no use."""
    if any(levels) and not all(levels):
        first, *others = dict.fromkeys(sensor.unit for sensor in forward.sensors)
        keys = {"E": "gradients.noise (Eötvös)", "nT": "magnetics.noise (nT)"}
        raise InputError(
            "A joint inversion weighs its fields by their errors. Give both "
            f"noise.level ({first}) and {' and '.join(keys[unit] for unit in others)}, or neither."
        )


def record_sensors(forward: Forward) -> TrialResult:
    """Which field each datum is, and the weight and the geomagnetic field of each."""
    rows = [_row(sensor) for sensor in forward.sensors]
    numbers = forward.for_each_datum(range(len(rows))).astype(np.uint8)
    is_joint = len(rows) > 1 and forward.sensors[-1].field
    return TrialResult(
        {"magnetic_weight": forward.sensors[-1].weight} if is_joint else {},
        {"sensor": numbers, "magnetic": forward.magnetic},
        {"sensors": rows},
    )


def _row(sensor: Sensor) -> Row:
    inclination, declination, strength = sensor.field or (None, None, None)
    return {
        "name": sensor.name,
        "unit": sensor.unit,
        "weight": sensor.weight,
        "axes": sensor.axes if sensor.gradient else None,
        "inclination": inclination,
        "declination": declination,
        "strength": strength,
    }
