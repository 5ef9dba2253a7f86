"""Which fields the settings ask for, and how each was measured."""

from dataclasses import astuple

from gravexp.errors import InputError
from gravexp.experiment.bodies.forward import Forward, Sensor
from gravexp.experiment.bodies.wording import listed
from gravexp.experiment.settings.bodies import BodiesSettings
from gravexp.experiment.settings.magnetics import MagneticSettings
from gravexp.formats.survey import Survey
from gravexp.physics.magnetics import DOWNWARD
from gravexp.physics.prisms import Strike

_FIELD_KEYS = ("inclination", "declination", "strength")


def build_forward(settings: BodiesSettings, surveys: list[Survey]) -> Forward:
    """`surveys` has one survey for each of `settings.units`."""
    return Forward(
        tuple(
            magnetometer(settings.magnetics, survey, settings.grid.strike)
            if unit == "nT"
            else Sensor(survey.stations, settings.grid.strike)
            for unit, survey in zip(settings.units, surveys, strict=True)
        )
    )


def stated_level(settings: BodiesSettings, unit: str, peak: float) -> float | None:
    """The standard deviation that the settings give to the data in a unit, if they give one."""
    own = settings.magnetics.noise if unit == "nT" else None
    shared = settings.noise.level if unit == settings.units[0] else None
    relative = None if settings.noise.relative is None else settings.noise.relative * peak
    return next((level for level in (own, shared, relative) if level is not None), None)


def refuse_one_sided_noise(levels: list[float | None]) -> None:
    """Two fields are weighted by their errors, so one alone is of no use."""
    if any(levels) and not all(levels):
        raise InputError(
            "A joint inversion weighs its two fields by their errors. Give both noise.level "
            "(mGal) and magnetics.noise (nT), or neither."
        )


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
