"""Turning a file's coordinates into metres on a map, with z up."""

from dataclasses import dataclass, field

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.formats.georeferencing.projection import (
    WGS_84,
    are_degrees,
    crs_title,
    in_metres,
    is_geographic,
    local_crs,
    transform,
)
from gravexp.formats.meaning.labels import Kind
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.roles import Roles
from gravexp.formats.meaning.units import UNITS, Unit
from gravexp.formats.meaning.unlabelled_columns import HIGHEST_GROUND
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Column, Table

_METRE, _DEGREE = UNITS["m"], UNITS["deg"]


@dataclass
class Coordinates:
    horizontal: Floats
    """One row x, or x, y, for each station, in the metres of the map."""
    elevation: Floats
    unit: Unit | None = None
    """That of x in the file; None if nothing states it, and metres were assumed."""
    crs: str | None = None
    has_elevation: bool = True
    is_height_unit_assumed: bool = False
    clearance: Floats | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def extent(self) -> float:
        """The diagonal (m) of the box around the stations."""
        return float(np.linalg.norm(np.ptp(self.horizontal, axis=0)))


def to_metres(
    table: Table, roles: Roles, rows: Mask, options: ReadOptions, target: str | None = None
) -> Coordinates:
    """The coordinates of some rows. Degrees are projected to `target`, if that is given."""
    columns = [roles[key] for key in "xy" if key in roles]
    numbers = np.column_stack([column.values[rows] for column in columns])
    found = Coordinates(numbers, np.zeros(len(numbers)))
    _set_horizontal(found, columns, options, table.crs, target)
    _set_heights(found, roles, rows, options, table.elevation)
    return found


def _set_horizontal(
    found: Coordinates,
    columns: list[Column],
    options: ReadOptions,
    in_file: str | None,
    target: str | None,
) -> None:
    stated = [_stated_unit(column) for column in columns]
    option = UNITS[options.length_unit] if options.length_unit else None
    unit = option or next(filter(None, stated), None)
    if option and stated[0] not in (None, unit):
        found.notes.append(f"data.length_unit overrides the label of {columns[0].title}.")
    named = [] if options.crs == "none" else [crs for crs in (options.crs, in_file) if crs]
    datum = next(filter(is_geographic, named), None)
    found.crs = next((crs for crs in named if not is_geographic(crs)), None)
    # A file that has eastings may name the datum of other columns, or of none.
    may_be_degrees = len(columns) == 2 and are_degrees(*found.horizontal.T)
    if unit is None and datum and (datum == options.crs or may_be_degrees):
        unit = _DEGREE
    if found.crs:
        found.crs, metres = in_metres(found.crs)
        if metres != 1 and (unit is None or abs(unit.factor / metres - 1) < 1e-4):
            option = unit = Unit("ft" if abs(metres - 0.3048) < 1e-4 else "its unit", "m", metres)
    found.unit = unit
    if unit is None:
        found.notes.append("Distances were taken as m; data.length_unit changes that.")
    elif unit.base == "deg":
        _project(found, datum, target)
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


def _project(found: Coordinates, datum: str | None, target: str | None) -> None:
    if found.horizontal.shape[1] < 2:
        raise InputError("degrees need both a longitude and a latitude: set data.x and data.y.")
    degrees = transform(found.horizontal, datum or WGS_84, WGS_84)
    found.crs = target or found.crs or local_crs(degrees)
    found.horizontal = transform(found.horizontal, datum or WGS_84, found.crs)
    source = f"on {crs_title(datum)}" if datum else "taken as WGS 84"
    found.notes.append(
        f"Longitude and latitude, {source}, were projected to {crs_title(found.crs)}."
    )


def _set_heights(
    found: Coordinates, roles: Roles, rows: Mask, options: ReadOptions, in_header: float | None
) -> None:
    z, ground, above = (
        _heights(found, roles[key], rows, options) if key in roles else None
        for key in ("z", "ground", "altimeter")
    )
    level = in_header if options.elevation is None and z is None else options.elevation
    z = z if level is None else found.elevation + level
    if z is None and ground is not None and above is not None:
        z = ground + above
        found.notes.append(
            f"Elevations are the ground in {roles['ground'].title} plus the clearance in "
            f"{roles['altimeter'].title}."
        )
    elif z is None and ground is not None:
        z = ground.clip(0) if roles["ground"].meaning.kind is Kind.SEA_FLOOR else ground
    found.has_elevation = z is not None
    if z is None and above is None:
        found.notes.append("There are no elevations, so z is 0; data.elevation changes that.")
        return
    if z is None:
        found.notes.append(
            f"There are no elevations, so z is the clearance in {roles['altimeter'].title} over "
            "flat ground; topography.file gives the ground."
        )
    found.elevation = next(each for each in (z, above) if each is not None)
    found.clearance = _filled(above if ground is None else found.elevation - ground)
    if "z" in roles and found.clearance is not None:
        key = "altimeter" if ground is None else "ground"
        found.notes.append(
            f"By {roles[key].title}, the sensor is about {np.median(found.clearance):.0f} m above "
            f"the ground; data.{key}=none ignores it."
        )


def _filled(clearance: Floats | None) -> Floats | None:
    """An altimeter that lost the ground costs no station."""
    if clearance is None or np.isnan(clearance).all():
        return None
    return np.where(np.isnan(clearance), np.nanmedian(clearance), clearance).clip(0)


def _heights(found: Coordinates, column: Column, rows: Mask, options: ReadOptions) -> Floats:
    """In metres, upward; NaN where there is none."""
    is_absent = find_dummies(column.values, options.dummy)
    values = np.where(is_absent, np.nan, column.values)[rows]
    known = np.nan_to_num(values)
    unit = UNITS[options.z_unit] if options.z_unit else column.meaning.unit
    if unit is None or unit.base != "m":
        unit = _implied_elevation_unit(found, np.abs(known).max(), options)
        found.is_height_unit_assumed = not options.length_unit or options.length_unit == "deg"
    elif unit != _METRE:
        found.notes.append(f"The heights in {column.title} were converted from {unit.name} to m.")
    kind = column.meaning.kind
    if kind is Kind.DEPTH:
        found.notes.append(
            f"The stations were put at the depths of {column.title}, below z = 0; data.z=none "
            "ignores it."
        )
    counts_down = kind is Kind.DEPTH or (kind is Kind.SEA_FLOOR and np.median(known) > 0)
    return 0.0 - unit.to_base(values) if counts_down else unit.to_base(values)


def _implied_elevation_unit(found: Coordinates, highest: float, options: ReadOptions) -> Unit:
    """Elevations share the unit of x, except that metres often go with kilometres."""
    unit = found.unit
    if unit is None or unit == _METRE or unit.base == "deg" or highest == 0:
        return _METRE
    if unit.to_base(np.array(highest)) > HIGHEST_GROUND:
        found.notes.append(f"Elevations are too large for {unit.name}, and were taken as m.")
        return _METRE
    if options.length_unit:
        found.notes.append(f"Elevations were taken as {unit.name} too; data.z_unit changes that.")
    elif not found.doubts:
        found.doubts.append(
            f"Distances are in {unit.name}, and elevations (up to {highest:g}) may be in "
            f"{unit.name} or in m. Set data.z_unit."
        )
    return unit
