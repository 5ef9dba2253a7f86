"""Coordinate systems, and the way from one to another."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError

WGS_84 = "EPSG:4326"
_UTM_REACH = 6.0
"""Degrees from a zone's meridian within which UTM's scale is off by less than 0.6%."""


@lru_cache(maxsize=32)
def parse_crs(name: str) -> Any:
    """The horizontal part of a system, as a `pyproj.CRS`, from an EPSG or ESRI code or WKT.

    PROJ strings are left out: they can name files.
    """
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        code = re.fullmatch(r"(?:(EPSG|ESRI):+ ?)?(\d{1,9})", name.strip(), re.IGNORECASE)
        system = CRS.from_authority(code[1] or "EPSG", code[2]) if code else CRS.from_wkt(name)
    except CRSError:
        raise InputError(
            f"data.crs: {name[:60]!r} is no known coordinate system. Give an EPSG code, such as "
            "EPSG:32633."
        ) from None
    system = system.sub_crs_list[0] if system.is_compound else system
    if not (system.is_geographic or system.is_projected):
        raise InputError(f"data.crs: {system.name} is neither a map projection nor in degrees.")
    return system


def crs_name(system: Any) -> str:
    """The EPSG code of a `pyproj.CRS` if it has one, else its WKT."""
    code = system.to_epsg(90) if system.name not in ("undefined", "unknown") else None
    return f"EPSG:{code}" if code else system.to_wkt()


def is_geographic(name: str) -> bool:
    return bool(parse_crs(name).is_geographic)


def in_metres(name: str) -> tuple[str, float]:
    """The same projection with its axes in metres, and the metres in its own unit."""
    from pyproj import CRS

    system = parse_crs(name)
    metres = float(system.axis_info[0].unit_conversion_factor)
    if metres == 1:
        return name, 1.0
    parts = (system.source_crs if system.is_bound else system).to_json_dict()
    parts.pop("id", None)
    parts["name"] += ", in metres"
    for axis in parts["coordinate_system"]["axis"]:
        axis["unit"] = "metre"
    return CRS.from_json_dict(parts).to_wkt(), metres


def crs_title(name: str) -> str:
    title = parse_crs(name).name
    return f"{title} ({name})" if name.upper().startswith(("EPSG", "ESRI")) else title


def transform(points: Floats, source: str, target: str) -> Floats:
    """Rows of x, y (or longitude, latitude) in one system, from those in another."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    first, second = parse_crs(source), parse_crs(target)
    if first.is_geographic and not are_degrees(*points.T):
        longitude, latitude = points.T
        raise InputError(
            f"longitudes of {longitude.min():g} to {longitude.max():g} and latitudes of "
            f"{latitude.min():g} to {latitude.max():g} are impossible. If the two are swapped, "
            "set data.x and data.y; if they are not degrees, set data.length_unit."
        )
    if source == target:
        return points
    try:
        transformer = Transformer.from_crs(first, second, always_xy=True)
    except ProjError:
        raise InputError(f"data.crs: no way leads from {first.name} to {second.name}.") from None
    # pyproj would take an array of one number for a scalar.
    moved = np.column_stack(
        transformer.transform(*(points.T if len(points) > 1 else points.T.tolist()))
    )
    if not np.isfinite(moved).all():
        projection = second if second.is_projected else first
        raise InputError(f"data.crs: {projection.name} does not reach these places.")
    return moved


def unproject(metres: Floats, crs: str) -> Floats:
    """Rows of WGS 84 longitude and latitude; NaN where a projection does not reach."""
    from pyproj import Transformer

    transformer = Transformer.from_crs(parse_crs(crs), WGS_84, always_xy=True)
    degrees = np.column_stack(transformer.transform(*metres.T.tolist()))
    return np.where(np.isfinite(degrees), degrees, np.nan)


def are_degrees(longitude: Floats, latitude: Floats) -> bool:
    return bool(np.abs(longitude).max() <= 360 and np.abs(latitude).max() <= 90)


def local_crs(degrees: Floats) -> str:
    """The UTM zone of some places, or if they are polar or far apart, an equidistant projection."""
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import AzimuthalEquidistantConversion

    longitude, latitude = degrees.T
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
