"""A survey as gravexp understood it, whatever file it came from."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from gravexp.arrays import Floats


@dataclass(frozen=True)
class InducingField:
    """The geomagnetic field: degrees (down and east of north positive) and nT."""

    inclination: float
    declination: float
    strength: float


@dataclass(frozen=True)
class Placement:
    """Where the survey's coordinates, which are true metres, lie on the user's map."""

    crs: str | None = None
    """The projection, if longitude and latitude were projected or the file names one."""
    origin: tuple[float, float] | None = None
    """For a line of stations read as a profile: the easting and northing of x = 0."""
    azimuth: float | None = None
    """For such a line: the direction of rising x, in degrees clockwise from the map's y axis."""
    scale: tuple[float, float] = (1.0, 1.0)
    """The map's units in a true metre, along x and y. It is 1 unless it is far from 1."""
    anchor: tuple[float, float] | None = None
    """For a map of another scale: the point at which its coordinates and the survey's agree."""
    true_north: float = 0.0
    """The direction of true north, in degrees clockwise from the map's y axis."""

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Placement":
        """That of a stored trial. A map is stored in its own coordinates, so it needs no anchor."""
        origin = None if row.get("origin_x") is None else (row["origin_x"], row["origin_y"])
        scale = (row.get("scale_x", 1.0), row.get("scale_y", 1.0))
        anchor = (row["anchor_x"], row["anchor_y"]) if row.get("in_true_metres") else None
        north = row.get("true_north", 0.0)
        return cls(row.get("crs"), origin, row.get("azimuth"), scale, anchor, north)


@dataclass(frozen=True)
class Survey:
    """Stations in true metres with z up, and their anomaly in mGal, nT or Eötvös."""

    stations: Floats
    """One row x, z (a profile) or x, y, z (a map) for each station."""
    values: Floats
    unit: Literal["mGal", "nT", "Eotvos"] = "mGal"
    errors: Floats | None = None
    """The standard deviation of each value, if the file gives them."""
    has_elevation: bool = True
    """False if the file gives no elevations, in which case z is 0, or else the clearance."""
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
    clearance: Floats | None = None
    """The height (m) of each station above the ground, if the file tells it."""
    tensor: str | None = None
    """For a gravity gradient: its two axes in the file's own letters, sorted, as `xz` or `en`."""
    is_observed: bool = False
    """Whether the values are the whole of gravity, and so no anomaly until they are reduced."""
    date: datetime.date | None = None
    """The middle of the survey's dates, if the file gives them beyond doubt."""
