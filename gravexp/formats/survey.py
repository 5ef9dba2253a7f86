"""A survey as gravexp understood it, whatever file it came from."""

from dataclasses import dataclass
from typing import Literal

from gravexp.arrays import Floats


@dataclass(frozen=True)
class InducingField:
    """The geomagnetic field: degrees (down and east of north positive) and nT."""

    inclination: float
    declination: float
    strength: float


@dataclass(frozen=True)
class Placement:
    """Where the survey's coordinates lie on the map."""

    crs: str | None = None
    """The projection, if longitude and latitude were projected or the file names one."""
    origin: tuple[float, float] | None = None
    """For a line of stations read as a profile: the easting and northing of x = 0."""
    azimuth: float | None = None
    """For such a line: the direction of rising x, in degrees east of north."""


@dataclass(frozen=True)
class Survey:
    """Stations in metres with z up, and their anomaly in mGal or nT."""

    stations: Floats
    """One row x, z (a profile) or x, y, z (a map) for each station."""
    values: Floats
    unit: Literal["mGal", "nT"] = "mGal"
    errors: Floats | None = None
    """The standard deviation of each value, if the file gives them."""
    has_elevation: bool = True
    """False if the file gives no elevations, in which case z is 0."""
    inducing_field: InducingField | None = None
    component: tuple[float, float] | None = None
    """The inclination and declination of the measured magnetic component, if the file says."""
    placement: Placement = Placement()
    notes: tuple[str, ...] = ()
    """Sentences on what was assumed, converted or skipped in reading."""
    warnings: tuple[str, ...] = ()
    """Those of the notes that say why the reading, though usable, may well be wrong."""
    doubts: tuple[str, ...] = ()
    """Why the survey must not be inverted as it was read; each names the key that settles it."""
