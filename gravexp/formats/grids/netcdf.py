"""netCDF grids and point data, as GMT, xarray and the CF conventions lay them out."""

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.files import MAX_VALUES, damage_reported, require_within
from gravexp.formats.grids.raster import grid_shape, raster_table, require_all_nodes
from gravexp.formats.meaning.labels import MEASURED, Kind, Meaning, interpret
from gravexp.formats.meaning.units import Unit
from gravexp.formats.table import Column, Table

# Trials run in threads, and the netCDF C library is not safe in them.
_ONE_AT_A_TIME = threading.Lock()
_HORIZONTAL = (Kind.EASTING, Kind.NORTHING, Kind.LONGITUDE, Kind.LATITUDE, Kind.DISTANCE)


class _Variable(NamedTuple):
    """A variable of either library, without its dimensions of length 1."""

    name: str
    sizes: dict[str, int]
    source: Any

    def text(self, attribute: str) -> str:
        value = getattr(self.source, attribute, "")
        return value.decode(errors="replace") if isinstance(value, bytes) else str(value)

    def read(self) -> Floats:
        """The values, unpacked, with NaN for those that are missing."""
        stored = self.source[:] if self.source.shape else self.source.getValue()
        values = np.ma.filled(np.ma.asarray(stored).astype(float), np.nan)
        return values.reshape(tuple(self.sizes.values()))


def read_netcdf(content: bytes) -> Table:
    with damage_reported("netCDF file"), np.errstate(all="ignore"), _opened(content) as dataset:
        variables = {
            name: _Variable(name, _sizes(source), source)
            for name, source in dataset.variables.items()
        }
        if {"x_range", "y_range", "spacing", "dimension", "z"} <= variables.keys():
            return _read_old_gmt(variables)
        table = _read_nodes([v for v in variables.values() if _is_numeric(v.source)])
        systems = (v.text("crs_wkt") or v.text("spatial_ref") for v in variables.values())
        table.crs = next(filter(None, systems), None)
        return table


@contextmanager
def _opened(content: bytes) -> Iterator[Any]:
    if content.startswith((b"CDF\x01", b"CDF\x02")):
        from scipy.io import netcdf_file

        with netcdf_file(io.BytesIO(content), maskandscale=True) as dataset:
            yield dataset
        return
    try:
        import netCDF4
    except ImportError:
        raise InputError(
            "reading netCDF-4 needs an extra package: pip install 'gravexp[netcdf]'."
        ) from None
    with _ONE_AT_A_TIME, netCDF4.Dataset("survey.nc", memory=content) as dataset:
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
    chosen += [v for v in variables if not v.sizes and _meaning(v).kind is Kind.ELEVATION]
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
    names = (variable.name, variable.text("standard_name"), variable.text("long_name"))
    meanings = [interpret(f"{name} ({unit})" if unit else name) for name in names]
    # GMT calls every grid z, and says what it is in the long name.
    known = [m for m in meanings if m.kind in MEASURED] if variable.name == "z" else []
    known += [m for m in meanings if m.kind is not Kind.UNKNOWN]
    meaning = known[0] if known else meanings[0]
    if meaning.unit is None and unit.lower() not in ("", "1", "none", "unknown", *names):
        meaning = meaning._replace(unit=Unit(repr(unit), None, 1.0))
    if variable.name not in variable.sizes or meaning.kind in _HORIZONTAL:
        return meaning
    if dimensions and len(dimensions) == 2 and meaning.kind is Kind.UNKNOWN:
        is_last = variable.name == dimensions[1]
        return meaning._replace(kind=Kind.EASTING if is_last else Kind.NORTHING)
    return meaning._replace(kind=Kind.OTHER)


def _read_old_gmt(variables: dict[str, _Variable]) -> Table:
    """GMT 3 stored a grid as one vector, from the north row down."""
    shape = grid_shape(*variables["dimension"].read())
    nodes = variables["z"]
    require_all_nodes(math.prod(nodes.sizes.values()), shape)
    dx, dy = variables["spacing"].read()
    inset = float(getattr(nodes.source, "node_offset", 0)) / 2
    west, south = variables["x_range"].read()[0], variables["y_range"].read()[0]
    corner = (west + inset * dx, south + inset * dy)
    return raster_table("GMT netCDF grid", corner, (dx, dy), nodes.read().reshape(shape)[::-1])
