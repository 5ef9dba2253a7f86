"""Magnetic data, alone or beside gravity."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveFloat

from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.data import DataSettings
from gravexp.methods.shared.settings.contrasts import Declination, Inclination


def _from_a_year(given: Any) -> Any:
    """2019 is the middle of that year, and 2019.25 a quarter through it."""
    if not isinstance(given, int | float):
        return given
    if not 1 <= given < 9999:
        raise ValueError("write a date such as 2019-06-30, or a year")
    share = 0.5 if isinstance(given, int) else given % 1
    return datetime.date(int(given), 1, 1) + datetime.timedelta(days=int(365 * share))


class MagneticSettings(Settings):
    """Used when a body is magnetic. The field comes from these keys, the file, or else the IGRF."""

    inclination: Inclination | None = None
    """Of the geomagnetic field, in degrees, down positive."""
    declination: Declination | None = None
    """Of the geomagnetic field, in degrees east of north."""
    strength: Annotated[float, Field(ge=1000)] | None = None
    """Of the geomagnetic field, in nT."""
    date: Annotated[datetime.date, BeforeValidator(_from_a_year)] | None = None
    """Of the survey, for the IGRF: `2019-06-30` or a year. By default from a column of dates."""
    longitude: Annotated[float, Field(ge=-180, le=360)] | None = None
    """Of the survey, for the IGRF, if its coordinates have no known projection."""
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    """Likewise."""
    component: Literal["total", "vertical"] | None = None
    """What was measured: the total-field anomaly by default, or the downward component."""
    azimuth: float | None = None
    """The direction of a profile's rising x, in degrees east of north; east by default."""
    data: DataSettings = DataSettings()
    """The magnetic survey of a joint inversion, whose gravity is in `data`."""
    noise: PositiveFloat | None = None
    """In a joint inversion, the standard deviation of the magnetic data in nT."""
