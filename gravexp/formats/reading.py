"""From the bytes of a file to a survey, with an account of every step."""

from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.formats.georeferencing import distortion
from gravexp.formats.georeferencing.coordinates import Coordinates, to_metres
from gravexp.formats.georeferencing.frames import to_frame
from gravexp.formats.georeferencing.remote_stations import stray_warnings
from gravexp.formats.georeferencing.stations import as_profile, merged, thinned
from gravexp.formats.meaning.anomaly import read_anomaly
from gravexp.formats.meaning.dates import survey_date
from gravexp.formats.meaning.labels import Kind, tensor_component
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.other_readings import (
    constant_coordinate,
    relief_as_y,
    swapped_axes,
    swapped_value,
)
from gravexp.formats.meaning.plausibility import find_doubts, is_observed
from gravexp.formats.meaning.roles import Roles, Wanted, assign_roles, gradient_columns
from gravexp.formats.meaning.row_selection import Selection
from gravexp.formats.options import ReadOptions
from gravexp.formats.recognition import read_table
from gravexp.formats.survey import Placement, Survey
from gravexp.formats.table import Table, listing


@dataclass(frozen=True)
class Reading:
    """A survey, and the table that it was made from."""

    survey: Survey
    table: Table
    roles: Roles
    selection: Selection


def read_survey(content: bytes, options: ReadOptions, wanted: Wanted = "anomaly") -> Reading:
    """Read a survey in any known format, in true metres and mGal, nT or Eötvös.

    Stations are sorted by y and then x, and repeated ones are averaged. What cannot be read
    raises `InputError`; what can be read but is in doubt is listed in `Survey.doubts`.

    >>> read_survey(b"x (km),g (uGal)\\n0,20\\n1,450\\n", ReadOptions()).survey.values
    array([0.02, 0.45])
    """
    return tidied(read_rows(content, options, wanted), options)


def read_rows(content: bytes, options: ReadOptions, wanted: Wanted = "anomaly") -> Reading:
    """A survey with a station for each complete row, in the order of the file."""
    if options.value_unit in ("nT", "pT", "uT", "T"):
        wanted = "magnetic"
    table = read_table(content, options)
    roles, role_notes, role_warnings = assign_roles(table, options, wanted)
    selection = Selection(table, roles, options)
    rows = selection.kept
    place = to_metres(table, roles, rows, options)
    stretch = _distortion(table, roles, rows, place)
    anomaly = read_anomaly(roles, rows, options, wanted)
    swaps = swapped_value(roles, rows, place, anomaly, options)
    doubts = [*place.doubts, *(stretch.doubts or find_doubts(table, place, anomaly, wanted))]
    if doubts:  # Swapped columns may be the true cause, so the refusal must name them.
        doubts, swaps = doubts + swaps, []
    warnings = [*table.warnings, *role_warnings, *swaps, *stretch.warnings]
    warnings += _position_warnings(table, roles, rows, place, options)
    notes = [*table.notes, *role_notes, *selection.notes, *place.notes, *stretch.notes]
    survey = Survey(
        stations=np.column_stack([to_frame(place.horizontal, stretch.placement), place.elevation]),
        values=anomaly.values,
        unit="nT" if anomaly.is_magnetic else "Eotvos" if anomaly.tensor else "mGal",
        errors=anomaly.errors,
        has_elevation=place.has_elevation,
        inducing_field=table.inducing_field,
        component=table.component,
        placement=stretch.placement,
        notes=(*notes, *anomaly.notes, *warnings),
        warnings=tuple(warnings),
        doubts=tuple(doubts),
        clearance=place.clearance,
        tensor=anomaly.tensor,
        is_observed=is_observed(anomaly),
        date=survey_date(table),
    )
    return Reading(survey, table, roles, selection)


def tidied(reading: Reading, options: ReadOptions) -> Reading:
    """With the stations sorted, merged, thinned and, if they form a line, made a profile."""
    selection = reading.selection
    lines = selection.lines[selection.kept]
    survey = as_profile(merged(reading.survey, lines), options.profile, bool(np.ptp(lines)))
    if options.thin:
        survey = thinned(survey, options.thin)
    if selection.skipped:
        skipped = f"Rows skipped: {'; '.join(map(str, selection.skipped))}."
        survey = replace(survey, notes=(*survey.notes, skipped))
    return replace(reading, survey=survey)


def read_gradients(content: bytes, options: ReadOptions, first: Reading) -> list[Survey]:
    """A survey for each component of the gravity gradient that stands beside a first reading."""
    columns = gradient_columns(first.table, options)
    for axes in {tensor_component(column.label) for column in columns}:
        if len(rivals := [c for c in columns if tensor_component(c.label) == axes]) > 1:
            raise InputError(
                f"several columns hold the same component of the gradient: {listing(rivals)}. "
                "Choose those to invert with data.gradients=[NAME,...]."
            )
    is_profile = first.survey.stations.shape[1] == 2
    shared = {"value_unit": None, "error": None, "tensor": None, "profile": is_profile}
    shared |= {key: first.roles[key].number for key in "xyz" if key in first.roles}
    return [
        read_survey(content, options.model_copy(update=shared | {"value": column.number})).survey
        for column in columns
        if column.number != first.roles["value"].number
    ]


def degrees_beside(table: Table, rows: Mask) -> Floats | None:
    """The longitude and latitude of some rows, if columns have them; NaN where they are missing."""
    pair = [
        next((c.values for c in table.columns if c.meaning.kind is kind and c.is_numeric), None)
        for kind in (Kind.LONGITUDE, Kind.LATITUDE)
    ]
    known = [np.where(find_dummies(v), np.nan, v)[rows] for v in pair if v is not None]
    return np.column_stack(known) if len(known) == 2 else None


def _distortion(
    table: Table, roles: Roles, rows: Mask, place: Coordinates
) -> distortion.Distortion:
    if "y" in roles and place.crs:
        return distortion.of_projection(place.horizontal, place.crs)
    if "y" in roles and (degrees := degrees_beside(table, rows)) is not None:
        return distortion.from_degrees(place.horizontal, degrees, place.unit is not None)
    return distortion.Distortion(Placement(place.crs))


def _position_warnings(
    table: Table, roles: Roles, rows: Mask, place: Coordinates, options: ReadOptions
) -> list[str]:
    columns = [roles[key] for key in "xy" if key in roles]
    strays = stray_warnings(place.horizontal, columns, rows, table.lines)
    if table.lines is None:  # Such a format fixes the meaning of its axes.
        return strays
    return [
        *strays,
        *relief_as_y(roles, place, options),
        *swapped_axes(table, roles, rows, options),
        *constant_coordinate(table, roles, rows, options),
    ]
