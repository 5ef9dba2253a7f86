"""Keeping a result's place on the map."""

from pathlib import Path

import numpy as np

from gravexp.arrays import Floats
from gravexp.formats.georeferencing.frames import to_map
from gravexp.formats.georeferencing.projection import parse_crs, unproject
from gravexp.formats.output.product import Files
from gravexp.formats.survey import Placement


def on_map(x: Floats, y: Floats | None, placement: Placement) -> Floats:
    """Rows of easting and northing. A profile with no place on the map lies along y = 0."""
    points = np.column_stack([x, np.zeros(len(x)) if y is None else y]).astype(float)
    return to_map(points, placement)


def map_columns(x: Floats, y: Floats | None, placement: Placement) -> dict[str, Floats]:
    """Easting and northing if x runs along a line; longitude and latitude if they can be found."""
    points = on_map(x, y, placement)
    columns = {}
    if placement.origin is not None:
        columns["easting"], columns["northing"] = points.T
    if placement.crs is not None:
        columns["longitude"], columns["latitude"] = unproject(points, placement.crs).T
    return columns


def placement_items(placement: Placement) -> dict[str, str | float]:
    """What is known of crs, origin_easting, origin_northing, azimuth, scale and anchor."""
    easting, northing = placement.origin or (None, None)
    items = {
        "crs": placement.crs,
        "origin_easting": easting,
        "origin_northing": northing,
        "azimuth": placement.azimuth,
    }
    if placement.scale != (1, 1):
        items["map_scale_x"], items["map_scale_y"] = placement.scale
        items["anchor_x"], items["anchor_y"] = placement.anchor or (None, None)
    return {name: value for name, value in items.items() if value is not None}


def position_files(path: Path, placement: Placement, *, along_line: bool) -> Files:
    """For formats with no room for a position: a .prj file, or a profile's line as text."""
    if along_line and placement.origin is not None:
        suffix = ".position.txt"
        text = "".join(f"{name}: {value}\n" for name, value in placement_items(placement).items())
    elif placement.crs is not None:
        system = parse_crs(placement.crs)
        suffix, text = ".prj", system.to_wkt("WKT1_GDAL") or system.to_wkt()
    else:
        return {}
    return {path.with_suffix(suffix): lambda stream: stream.write(text.encode())}
