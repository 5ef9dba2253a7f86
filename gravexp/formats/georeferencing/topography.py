"""Ground elevations from a file, in the coordinates of a survey."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.files import damage_reported
from gravexp.formats.georeferencing.coordinates import Coordinates, to_metres
from gravexp.formats.georeferencing.frames import to_frame, to_map
from gravexp.formats.georeferencing.profiles import is_profile
from gravexp.formats.georeferencing.projection import are_degrees, transform
from gravexp.formats.georeferencing.stations import average_repeats, thin
from gravexp.formats.meaning.roles import assign_roles
from gravexp.formats.meaning.row_selection import Selection
from gravexp.formats.options import ReadOptions
from gravexp.formats.recognition import read_table
from gravexp.formats.survey import Survey

_LEAST_COVER = 0.5


def read_elevations(content: bytes, options: ReadOptions, survey: Survey) -> Floats:
    """Rows x, z for a profile or x, y, z for a map, in the survey's true metres.

    Points in another coordinate system are transformed. If nothing states the unit of x and y, it
    is the first of m, km and degrees in which the points cover the stations. A map is sampled
    along the line of a profile.
    """
    table = read_table(content, options)
    roles = assign_roles(table, options, "elevations").roles
    rows, placement = Selection(table, roles, options).kept, survey.placement
    place = to_metres(table, roles, rows, options, placement.crs)
    _require_same_axes(place, survey)
    candidates = [place]
    if place.unit is None and place.crs is None:
        units = ["km"] + ["deg"] * _may_be_degrees(place, survey)
        z_unit = options.z_unit or (None if roles["z"].meaning.unit else "m")
        for unit in units:
            guess = options.model_copy(update={"length_unit": unit, "z_unit": z_unit})
            candidates.append(to_metres(table, roles, rows, guess, placement.crs))
    elif place.crs and placement.crs and place.horizontal.shape[1] == 2:
        place.horizontal = transform(place.horizontal, place.crs, placement.crs)
    covering = [c for c in candidates if _cover(c.horizontal, survey) >= _LEAST_COVER]
    if not covering:
        advice = "" if placement.crs or not place.crs else ", and name the survey's own system"
        raise InputError(
            f"the elevations span {_spans(place.horizontal)} m, and do not cover the stations at "
            f"{_spans(_station_positions(survey, place.horizontal.shape[1]))} m. Check their "
            f"columns, unit and projection{advice}."
        )
    place = covering[0]
    if place.doubts:
        raise InputError(" ".join(place.doubts))
    is_map = place.horizontal.shape[1] == 2
    places = to_frame(place.horizontal, placement) if is_map else place.horizontal
    points = np.column_stack(average_repeats(places, place.elevation[:, None]))
    if points.shape[1] > survey.stations.shape[1]:
        points = _along_profile(points[:, :2], points[:, 2])
    return points[thin(points[:, :-1], options.thin)] if options.thin else points


def _require_same_axes(place: Coordinates, survey: Survey) -> None:
    is_map, has_y = survey.stations.shape[1] == 3, place.horizontal.shape[1] == 2
    if is_map and not has_y:
        raise InputError("the survey is a map, so its elevations need x, y and z.")
    if has_y and not is_map and survey.placement.origin is None:
        raise InputError(
            "the elevations are a map, and the profile has no place on it. Give the survey "
            "eastings and northings, or the elevations as distance and z."
        )


def _may_be_degrees(place: Coordinates, survey: Survey) -> bool:
    has_y = place.horizontal.shape[1] == 2
    return has_y and survey.placement.crs is not None and are_degrees(*place.horizontal.T)


def _station_positions(survey: Survey, axes: int) -> Floats:
    positions = survey.stations[:, :-1]
    if axes == 1:
        return positions
    return to_map(np.pad(positions, ((0, 0), (0, 2 - positions.shape[1]))), survey.placement)


def _cover(points: Floats, survey: Survey) -> float:
    """The share of the stations that lie within the points' box, slightly widened."""
    positions = _station_positions(survey, points.shape[1])
    margin = 0.05 * np.ptp(points, axis=0).max()
    inside = (positions >= points.min(axis=0) - margin) & (positions <= points.max(axis=0) + margin)
    return float(inside.all(axis=1).mean())


def _spans(positions: Floats) -> str:
    return " by ".join(f"{axis.min():.8g} to {axis.max():.8g}" for axis in positions.T)


def _along_profile(offsets: Floats, elevation: Floats) -> Floats:
    """Rows x, z, from the elevations at some distances along a profile and to its left."""
    from scipy.interpolate import griddata

    if is_profile(offsets):
        return np.column_stack(average_repeats(offsets[:, :1], elevation[:, None]))
    spacing = np.sqrt(np.linalg.det(12 * np.cov(offsets.T)) ** 0.5 / len(offsets))
    near = np.abs(offsets[:, 1]) <= np.abs(offsets[:, 1]).min() + 4 * spacing
    along = np.arange(offsets[near, 0].min(), offsets[near, 0].max(), spacing / 2)
    with damage_reported("set of elevations"):
        section = griddata(offsets[near], elevation[near], (along, np.zeros_like(along)))
    if np.isnan(section).all():
        raise InputError("the profile does not cross the map of elevations.")
    return np.column_stack([along, section])[np.isfinite(section)]
