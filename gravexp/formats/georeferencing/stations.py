"""Sorting, merging and thinning stations, and seeing a profile in them."""

from dataclasses import replace
from typing import Any

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.formats.georeferencing.frames import to_frame, to_map
from gravexp.formats.georeferencing.profiles import fit_line, is_profile
from gravexp.formats.georeferencing.remote_stations import find_remote
from gravexp.formats.survey import Survey

_ELONGATED = 0.25
"""A map narrower than this share of its length may be meant as a profile."""


def average_repeats(places: Floats, readings: Floats) -> tuple[Floats, Floats]:
    """The distinct rows of `places`, sorted, and the mean of the rows of `readings` at each."""
    order = np.lexsort([*readings.T, *places.T[::-1]])
    places, readings = places[order], readings[order]
    starts = np.flatnonzero(np.r_[True, (places[1:] != places[:-1]).any(axis=1)])
    counts = np.diff(np.r_[starts, len(places)])
    # Averaging the departures from the first reading leaves equal readings exactly as they are.
    departures = readings - np.repeat(readings[starts], counts, axis=0)
    shifts = np.add.reduceat(departures, starts) / counts[:, None]
    return places[starts], readings[starts] + shifts


def thin(positions: Floats, spacing: float) -> Ints:
    """The rising indices of the position nearest to the centre of each block of a given size."""
    scaled = (positions - positions.min(axis=0)) / spacing
    blocks = np.floor(scaled + 0.5)
    order = np.lexsort([((scaled - blocks) ** 2).sum(axis=1), *blocks.T])
    is_first = np.r_[True, np.diff(blocks[order], axis=0).any(axis=1)]
    return np.sort(order[is_first])


def merged(survey: Survey, lines: Ints) -> Survey:
    """Sort by y and then x, and average repeats; where two lines cross, each keeps its reading."""
    swap = [1, 0, 2] if survey.stations.shape[1] == 3 else [0, 1]
    readings = _readings(survey)
    places, means = average_repeats(
        np.column_stack([survey.stations[:, swap], lines]), np.column_stack([*readings.values()])
    )
    if repeats := len(survey.values) - len(places):
        survey = _noted(survey, f"Repeated stations were averaged, which leaves {repeats} fewer.")
    return replace(survey, stations=places[:, swap], **dict(zip(readings, means.T, strict=True)))


def as_profile(survey: Survey, wanted: bool | None, has_several_lines: bool) -> Survey:
    """Replace easting and northing by distance, if that is wanted or the stations form a line."""
    if survey.stations.shape[1] == 2 or wanted is False:
        return survey
    points = survey.stations[:, :2]
    line = fit_line(points)
    offsets = to_frame(points, line)
    # Seen from a stray station, any map is narrow: the shape is that of the others.
    near = ~find_remote(points)
    own = offsets if near.all() else to_frame(points, fit_line(points[near]))
    length, width = np.ptp(own[near], axis=0)
    is_path = is_profile(own[near]) and (near.all() or is_profile(own))
    if not wanted and ((has_several_lines and width > 1e-6 * length) or not is_path):
        hint = "The stations were read as a map; data.profile=true makes a profile."
        return _noted(survey, hint) if width < _ELONGATED * length else survey
    [[east, north]] = to_map(np.array([line.origin]), survey.placement).tolist()
    line = replace(survey.placement, origin=(east, north), azimuth=line.azimuth, anchor=None)
    along = offsets[:, 0].round(6) + 0.0  # To a micrometre, so that it starts at exactly +0.
    profile = _noted(
        replace(survey, stations=np.column_stack([along, survey.stations[:, 2]]), placement=line),
        f"The stations lie within {np.abs(offsets[:, 1]).max():.1f} m of a line, and were read as "
        f"a profile: x runs from easting {east:.1f}, northing {north:.1f} at "
        f"azimuth {line.azimuth:.1f}°. data.profile=false keeps the map.",
    )
    return _subset(profile, np.argsort(along, kind="stable"))


def thinned(survey: Survey, spacing: float) -> Survey:
    kept = thin(survey.stations[:, :-1], spacing)
    note = f"data.thin kept {len(kept)} of {len(survey.values)} stations."
    return _noted(_subset(survey, kept), note)


def _noted(survey: Survey, note: str) -> Survey:
    return replace(survey, notes=(*survey.notes, note))


def _readings(survey: Survey) -> dict[str, Any]:
    """The arrays that have a number for each station."""
    arrays = {"values": survey.values, "errors": survey.errors, "clearance": survey.clearance}
    return {name: array for name, array in arrays.items() if array is not None}


def _subset(survey: Survey, rows: Ints) -> Survey:
    readings = {name: array[rows] for name, array in _readings(survey).items()}
    return replace(survey, stations=survey.stations[rows], **readings)
