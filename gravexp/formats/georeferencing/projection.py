"""From longitude and latitude to metres."""

import re
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError

_UTM_REACH = 6.0
"""Degrees from a zone's meridian within which UTM's scale is off by less than 0.6%."""


def parse_crs(name: str) -> Any:
    """A `pyproj.CRS` from an EPSG code or WKT. PROJ strings are left out: they can name files."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        if code := re.fullmatch(r"(?:EPSG:)?(\d{1,9})", name.strip(), re.IGNORECASE):
            return CRS.from_epsg(code[1])
        return CRS.from_wkt(name)
    except CRSError:
        raise InputError(
            f"data.crs: {name[:60]!r} is no known coordinate system. Give an EPSG code, such as "
            "EPSG:32633."
        ) from None


def is_geographic(name: str) -> bool:
    """Whether a system's coordinates are degrees. Otherwise they must be metres."""
    system = parse_crs(name)
    in_metres = system.is_projected and system.axis_info[0].unit_conversion_factor == 1
    if not (system.is_geographic or in_metres):
        raise InputError(
            f"data.crs: {system.name} is in neither degrees nor metres. Name another system, and "
            "set data.length_unit."
        )
    return bool(system.is_geographic)


def crs_title(name: str) -> str:
    title = parse_crs(name).name
    return f"{title} ({name})" if name.upper().startswith("EPSG") else title


def project(degrees: Floats, crs: str | None) -> tuple[Floats, str]:
    """Easting and northing (m) of rows of WGS 84 longitude and latitude, and their system.

    Without `crs`, that is the local UTM zone, or for a wide or polar survey an equidistant
    projection about its centre.
    """
    from pyproj import Transformer

    longitude, latitude = degrees.T
    if not are_degrees(longitude, latitude):
        raise InputError(
            f"longitudes of {longitude.min():g} to {longitude.max():g} and latitudes of "
            f"{latitude.min():g} to {latitude.max():g} are impossible. If the two are swapped, "
            "set data.x and data.y; if they are not degrees, set data.length_unit."
        )
    crs = crs or _local_crs(longitude, latitude)
    target = parse_crs(crs)
    transformer = Transformer.from_crs("EPSG:4326", target, always_xy=True)
    metres = np.column_stack(transformer.transform(longitude.tolist(), latitude.tolist()))
    if not np.isfinite(metres).all():
        raise InputError(f"data.crs: {target.name} does not reach these stations.")
    return metres, crs


def unproject(metres: Floats, crs: str) -> Floats:
    """Undo `project`."""
    from pyproj import Transformer

    transformer = Transformer.from_crs(parse_crs(crs), "EPSG:4326", always_xy=True)
    return np.column_stack(transformer.transform(*metres.T.tolist()))


def are_degrees(longitude: Floats, latitude: Floats) -> bool:
    return bool(np.abs(longitude).max() <= 360 and np.abs(latitude).max() <= 90)


def _local_crs(longitude: Floats, latitude: Floats) -> str:
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import AzimuthalEquidistantConversion

    # Angles on the unit circle keep a survey across 180° together.
    directions = np.exp(1j * np.radians(longitude))
    east = float(np.angle(directions.mean(), deg=True))
    north = float(latitude.min() + latitude.max()) / 2
    zone = int((east + 180) // 6) % 60 + 1
    offsets = np.angle(directions / np.exp(1j * np.radians(6 * zone - 183)), deg=True)
    if np.abs(offsets).max() <= _UTM_REACH and -80 <= latitude.min() <= latitude.max() <= 84:
        return f"EPSG:{(32600 if north >= 0 else 32700) + zone}"
    east, north = round(east, 1), round(north, 1)
    name = f"Azimuthal equidistant about longitude {east}, latitude {north}"
    return ProjectedCRS(AzimuthalEquidistantConversion(north, east), name).to_wkt()
