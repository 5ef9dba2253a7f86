"""netCDF grids and point data, as GMT, xarray and the CF conventions lay them out."""

import io
import math
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.files import MAX_VALUES, damage_reported, require_within
from gravexp.formats.georeferencing.declared import crs_of_cf
from gravexp.formats.grids.cf import decode
from gravexp.formats.grids.raster import grid_shape, raster_table, require_all_nodes
from gravexp.formats.meaning.labels import (
    HEIGHTS,
    HORIZONTAL,
    MEASURED,
    Kind,
    Meaning,
    described,
    interpret,
)
from gravexp.formats.meaning.units import UNITS
from gravexp.formats.table import Column, Table

# Trials run in threads, and the netCDF C library is not safe in them.
_ONE_AT_A_TIME = threading.Lock()


class _Variable(NamedTuple):
    """A variable of either library, without its dimensions of length 1."""

    name: str
    sizes: dict[str, int]
    source: Any
    attributes: dict[str, Any]

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip()

    def read(self) -> Floats:
        stored = self.source[:] if self.source.shape else self.source.getValue()
        return decode(np.asarray(stored), self.attributes).reshape(tuple(self.sizes.values()))


def read_netcdf(content: bytes) -> Table:
    with damage_reported("netCDF file"), np.errstate(all="ignore"), _opened(content) as dataset:
        variables = {
            name: _Variable(name, _sizes(source), source, _attributes(source))
            for name, source in dataset.variables.items()
        }
        if {"x_range", "y_range", "spacing", "dimension", "z"} <= variables.keys():
            return _read_old_gmt(variables)
        table = _read_nodes([v for v in variables.values() if _is_numeric(v.source)])
        table.crs = _crs(variables)
        return table


def _attributes(source: Any) -> dict[str, Any]:
    """The libraries' own rules for missing values differ, so both give them raw."""
    raw = source._attributes if "_attributes" in source.__dict__ else source.__dict__
    return {
        name: value.decode(errors="replace") if isinstance(value, bytes) else value
        for name, value in raw.items()
    }


def _crs(variables: dict[str, _Variable]) -> str | None:
    """That of the grid mapping which a variable names, or else of any."""
    named = [v.text("grid_mapping").partition(":")[0] for v in variables.values()]
    for mapping in sorted(variables.values(), key=lambda v: v.name not in named):
        if mapping.attributes.keys() & {"grid_mapping_name", "crs_wkt", "spatial_ref", "epsg_code"}:
            return crs_of_cf({k: np.asarray(v).tolist() for k, v in mapping.attributes.items()})
    return None


@contextmanager
def _opened(content: bytes) -> Iterator[Any]:
    if content.startswith((b"CDF\x01", b"CDF\x02")):
        from scipy.io import netcdf_file

        with netcdf_file(io.BytesIO(content), maskandscale=False) as dataset:
            yield dataset
        return
    try:
        import netCDF4
    except ImportError:
        raise InputError(
            "reading netCDF-4 needs an extra package: pip install 'gravexp[netcdf]'."
        ) from None
    with _ONE_AT_A_TIME, netCDF4.Dataset("survey.nc", memory=content) as dataset:
        dataset.set_auto_maskandscale(False)
        yield dataset


def _sizes(source: Any) -> dict[str, int]:
    pairs = zip(source.dimensions, source.shape, strict=True)
    return {name: int(size) for name, size in pairs if size != 1}


def _is_numeric(source: Any) -> bool:
    dtype = source.dtype if hasattr(source, "dtype") else source.data.dtype
    return getattr(dtype, "kind", "") in ("f", "i", "u")


