"""From the bytes of a file to a survey, with an account of every step."""

from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Mask
from gravexp.formats.georeferencing.coordinates import Coordinates, to_metres
from gravexp.formats.georeferencing.remote_stations import stray_warnings
from gravexp.formats.georeferencing.stations import as_profile, merged, thinned
from gravexp.formats.meaning.anomaly import read_anomaly
from gravexp.formats.meaning.other_readings import relief_as_y, swapped_axes, swapped_value
from gravexp.formats.meaning.plausibility import find_doubts
from gravexp.formats.meaning.roles import Roles, assign_roles
from gravexp.formats.meaning.row_selection import Selection
from gravexp.formats.options import ReadOptions
from gravexp.formats.recognition import read_table
from gravexp.formats.survey import Placement, Survey
from gravexp.formats.table import Table


@dataclass(frozen=True)
class Reading:
    """A survey, and the table that it was made from."""

    survey: Survey
    table: Table
    roles: Roles
    selection: Selection


def read_survey(content: bytes, options: ReadOptions) -> Reading:
    """Read a survey in any known format, in metres and mGal or nT.

    Stations are sorted by y and then x, and repeated ones are averaged. What cannot be read
    raises `InputError`; what can be read but is in doubt is listed in `Survey.doubts`.
    """
    table = read_table(content, options)
    roles, role_notes = assign_roles(table, options)
    selection = Selection(table, roles, options)
    place = to_metres(roles, selection.kept, options, options.crs or table.crs)
    anomaly = read_anomaly(roles, selection.kept, options)
    swaps = swapped_value(roles, selection.kept, place, anomaly, options)
    doubts = [*place.doubts, *find_doubts(place, anomaly, table.preamble)]
    if doubts:  # Swapped columns may be the true cause, so the refusal must name them.
        doubts, swaps = doubts + swaps, []
    warnings = [*swaps, *_position_warnings(table, roles, selection.kept, place, options)]
    notes = [*table.notes, *role_notes, *selection.notes, *place.notes, *anomaly.notes]
    survey = Survey(
        stations=np.column_stack([place.horizontal, place.elevation]),
        values=anomaly.values,
        unit="nT" if anomaly.is_magnetic else "mGal",
        errors=anomaly.errors,
        has_elevation="z" in roles or options.elevation is not None,
        inducing_field=table.inducing_field,
        component=table.component,
        placement=Placement(place.crs),
        notes=(*notes, *warnings),
        warnings=tuple(warnings),
        doubts=tuple(doubts),
    )
    lines = selection.lines[selection.kept]
    survey = as_profile(merged(survey, lines), options.profile, bool(np.ptp(lines)))
    if options.thin:
        survey = thinned(survey, options.thin)
    if selection.skipped:
        skipped = f"Rows skipped: {'; '.join(map(str, selection.skipped))}."
        survey = replace(survey, notes=(*survey.notes, skipped))
    return Reading(survey, table, roles, selection)


def _position_warnings(
    table: Table, roles: Roles, rows: Mask, place: Coordinates, options: ReadOptions
) -> list[str]:
    columns = [roles[key] for key in "xy" if key in roles]
    strays = stray_warnings(place.horizontal, columns, rows, table.lines)
    if table.lines is None:  # Such a format fixes the meaning of its axes.
        return strays
    return strays + relief_as_y(roles, place, options) + swapped_axes(table, roles, rows, options)
