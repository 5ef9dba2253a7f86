"""GeoTIFF, through rasterio."""

import warnings
from typing import Any

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.files import MAX_VALUES, damage_reported, require_within
from gravexp.formats.georeferencing.declared import crs_of_cf
from gravexp.formats.grids.raster import grid_shape, node_table
from gravexp.formats.meaning.labels import MEASURED, Kind, described
from gravexp.formats.table import Column, Table
from gravexp.formats.tables.numbers import parse_numbers

_COLOURS = {"red", "palette"}
_AS_NAMED = (*MEASURED, Kind.GRADIENT, Kind.DEPTH, Kind.SEA_FLOOR)
"""A lone band is the value, whatever else its name may suggest."""


def read_geotiff(content: bytes, world_file: bytes | None = None) -> Table:
    """A column for each band, with values at the centres of the pixels."""
    try:
        from rasterio.io import MemoryFile
    except ImportError:
        raise InputError(
            "reading GeoTIFF needs an extra package: pip install 'gravexp[geotiff]'."
        ) from None
    with damage_reported("TIFF file"), warnings.catch_warnings(), MemoryFile(content) as memory:
        warnings.simplefilter("ignore")  # The lack of a position is reported below.
        with memory.open(driver="GTiff") as image:
            return _table(image, world_file)


def _table(image: Any, world_file: bytes | None) -> Table:
    if _COLOURS & {each.name for each in image.colorinterp}:
        raise InputError("the TIFF is a picture in colours, not a grid of values. Export the grid.")
    shape = grid_shape(image.width, image.height)
    require_within(image.count * shape[0] * shape[1], MAX_VALUES, "values")
    a, b, x, d, e, y = image.transform[:6]
    first = (x + (a + b) / 2, y + (d + e) / 2)
    if image.transform.is_identity:
        numbers = parse_numbers((world_file or b"").decode("latin-1").split())
        if len(numbers) != 6:
            raise InputError("the TIFF has no position on the map. Export it as a GeoTIFF.")
        a, d, b, e, *centre = numbers.tolist()
        first = (centre[0], centre[1])
    bands = [_band(image, n) for n in image.indexes if image.colorinterp[n - 1].name != "alpha"]
    table = node_table("GeoTIFF", first, ((a, d), (b, e)), shape, bands)
    table.crs = crs_of_cf({"crs_wkt": image.crs.to_wkt()}) if image.crs else None
    return table


def _band(image: Any, number: int) -> Column:
    index = number - 1
    stored = image.read(number, masked=True).astype(float).filled(np.nan)
    name = image.descriptions[index] or ("value" if image.count == 1 else f"band_{number}")
    tags = {key.lower(): text for key, text in (image.tags() | image.tags(number)).items()}
    meaning = described([name], image.units[index] or tags.get("units", ""))
    if meaning.kind is Kind.UNKNOWN or (image.count == 1 and meaning.kind not in _AS_NAMED):
        meaning = meaning._replace(kind=Kind.VALUE)
    values = stored.ravel() * image.scales[index] + image.offsets[index]
    return Column(number + 1, name, values, meaning)