def _read_nodes(variables: list[_Variable]) -> Table:
    """One column for each variable that lies on the dimensions of the main one."""
    flat = [v for v in variables if len(v.sizes) in (1, 2) and not _is_bounds(v)]
    layered = [v for v in variables if len(v.sizes) > 2]
    if not flat or (layered and all(v.name in v.sizes for v in flat)):
        raise InputError(
            "the netCDF file has no variable with one or two dimensions, other than coordinates. "
            "If it holds several layers or times, save the one that you need."
        )
    main = max(flat, key=lambda v: (_meaning(v).kind in MEASURED, math.prod(v.sizes.values())))
    sizes = main.sizes
    require_within(math.prod(sizes.values()), MAX_VALUES, "grid nodes")
    chosen = [v for v in flat if v.sizes.keys() <= sizes.keys()]
    chosen += [v for v in variables if not v.sizes and _meaning(v).kind in HEIGHTS]
    require_within(len(chosen) * math.prod(sizes.values()), 4 * MAX_VALUES, "values")
    columns = [
        Column(number, v.name, _spread(v, sizes), _meaning(v, list(sizes)))
        for number, v in enumerate(chosen)
    ]
    size = " × ".join(map(str, sizes.values()))
    return Table(f"netCDF, {size} {'nodes' if len(sizes) == 2 else 'points'}", columns)


def _is_bounds(variable: _Variable) -> bool:
    return variable.name.endswith(("_bnds", "_bounds"))


def _spread(variable: _Variable, sizes: dict[str, int]) -> Floats:
    order = [list(variable.sizes).index(name) for name in sizes if name in variable.sizes]
    shape = [size if name in variable.sizes else 1 for name, size in sizes.items()]
    values = variable.read().transpose(order).reshape(shape)
    return np.broadcast_to(values, tuple(sizes.values())).flatten()


def _meaning(variable: _Variable, dimensions: list[str] | None = None) -> Meaning:
    unit = variable.text("units")
    names = [variable.name, variable.text("standard_name"), variable.text("long_name")]
    # GMT calls every grid z, and says what it is in the long name.
    if variable.name == "z":
        names.sort(key=lambda name: interpret(name).kind not in (*MEASURED, Kind.GRADIENT))
    meaning = described(names, unit)
    if re.fullmatch(r"degrees?_?(?:w|west|s|south)", unit.lower()):
        meaning = meaning._replace(unit=replace(UNITS["deg"], name=unit, factor=-1))
    if meaning.kind not in (*MEASURED, Kind.GRADIENT) and (
        vertical := _vertical(variable, meaning)
    ):
        return meaning._replace(kind=vertical)
    if variable.name not in variable.sizes or meaning.kind in HORIZONTAL:
        return meaning
    by_axis = {"X": Kind.EASTING, "Y": Kind.NORTHING}
    if axis := by_axis.get(variable.text("axis").upper()):
        return meaning._replace(kind=axis)
    if dimensions and len(dimensions) == 2 and meaning.kind is Kind.UNKNOWN:
        is_last = variable.name == dimensions[1]
        return meaning._replace(kind=Kind.EASTING if is_last else Kind.NORTHING)
    return meaning._replace(kind=Kind.OTHER)


def _vertical(variable: _Variable, meaning: Meaning) -> Kind | None:
    """What `positive` makes of a height, whatever its name."""
    positive = variable.text("positive").lower()
    is_length = meaning.unit is None or meaning.unit.base == "m"
    if not is_length or variable.name in variable.sizes:
        return None
    if positive == "down":
        return meaning.kind if meaning.kind is Kind.SEA_FLOOR else Kind.DEPTH
    is_up = positive == "up" and meaning.kind in (Kind.DEPTH, Kind.UNKNOWN)
    return Kind.ELEVATION if is_up else None


def _read_old_gmt(variables: dict[str, _Variable]) -> Table:
    """GMT 3 stored a grid as one vector, from the north row down."""
    shape = grid_shape(*variables["dimension"].read())
    nodes = variables["z"]
    require_all_nodes(math.prod(nodes.sizes.values()), shape)
    dx, dy = variables["spacing"].read()
    inset = float(nodes.attributes.get("node_offset", 0)) / 2
    west, south = variables["x_range"].read()[0], variables["y_range"].read()[0]
    corner = (west + inset * dx, south + inset * dy)
    length, meaning = described(["x"], variables["x_range"].text("units")).unit, _meaning(nodes)
    return raster_table(
        "GMT netCDF grid",
        corner,
        (dx, dy),
        nodes.read().reshape(shape)[::-1],
        length_unit=length if length and length.base else None,
        meaning=meaning if meaning.kind in MEASURED else None,
    )
