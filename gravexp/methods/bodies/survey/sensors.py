"""Which fields the settings ask for, and how each was measured."""

from gravexp.errors import InputError
from gravexp.formats.survey import Survey
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.shared.forward import Forward, Sensor
from gravexp.methods.shared.magnetometer import magnetometer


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
