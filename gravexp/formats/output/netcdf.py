"""netCDF files that follow the CF conventions, for xarray, GMT and QGIS."""

import warnings
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.georeferencing.projection import parse_crs
from gravexp.formats.output.position import map_columns, placement_items
from gravexp.formats.output.product import Field, Files, Lattice, Points, Product
from gravexp.formats.survey import Placement

_AXES = {"x": "easting, or distance along the profile", "y": "northing", "z": "elevation"}
_MAP_UNITS = {"longitude": "degrees_east", "latitude": "degrees_north"}


def netcdf_files(product: Product, path: Path) -> Files:
    if not (product.cells or product.maps or product.stations):
        raise InputError("This run has only tables; export it to .csv, .xlsx or .npz.")
    return {path: partial(_write, product)}


def _write(product: Product, stream: BinaryIO) -> None:
    from scipy.io import netcdf_file

    placement = product.placement
    with netcdf_file(stream, "w", version=2) as dataset:
        _set(dataset, Conventions="CF-1.8", title=product.title, source="gravexp")
        _set(dataset, **placement_items(placement))
        if placement.crs:
            system = dataset.createVariable("spatial_ref", "i4", ())
            system.data[...] = 0
            _set(system, **_grid_mapping(placement.crs))
        for lattice in filter(None, (product.cells, product.maps)):
            _add_lattice(dataset, lattice, placement)
        if product.stations:
            _add_stations(dataset, product.stations)


def _grid_mapping(crs: str) -> dict[str, Any]:
    """The attributes of the CF conventions, WKT among them."""
    system = parse_crs(crs)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of parameters that only the WKT can hold.
        attributes = system.to_cf()
    if "grid_mapping_name" in attributes or "Pseudo Mercator" not in attributes["crs_wkt"]:
        return attributes
    # Web Mercator has no name in CF, but is Mercator's projection of a sphere.
    return attributes | {
        "grid_mapping_name": "mercator",
        "earth_radius": system.ellipsoid.semi_major_metre,
        "standard_parallel": 0.0,
        "longitude_of_projection_origin": 0.0,
        "false_easting": 0.0,
        "false_northing": 0.0,
    }


def _add_lattice(dataset: Any, lattice: Lattice, placement: Placement) -> None:
    for axis, centres in lattice.centres.items():
        if axis not in dataset.dimensions:
            dataset.createDimension(axis, len(centres))
            variable = _add(dataset, axis, (axis,), Field(centres, "m", _AXES[axis]))
            _set(variable, axis=axis.upper(), **({"positive": "up"} if axis == "z" else {}))
            if placement.crs and placement.origin is None and axis != "z":
                _set(variable, standard_name=f"projection_{axis}_coordinate")
    links = {"grid_mapping": "spatial_ref"} if placement.crs else {}
    if placement.origin is not None:
        columns = map_columns(lattice.centres["x"], None, placement)
        links["coordinates"] = " ".join(columns)
        for name in [name for name in columns if name not in dataset.variables]:
            _add(dataset, name, ("x",), Field(columns[name], _MAP_UNITS.get(name, "m"), name))
    for name, field in lattice.fields.items():
        # CF orders the dimensions z, y, x.
        turned = field._replace(values=lattice.array(name).T)
        _set(_add(dataset, name, tuple(lattice.edges)[::-1], turned), **links)


def _add_stations(dataset: Any, stations: Points) -> None:
    dataset.createDimension("station", len(stations.coordinates["x"]))
    for axis, values in stations.coordinates.items():
        _add(dataset, f"station_{axis}", ("station",), Field(values, "m", _AXES[axis]))
    coordinates = " ".join(f"station_{axis}" for axis in stations.coordinates)
    for name, field in stations.fields.items():
        _set(_add(dataset, name, ("station",), field), coordinates=coordinates)


def _add(dataset: Any, name: str, dimensions: tuple[str, ...], field: Field) -> Any:
    dtype = "f8" if field.values.dtype.kind == "f" else "i4"
    variable = dataset.createVariable(name, dtype, dimensions)
    variable[:] = field.values
    _set(variable, units=field.unit, long_name=field.description)
    return variable


def _set(target: Any, **attributes: Any) -> None:
    """SciPy would take text as ASCII, and a Python float as single precision."""
    for name, value in attributes.items():
        setattr(target, name, value.encode() if isinstance(value, str) else np.array(value, float))
