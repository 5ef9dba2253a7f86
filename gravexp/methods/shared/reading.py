"""Reading the surveys of a trial, and bringing them into one frame."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.experiment.inputs import load_survey, load_with_gradients, require_anomaly
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.georeferencing.frames import located, to_map
from gravexp.formats.georeferencing.stations import thin, thinned
from gravexp.formats.survey import Survey
from gravexp.methods.shared.wording import rounded


def read_field(source: DataSettings, unit: str, files: Mapping[str, bytes]) -> Survey:
    """An anomaly that must be in `unit`; a file that names none is taken to be in it."""
    return _invertible(load_survey(source, files, unit), source)


def read_fields(source: DataSettings, unit: str, files: Mapping[str, bytes]) -> list[Survey]:
    """As `read_field`; but gravity comes with, or as, a survey for each of its gradients."""
    if unit != "mGal":
        return [read_field(source, unit, files)]
    surveys = [_invertible(survey, source) for survey in load_with_gradients(source, files)]
    return [in_frame_of(surveys[0], survey) for survey in surveys]


def _invertible(survey: Survey, source: DataSettings) -> Survey:
    require_anomaly(survey)
    if not np.ptp(survey.stations[:, :-1], axis=0).any():
        raise InputError(f"All the stations of {source.file} are at one place; check data.x.")
    return survey


def thinned_to(survey: Survey, most: int) -> Survey:
    places = survey.stations[:, :-1]
    if len(places) <= most:
        return survey
    spacing = np.ptp(places, axis=0).max() / most
    while len(kept := thin(places, spacing)) > most:
        spacing *= max(1.05, (len(kept) / most) ** (1 / places.shape[1]))
    note = (
        f"Kept {len(kept):,} of {len(places):,} stations, about {rounded(spacing, 2)} m apart; "
        "data.thin sets that distance, and data.window cuts out one anomaly."
    )
    return replace(thinned(survey, spacing), notes=(*survey.notes, note))


def in_frame_of(first: Survey, second: Survey) -> Survey:
    """The second survey in the first one's coordinates; each file is projected on its own.

    A file that names no coordinate system is taken to share the other's.
    """
    own, wanted = second.placement, first.placement
    axes = second.stations.shape[1] - 1
    if first.stations.shape[1] - 1 != axes or (own.origin is None) != (wanted.origin is None):
        raise InputError(
            "The two surveys must both be maps, or profiles in the same coordinates. Set "
            "data.profile and magnetics.data.profile alike."
        )
    if own == wanted or (axes == 1 and own.origin is None):
        return second
    on_map = to_map(np.pad(second.stations[:, :-1], ((0, 0), (0, 2 - axes))), own)
    places = located(on_map, wanted, own.crs if wanted.crs else None)[:, :axes]
    known = first.stations[:, :-1]
    apart = np.maximum(
        places.min(axis=0) - known.max(axis=0), known.min(axis=0) - places.max(axis=0)
    )
    if None in (own.crs, wanted.crs) and own.crs != wanted.crs and (apart > 0).any():
        raise InputError(
            "The two surveys do not overlap, and only one names its coordinate system. Set both "
            "data.crs and magnetics.data.crs."
        )
    stations = np.column_stack([places, second.stations[:, -1]])
    return replace(second, stations=stations, placement=wanted)
