"""A magnetic sensor, from the settings, what its file says, and the IGRF."""

import datetime
from dataclasses import astuple
from typing import Any

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.output.position import map_columns
from gravexp.formats.survey import Survey
from gravexp.methods.shared.forward import Sensor
from gravexp.methods.shared.settings.magnetics import MagneticSettings
from gravexp.methods.shared.wording import listed
from gravexp.physics.magnetics import DOWNWARD, Geomagnetic, direction_of
from gravexp.physics.prisms import Strike
from gravexp.store.records import Note

_FIELD_KEYS = ("inclination", "declination", "strength")


def magnetometer(given: MagneticSettings, survey: Survey, strike: Strike = None) -> Sensor:
    """The settings win over the file, and the file over the IGRF. Angles are from true north."""
    # A file's declinations count from its own y axis.
    north, component = survey.placement.true_north, survey.component
    if survey.inducing_field:
        inclination, declination, strength = astuple(survey.inducing_field)
        known: Geomagnetic | None = (inclination, declination - north, strength)
        # It gives the total-field anomaly as the component along its own inducing field.
        component = None if component == (inclination, declination) else component
    else:
        known = _reference_field(given, survey)[0] if _missing(given) else None
    own = [getattr(given, key) for key in _FIELD_KEYS]
    field = [b if a is None else a for a, b in zip(own, known or own, strict=True)]
    stated = component and (component[0], component[1] - north)
    measured = {"total": None, "vertical": DOWNWARD, None: stated}[given.component]
    on_map = 90.0 if survey.placement.azimuth is None else survey.placement.azimuth
    azimuth = on_map - north if given.azimuth is None else given.azimuth
    return Sensor(survey.stations, strike, (field[0], field[1], field[2]), measured, azimuth)


def reference_notes(given: MagneticSettings, survey: Survey) -> list[Note]:
    """What `magnetometer` takes from the IGRF, if anything."""
    if survey.inducing_field or not _missing(given):
        return []
    field, source = _reference_field(given, survey)
    values = dict(
        zip(_FIELD_KEYS, (f"{field[0]:.1f}", f"{field[1]:.1f}", f"{field[2]:.0f}"), strict=True)
    )
    keys = " ".join(f"magnetics.{key}={values[key]}" for key in _missing(given))
    return [Note(f"The geomagnetic field is that of the IGRF {source}: {keys}.")]


def igrf(longitude: float, latitude: float, height: float, date: datetime.date) -> Geomagnetic:
    """The International Geomagnetic Reference Field at geodetic degrees and a height in metres.

    >>> [round(value) for value in igrf(0, 51.5, 0, datetime.date(2020, 1, 1))[:2]]
    [66, 0]
    """
    from ppigrf import ppigrf

    epochs = ppigrf.read_shc()[0].index
    if not epochs[0].date() <= date <= epochs[-1].date():
        raise InputError(
            f"magnetics.date: the IGRF covers {epochs[0].year} to {epochs[-1].year}, not {date}."
        )
    latitude = float(np.clip(latitude, -89.999, 89.999))  # north is not defined at a pole
    moment = datetime.datetime.combine(date, datetime.time())
    vector = np.ravel(ppigrf.igrf(longitude, latitude, height / 1000, moment))
    return *direction_of(vector), float(np.linalg.norm(vector))


def _missing(given: MagneticSettings) -> list[str]:
    return [key for key in _FIELD_KEYS if getattr(given, key) is None]


def _reference_field(given: MagneticSettings, survey: Survey) -> tuple[Geomagnetic, str]:
    """The IGRF in the middle of a survey, and where and when that is."""
    x, *y, height = np.median(survey.stations, axis=0)[:, None]
    found = map_columns(x, y[0] if y else None, survey.placement)
    place: list[Any] = [
        found.get(key, [None])[0] if getattr(given, key) is None else getattr(given, key)
        for key in ("longitude", "latitude")
    ]
    date = given.date or survey.date
    if date is None or None in place:
        needs = ["magnetics.date"] * (date is None)
        needs += ["data.crs, or magnetics.longitude and magnetics.latitude"] * (None in place)
        raise InputError(
            "Magnetic data need the geomagnetic field: set "
            f"{listed(f'magnetics.{key}' for key in _missing(given))} (degrees and nT). To take it "
            f"from the IGRF, set {' with '.join(needs)}. For gravity data give a density instead."
        )
    source = f"at longitude {place[0]:.2f}°, latitude {place[1]:.2f}° on {date}"
    return igrf(place[0], place[1], float(height[0]), date), source
