"""Models of the ground that other programs made: UBC, netCDF and NumPy files."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.decoding import decode_text
from gravexp.formats.files import damage_reported, errors_in, read_input
from gravexp.formats.tables.numbers import parse_numbers
from gravexp.formats.ubc import read_mesh

_NAMES = ("supports", "model", "density", "susceptibility", "contrast", "rho")
"""What is taken from a file that holds several arrays, unless one is named."""
_AXES = (("x", "easting", "distance"), ("y", "northing"), ("z", "elevation", "upward", "depth"))
_NO_DATA = (-9999, -99999)
_UBC_AIR = -100


@dataclass(frozen=True)
class Model:
    """One or more models on a rectilinear mesh. Cells without a value hold 0."""

    values: np.ndarray
    """(n, ...): indexed [x, (y,) z] with z rising; or (n, cells) if the mesh is not known."""
    edges: tuple[Floats, ...] | None = None
    """The rising coordinates of the cell walls along each axis, in m."""
    weights: Floats | None = None


def read_model(
    path: str, cells: int, *, mesh: str | None = None, field: str | None = None, scale: float = 1.0
) -> Model:
    """By the file's extension; one that is not known is a UBC model. Values are times `scale`.

    A NumPy file without a mesh of its own must have a value for each of so many `cells`.
    """
    content, suffix = read_input(path), Path(path).suffix.lower()
    with errors_in(path):
        if suffix in (".npz", ".npy"):
            model = _from_numpy(content, cells, field)
        elif suffix in (".nc", ".nc4", ".cdf"):
            model = _from_netcdf(path, field, converts=scale == 1)
        else:
            model = _from_ubc(content, mesh or str(Path(path).with_suffix(".msh")), scale)
    if model.values.dtype.kind != "f" and scale == 1:
        return model
    is_known = np.isfinite(model.values) & ~np.isin(model.values, _NO_DATA)
    return replace(model, values=np.where(is_known, model.values, 0) * scale)


def resampled(model: Model, edges: Sequence[Floats]) -> np.ndarray:
    """(n, cells): the mean over each cell of another mesh, with 0 beyond the model's own.

    A cell gets the label of a body that fills over half of it. A section cuts a 3D model at y = 0,
    unless that is one cell wide.
    """
    values, own = model.values, list(model.edges or edges)
    if len(own) == 3 and len(edges) == 2:
        values = values[:, :, _row_at_zero(own.pop(1))]
    if len(own) != len(edges):
        raise InputError("the model is a section, but the trial's grid is 3D.")
    shares = [_overlaps(*pair) for pair in zip(edges, own, strict=True)]
    if not all(each.any() for each in shares):
        raise InputError(
            f"the model spans {_extent(own)}, which misses the trial's grid at {_extent(edges)}. "
            "Coordinates are in metres, with z up."
        )
    if all(np.array_equal(each, np.eye(len(each))) for each in shares):
        return values.reshape(len(values), -1)
    if values.dtype.kind == "f":
        return _averaged(values, shares)
    bodies = range(1, int(values.max(initial=1)) + 1)
    return np.sum([body * (_averaged(values == body, shares) > 0.5) for body in bodies], axis=0)


def _from_ubc(content: bytes, mesh: str, scale: float) -> Model:
    if not Path(mesh).expanduser().is_file():
        raise InputError(
            f"a UBC model needs its mesh, and there is no {mesh}; name it with --mesh."
        )
    with errors_in(mesh):
        edges = read_mesh(decode_text(Path(mesh).expanduser().read_bytes()).text).edges
    lines = decode_text(content).text.splitlines()
    values = parse_numbers([word for line in lines for word in line.partition("!")[0].split()])
    east, north, up = (len(each) - 1 for each in edges)
    if len(values) != east * north * up or np.isnan(values).all():
        raise InputError(
            f"it holds {np.isfinite(values).sum():,} numbers, but {mesh} has {east * north * up:,} "
            "cells. A UBC model has one number for each."
        )
    if scale == 1:  # in kg/m³, −100 is a contrast like any other
        values[values == _UBC_AIR] = 0
    return Model(values.reshape(north, east, up).transpose(1, 0, 2)[None, :, :, ::-1], edges)


def _from_numpy(content: bytes, cells: int, field: str | None) -> Model:
    with damage_reported("NumPy file"):
        loaded = np.load(io.BytesIO(content), allow_pickle=False)
        arrays = {"model": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    bounds = arrays.pop("cells", None)
    cells = cells if bounds is None else len(np.atleast_1d(bounds))
    fitting = {
        name: array
        for name, array in arrays.items()
        if array.dtype.kind in "biuf" and cells in (array.size, *array.shape[-1:])
    }
    name = _chosen(fitting, field, f"has a value for each of the {cells:,} cells")
    values = fitting[name].reshape(-1, cells)
    if name == "supports" or np.isin(values, (0, 1)).all():
        values = values.astype(np.uint8)
    weights = arrays.get("weights", np.zeros(0))
    model = Model(values, weights=weights if weights.shape == (len(values),) else None)
    return model if bounds is None else _on_mesh(model, bounds)


def _on_mesh(model: Model, bounds: np.ndarray) -> Model:
    """The cells may come in any order, and those that are inactive may be left out."""
    if bounds.shape[1:] not in ((4,), (6,)) or bounds.dtype.kind not in "iuf":
        raise InputError("its `cells` must have a row x0, x1, (y0, y1,) z0, z1 for each cell.")
    spans = np.sort(bounds.reshape(len(bounds), -1, 2).round(6)).transpose(1, 0, 2)
    edges = tuple(np.unique(span) for span in spans)
    places = np.array([walls.searchsorted(span) for walls, span in zip(edges, spans, strict=True)])
    if (np.diff(places) != 1).any():
        raise InputError("its `cells` are not those of a rectilinear mesh.")
    shape = (len(model.values), *(len(walls) - 1 for walls in edges))
    values = np.zeros(shape, model.values.dtype)
    values[(slice(None), *places[..., 0])] = model.values
    return replace(model, values=values, edges=edges)


def _from_netcdf(path: str, field: str | None, *, converts: bool) -> Model:
    try:
        import xarray
    except ImportError:
        raise InputError("a netCDF model needs xarray: pip install 'gravexp[netcdf]'.") from None

    with damage_reported("netCDF file"), xarray.open_dataset(Path(path).expanduser()) as dataset:
        spatial = {str(name): each for name, each in dataset.data_vars.items() if _axes_of(each)}
        variable = spatial[_chosen(spatial, field, "lies on the coordinates x, (y,) z")].load()
    axes = _axes_of(variable)
    variable = variable.assign_coords({axis: _in_metres(variable[axis]) for axis in axes})
    variable = variable.sortby(axes).transpose(*axes)
    is_in_kg = converts and str(variable.attrs.get("units", "")).lower().startswith("kg")
    edges = tuple(_walls(variable[axis].to_numpy()) for axis in axes)
    return Model(variable.to_numpy()[None] / 1000 if is_in_kg else variable.to_numpy()[None], edges)


def _axes_of(variable: Any) -> list[str]:
    """Its dimensions in the order x, (y,) z; none unless it has just those, with coordinates."""
    named = {str(name).lower(): name for name in variable.dims if name in variable.coords}
    x, y, z = (next((named[each] for each in names if each in named), None) for names in _AXES)
    axes = [axis for axis in (x, y, z) if axis]
    return axes if x and z and len(axes) == variable.ndim else []


def _in_metres(coordinate: Any) -> Floats:
    is_down = coordinate.name.lower() == "depth" or coordinate.attrs.get("positive") == "down"
    unit = 1000.0 if coordinate.attrs.get("units") == "km" else 1.0
    return coordinate.to_numpy() * (-unit if is_down else unit)


def _walls(centres: Floats) -> Floats:
    """Midway between the centres."""
    steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    return np.r_[centres[0] - steps[0] / 2, centres + np.r_[steps, steps[-1]][-len(centres) :] / 2]


def _chosen(fitting: Mapping[str, Any], field: str | None, fits: str) -> str:
    names = [field] if field else [*_NAMES, *(fitting if len(fitting) == 1 else ())]
    if name := next((name for name in names if name in fitting), None):
        return name
    if not fitting:
        raise InputError(f"none of its arrays {fits}.")
    raise InputError(f"name its model with --field, as one of {', '.join(fitting)}.")


def _row_at_zero(walls: Floats) -> int:
    if len(walls) > 2 and not walls[0] <= 0 <= walls[-1]:
        raise InputError("the trial is a profile, at y = 0, and the model does not reach that.")
    return int(np.clip(walls.searchsorted(0, "right") - 1, 0, len(walls) - 2))


def _overlaps(target: Floats, source: Floats) -> Floats:
    """The share of each target cell that each source cell fills, along one axis."""
    shared = np.minimum.outer(target[1:], source[1:]) - np.maximum.outer(target[:-1], source[:-1])
    return (shared.clip(0) / np.diff(target)[:, None]).round(6)


def _averaged(values: np.ndarray, shares: Sequence[Floats]) -> Floats:
    for along in shares:  # each step moves its axis to the end
        values = np.tensordot(values, along, axes=(1, 1))
    return values.reshape(len(values), -1)


def _extent(edges: Sequence[Floats]) -> str:
    axes = zip("xyz" if len(edges) == 3 else "xz", edges, strict=True)
    return ", ".join(f"{axis}=[{walls[0]:.10g},{walls[-1]:.10g}]" for axis, walls in axes)
