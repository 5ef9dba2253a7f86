"""A magnetic sensor, from the settings and what its file says."""

from dataclasses import astuple

from gravexp.errors import InputError
from gravexp.formats.survey import Survey
from gravexp.methods.shared.forward import Sensor
from gravexp.methods.shared.settings.magnetics import MagneticSettings
from gravexp.methods.shared.wording import listed
from gravexp.physics.magnetics import DOWNWARD
from gravexp.physics.prisms import Strike

_FIELD_KEYS = ("inclination", "declination", "strength")


def magnetometer(given: MagneticSettings, survey: Survey, strike: Strike = None) -> Sensor:
    """What the settings give wins over what the file says."""
    in_file = astuple(survey.inducing_field) if survey.inducing_field else (None,) * 3
    field = {
        key: stated if getattr(given, key) is None else getattr(given, key)
        for key, stated in zip(_FIELD_KEYS, in_file, strict=True)
    }
    if missing := [f"magnetics.{key}" for key, value in field.items() if value is None]:
        raise InputError(
            f"Magnetic data need the geomagnetic field: set {listed(missing)} (degrees and nT). "
            "For gravity data give a density instead of a susceptibility."
        )
    # A file gives the total-field anomaly as the component along its own inducing field.
    stated_component = None if survey.component == in_file[:2] else survey.component
    component = {"total": None, "vertical": DOWNWARD, None: stated_component}[given.component]
    azimuths = (given.azimuth, survey.placement.azimuth, 90.0)
    azimuth = next(each for each in azimuths if each is not None)
    inducing = (field["inclination"], field["declination"], field["strength"])
    return Sensor(survey.stations, strike, inducing, component, azimuth)
