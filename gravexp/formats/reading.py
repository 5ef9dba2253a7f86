"""From the bytes of a file to a survey, with an account of every step."""

from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.errors import InputError
from gravexp.formats.coordinates import to_metres
from gravexp.formats.dummies import find_dummies
from gravexp.formats.labels import Kind
from gravexp.formats.options import ReadOptions
from gravexp.formats.plausibility import doubts_from_titles, find_doubts
from gravexp.formats.profiles import fit_line, is_profile, to_line
from gravexp.formats.recognition import read_table
from gravexp.formats.roles import Roles, assign_roles
from gravexp.formats.selection import Selection, merge_repeats, thin
from gravexp.formats.survey import Placement, Survey
from gravexp.formats.table import Column, Skipped, Table
from gravexp.formats.units import UNITS, Unit


@dataclass(frozen=True)
class Reading:
    """A survey, and the table that it was made from."""

    survey: Survey
    table: Table
    roles: Roles
    rows: Mask
    """The rows of the table that were used."""
    skipped: list[Skipped]
    assumptions: list[str]


def read_survey(content: bytes, options: ReadOptions) -> Reading:
    """Read a survey in any known format, in metres and mGal or nT.

    Stations are sorted by y and then x, and repeated ones are averaged. What cannot be read
    raises `InputError`; what can be read but is in doubt is listed in `Survey.doubts`.
    """
    table = read_table(content, options)
    roles, role_notes = assign_roles(table, options)
    selection = Selection(table, roles, options)
    rows = selection.kept
    place = to_metres(roles, rows, options, options.crs or table.crs)
    notes = [*table.notes, *role_notes, *selection.notes, *place.notes]

    stated = _value_unit(roles["value"], options, notes)
    unit = stated or UNITS["mGal"]
    readings = unit.to_base(roles["value"].values[rows])[:, None]
    if (errors := _errors(roles.get("error"), rows, unit, options, notes)) is not None:
        readings = np.column_stack([readings, errors])
    doubts = find_doubts(place.horizontal, readings[:, 0], place.unit, stated)
    doubts = doubts or doubts_from_titles(table.preamble, place.unit, stated)
    if place.unit is None:
        notes.append("Distances were taken as m; data.length_unit changes that.")
    has_elevation = "z" in roles or options.elevation is not None
    if not has_elevation:
        notes.append("There are no elevations, so z is 0; data.elevation changes that.")

    stations, readings = _merged(
        np.column_stack([place.horizontal, place.elevation]), readings, notes
    )
    survey = Survey(
        stations,
        readings[:, 0],
        "nT" if unit.base == "nT" else "mGal",
        None if errors is None else readings[:, 1],
        has_elevation,
        table.inducing_field,
        table.component,
        Placement(place.crs),
        doubts=(*place.doubts, *doubts),
    )
    survey = _as_profile(survey, options.profile, len(selection.line_names) > 1, notes)
    if options.thin:
        survey = _thinned(survey, options.thin, notes)
    told = [f"Rows skipped: {'; '.join(map(str, selection.skipped))}."] * bool(selection.skipped)
    survey = replace(survey, notes=(*notes, *told))
    return Reading(survey, table, roles, rows, selection.skipped, notes)


def _value_unit(column: Column, options: ReadOptions, notes: list[str]) -> Unit | None:
    """The unit that the options or the label state, if either does."""
    kind, labelled = column.meaning
    if labelled and labelled.base not in ("mGal", "nT") and not options.value_unit:
        raise InputError(
            f"{column.title} is in {labelled.name}, which is no unit of an anomaly. Choose "
            "another column with data.value, or set data.value_unit."
        )
    unit = UNITS[options.value_unit] if options.value_unit else labelled
    if labelled and labelled != unit:
        notes.append(f"data.value_unit overrides the unit in the label of {column.title}.")
    if unit is None:
        unit = UNITS["nT"] if kind is Kind.MAGNETIC else None
        notes.append(
            f"Values were taken as {unit.name if unit else 'mGal'}; data.value_unit changes that."
        )
    elif unit.name != unit.base:
        notes.append(f"Values were converted from {unit.name} to {unit.base}.")
    return unit


def _errors(
    column: Column | None, rows: Mask, unit: Unit, options: ReadOptions, notes: list[str]
) -> Floats | None:
    if column is None:
        return None
    errors, own = column.values[rows], column.meaning.unit
    if "%" in column.label or (own and own.base != unit.base):
        notes.append(
            f"The errors in {column.title} are not in the anomaly's unit, and were not used."
        )
        return None
    given = (errors > 0) & ~find_dummies(errors, options.dummy)
    if not given.any():
        notes.append(f"The errors in {column.title} are all zero or missing, and were not used.")
        return None
    if not given.all():
        notes.append(f"{(~given).sum()} errors are zero or missing; they were set to the median.")
    return (own or unit).to_base(np.where(given, errors, np.median(errors[given])))


def _merged(stations: Floats, readings: Floats, notes: list[str]) -> tuple[Floats, Floats]:
    distinct, means = merge_repeats(stations, readings)
    if repeats := len(stations) - len(distinct):
        notes.append(f"Repeated stations were averaged, which leaves {repeats} fewer.")
    return distinct, means


def _as_profile(survey: Survey, wanted: bool | None, has_lines: bool, notes: list[str]) -> Survey:
    """Replace easting and northing by distance, if the stations lie in a line."""
    if survey.stations.shape[1] == 2 or wanted is False:
        return survey
    points = survey.stations[:, :2]
    line = fit_line(points, survey.placement.crs)
    offsets = to_line(points, line)
    length, width = np.ptp(offsets, axis=0)
    if not wanted and (width > 0.1 * length or (has_lines and width) or not is_profile(offsets)):
        if width < 0.25 * length:
            notes.append("The stations were read as a map; data.profile=true makes a profile.")
        return survey
    assert line.origin is not None
    notes.append(
        f"The stations lie within {np.abs(offsets[:, 1]).max():.3g} m of a line, and were read as "
        f"a profile: x runs from easting {line.origin[0]:.1f}, northing {line.origin[1]:.1f} at "
        f"azimuth {line.azimuth:.1f}°. data.profile=false keeps the map."
    )
    along = offsets[:, 0].round(9)  # To a nanometre, so that the first station is at exactly 0.
    stations = np.column_stack([along + 0.0, survey.stations[:, 2]])
    return _subset(
        replace(survey, stations=stations, placement=line), np.argsort(along, kind="stable")
    )


def _thinned(survey: Survey, spacing: float, notes: list[str]) -> Survey:
    kept = thin(survey.stations[:, :-1], spacing)
    notes.append(f"data.thin kept {len(kept)} of {len(survey.values)} stations.")
    return _subset(survey, kept)


def _subset(survey: Survey, rows: Ints) -> Survey:
    errors = None if survey.errors is None else survey.errors[rows]
    return replace(
        survey, stations=survey.stations[rows], values=survey.values[rows], errors=errors
    )
