"""ESRI ASCII grids."""

import re

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.grids.raster import grid_shape, parse_nodes, raster_table
from gravexp.formats.table import Table
from gravexp.formats.tables.numbers import parse_number

_KEY = r"ncols|nrows|[xy]llcorner|[xy]llcent(?:er|re)|cellsize|dx|dy|nodata(?:_value)?"


def is_esri(text: str) -> bool:
    return bool(re.match(r"\s*(?:ncols|nrows)\s+[-+\d]", text, re.IGNORECASE))


def read_esri(text: str) -> Table:
    """Each value belongs to the centre of its cell, and the first row is the northern one."""
    words = text.lower().split()
    header: dict[str, float] = {}
    used = 0
    while used + 1 < len(words) and re.fullmatch(_KEY, words[used]):
        key = words[used].replace("centre", "center").removesuffix("_value")
        header[key] = parse_number(words[used + 1])
        used += 2
    shape = grid_shape(_entry(header, "ncols"), _entry(header, "nrows"))
    dx, dy = (header[key] if key in header else _entry(header, "cellsize") for key in ("dx", "dy"))
    corner = _first_centre(header, "x", dx), _first_centre(header, "y", dy)
    values = parse_nodes(words[used:], shape)
    values[values == header.get("nodata", -9999)] = np.nan
    return raster_table("ESRI ASCII grid", corner, (dx, dy), values[::-1])


def _entry(header: dict[str, float], key: str) -> float:
    if key not in header:
        raise InputError(f"the ESRI grid is truncated or damaged: its header has no {key}.")
    return header[key]


def _first_centre(header: dict[str, float], axis: str, step: float) -> float:
    if f"{axis}llcenter" in header:
        return header[f"{axis}llcenter"]
    return _entry(header, f"{axis}llcorner") + step / 2
