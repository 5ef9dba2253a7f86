"""The coordinate system that a file, or one beside it, declares."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from gravexp.formats.georeferencing.projection import crs_name

_NUMBER = r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?"
# The methods of GXF and ASEG-GDF2: PROJ's name for each, and the order of its parameters.
_METHODS = {
    "transverse mercator": ("tmerc", "lat_0 lon_0 k_0 x_0 y_0"),
    "lambert conic conformal (1sp)": ("lcc", "lat_1 lon_0 k_0 x_0 y_0"),
    "lambert conic conformal (2sp)": ("lcc", "lat_1 lat_2 lat_0 lon_0 x_0 y_0"),
    "mercator (1sp)": ("merc", "lat_0 lon_0 k_0 x_0 y_0"),
    "mercator (2sp)": ("merc", "lat_ts lon_0 x_0 y_0"),
    "oblique stereographic": ("sterea", "lat_0 lon_0 k_0 x_0 y_0"),
    "polar stereographic": ("stere", "lat_ts lon_0 k_0 x_0 y_0"),
    "albers conic": ("aea", "lat_1 lat_2 lat_0 lon_0 x_0 y_0"),
    "equidistant conic": ("eqdc", "lat_1 lat_2 lat_0 lon_0 x_0 y_0"),
}


def crs_in_words(text: str) -> str | None:
    """The one EPSG code that some titles or labels give."""
    codes = set(re.findall(r"(?i)(?<![a-z])EPSG[ _:=]*(?:code[ _:=]*)?(\d{4,5})(?!\d)", text))
    return f"EPSG:{codes.pop()}" if len(codes) == 1 else None


def crs_beside(companions: Mapping[str, bytes]) -> tuple[str, str] | None:
    """The system in a .prj, an ASEG .met or Geosoft's .xml, and the suffix of that file."""
    for suffix in (".prj", ".met", ".xml"):
        text = companions.get(suffix, b"")[:1_000_000].decode("latin-1").lstrip("ï»¿ \r\n")
        if suffix == ".xml":
            codes = re.findall(r'<projection\b[^>]*\bwellknown_epsg="(\d+)"', text)
            crs = f"EPSG:{codes[-1]}" if codes else None
        elif re.match(r"[A-Z_]+ ?\[", text):
            crs = _with_its_code(text.strip())
        else:
            crs = crs_in_aseg_record(text)
        if crs:
            return crs, suffix
    return None


def crs_in_aseg_record(text: str) -> str | None:
    """From a line such as `PROJGDA94 / MGA zone 54   GDA94   6378137 ...`."""
    record = re.search(r"(?m)^PROJ *(\S.{0,38}?)(?: {2,}|\t|\r?$)", text)
    return _named(record[1]) if record else None


def crs_of_gxf(lines: Sequence[str], metres: float) -> str | None:
    """From a name, a datum with its ellipsoid, and a method with its parameters, a line each."""
    from pyproj import CRS
    from pyproj.crs import ProjectedCRS
    from pyproj.exceptions import CRSError

    names = [re.sub(rf"(?:[, ]+{_NUMBER})*[, ]*$", "", line).strip('"* ') for line in lines]
    if lines and (known := _named(lines[0].strip('"* '))):
        return known
    if len(lines) < 3 or names[2].lower() not in _METHODS:
        return None
    method, keys = _METHODS[names[2].lower()]
    ellipsoid, values = (
        [float(number) for number in re.findall(_NUMBER, line.partition(name)[2])]
        for line, name in zip(lines[1:3], names[1:3], strict=True)
    )
    with suppress(CRSError, IndexError, ValueError):
        parts: dict[str, Any] = dict(zip(keys.split(), values, strict=True))
        parts |= {key: parts[key] * metres for key in ("x_0", "y_0")}
        parts.setdefault("lat_0", parts.get("lat_1", 0))
        if method == "stere":
            parts["lat_0"] = 90 if parts["lat_ts"] > 0 else -90
        system = CRS.from_dict(parts | {"proj": method, "a": ellipsoid[0], "e": ellipsoid[1]})
        datum = CRS(code) if (code := _named(names[1])) else system.geodetic_crs
        title = lines[0].strip('"* ')
        return ProjectedCRS(system.coordinate_operation, title, geodetic_crs=datum).to_wkt()
    return None


def crs_of_cf(attributes: Mapping[str, Any]) -> str | None:
    """From the attributes of a netCDF grid mapping, with or without WKT."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    if text := attributes.get("crs_wkt") or attributes.get("spatial_ref"):
        return _with_its_code(str(text))
    if code := re.search(r"\d{4,5}", str(attributes.get("epsg_code", attributes.get("epsg")))):
        return f"EPSG:{code[0]}"
    try:
        return crs_name(CRS.from_cf(dict(attributes)))
    except (CRSError, KeyError, TypeError, ValueError):
        return f"grid mapping {attributes.get('grid_mapping_name')}"  # Reported as unknown.


def _with_its_code(wkt: str) -> str:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return crs_name(CRS.from_wkt(wkt))
    except CRSError:
        return wkt


def _named(name: str) -> str | None:
    """The EPSG code of the system with exactly this name; PROJ alone would take a similar one."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    if re.fullmatch(r"[A-Za-z][\w ()/.'-]*", name):
        with suppress(CRSError):
            system = CRS.from_user_input(name)
            if re.sub(r"\W", "", system.name).lower() == re.sub(r"\W", "", name).lower():
                return crs_name(system)
    return None
