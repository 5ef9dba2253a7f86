"""Magnetic data, alone or beside gravity."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat

from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.data import DataSettings


class MagneticSettings(Settings):
    """Used when a body has a susceptibility. What is left out comes from the file."""

    inclination: Annotated[float, Field(ge=-90, le=90)] | None = None
    """Of the geomagnetic field, in degrees, down positive."""
    declination: Annotated[float, Field(ge=-360, le=360)] | None = None
    """Of the geomagnetic field, in degrees east of north."""
    strength: Annotated[float, Field(ge=1000)] | None = None
    """Of the geomagnetic field, in nT."""
    component: Literal["total", "vertical"] | None = None
    """What was measured: the total-field anomaly by default, or the downward component."""
    azimuth: float | None = None
    """The direction of a profile's rising x, in degrees east of north; east by default."""
    data: DataSettings = DataSettings()
    """The magnetic survey of a joint inversion, whose gravity is in `data`."""
    noise: PositiveFloat | None = None
    """In a joint inversion, the standard deviation of the magnetic data in nT."""
