"""Turning a file's coordinates into metres, with z up."""

from dataclasses import dataclass, field

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.formats.georeferencing.projection import crs_title, is_geographic, project
from gravexp.formats.meaning.labels import Kind
from gravexp.formats.meaning.roles import Roles
from gravexp.formats.meaning.units import UNITS, Unit
from gravexp.formats.meaning.unlabelled_columns import HIGHEST_GROUND
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Column

_METRE, _DEGREE = UNITS["m"], UNITS["deg"]


@dataclass
class Coordinates:
    horizontal: Floats
    """One row x, or x, y, for each station, in metres."""
    elevation: Floats
    unit: Unit | None
    """That of x in the file; None if nothing states it, and metres were assumed."""
    crs: str | None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def extent(self) -> float:
        """The diagonal (m) of the box around the stations."""
        return float(np.linalg.norm(np.ptp(self.horizontal, axis=0)))


def to_metres(roles: Roles, rows: Mask, options: ReadOptions, crs: str | None) -> Coordinates:
    """The coordinates of some rows. `crs` is the system that the file or the user names."""
    columns = [roles[key] for key in "xy" if key in roles]
    numbers = np.column_stack([column.values[rows] for column in columns])
    found = Coordinates(numbers, np.zeros(len(numbers)), None, crs)
    _set_horizontal(found, columns, options.length_unit)
    if options.elevation is not None:
        found.elevation += options.elevation
    elif "z" in roles:
        _set_elevations(found, roles["z"], rows, options)
    else:
        found.notes.append("There are no elevations, so z is 0; data.elevation changes that.")
    return found


def _set_horizontal(found: Coordinates, columns: list[Column], option: str | None) -> None:
    stated = [_stated_unit(column) for column in columns]
    unit = UNITS[option] if option else next(filter(None, stated), None)
    if option and stated[0] not in (None, unit):
        found.notes.append(f"data.length_unit overrides the label of {columns[0].title}.")
    if found.crs and is_geographic(found.crs):
        unit, found.crs = unit or _DEGREE, None
    found.unit = unit
    if unit is None:
        found.notes.append("Distances were taken as m; data.length_unit changes that.")
    elif unit.base == "deg":
        _project(found)
    else:
        for axis, own in zip(found.horizontal.T, stated, strict=True):
            axis[:] = (unit if option else own or unit).to_base(axis)
        if unit != _METRE:
            found.notes.append(f"Distances were converted from {unit.name} to m.")


def _stated_unit(column: Column) -> Unit | None:
    kind, unit = column.meaning
    if unit and unit.base in ("m", "deg"):
        return unit
    return _DEGREE if kind in (Kind.LONGITUDE, Kind.LATITUDE) else None


def _project(found: Coordinates) -> None:
    if found.horizontal.shape[1] < 2:
        raise InputError("degrees need both a longitude and a latitude: set data.x and data.y.")
    found.horizontal, found.crs = project(found.horizontal, found.crs)
    found.notes.append(
        f"Longitude and latitude, taken as WGS 84, were projected to {crs_title(found.crs)}."
    )


def _set_elevations(found: Coordinates, column: Column, rows: Mask, options: ReadOptions) -> None:
    values = column.values[rows]
    unit = UNITS[options.z_unit] if options.z_unit else column.meaning.unit
    if unit is None or unit.base != "m":
        unit = _implied_elevation_unit(found, np.abs(values).max(), options)
    elif unit != _METRE:
        found.notes.append(f"Elevations were converted from {unit.name} to m.")
    found.elevation = unit.to_base(values)
    if column.meaning.kind is Kind.DEPTH:
        found.elevation = 0.0 - found.elevation
        found.notes.append(
            f"The stations were put at the depths of {column.title}, below z = 0; data.z=none "
            "ignores it."
        )


def _implied_elevation_unit(found: Coordinates, highest: float, options: ReadOptions) -> Unit:
    """Elevations share the unit of x, except that metres often go with kilometres."""
    unit = found.unit
    if unit in (None, _METRE, _DEGREE) or highest == 0:
        return _METRE
    assert unit is not None
    if unit.to_base(np.array(highest)) > HIGHEST_GROUND:
        found.notes.append(f"Elevations are too large for {unit.name}, and were taken as m.")
        return _METRE
    if options.length_unit:
        found.notes.append(f"Elevations were taken as {unit.name} too; data.z_unit changes that.")
    else:
        found.doubts.append(
            f"Distances are in {unit.name}, and elevations (up to {highest:g}) may be in "
            f"{unit.name} or in m. Set data.z_unit."
        )
    return unit
