"""Reading the surveys of a trial, and bringing them into one frame."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.experiment.inputs import load_survey, require_anomaly
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.georeferencing.profiles import to_line, to_map
from gravexp.formats.georeferencing.stations import thin, thinned
from gravexp.formats.survey import Survey
from gravexp.methods.shared.wording import rounded


def read_field(source: DataSettings, unit: str, files: Mapping[str, bytes]) -> Survey:
    """An anomaly that must be in `unit`; a file that names none is taken to be in it."""
    survey = load_survey(source, files, unit)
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
    """Each file is projected, and measured along its line, on its own; they must agree."""
    own, wanted = second.placement, first.placement
    on_lines = own.origin is not None and wanted.origin is not None
    if own.crs != wanted.crs:
        raise InputError(
            f"The two surveys are in different projections ({wanted.crs} and {own.crs}). Give "
            "data.crs and magnetics.data.crs the same one."
        )
    if first.stations.shape[1] != second.stations.shape[1] or (own != wanted and not on_lines):
        raise InputError(
            "The two surveys must both be maps, or profiles in the same coordinates. Set "
            "data.profile and magnetics.data.profile alike."
        )
    if own == wanted:
        return second
    along = to_line(to_map(second.stations * [1, 0], own), wanted)[:, 0]
    return replace(
        second, stations=np.column_stack([along, second.stations[:, 1]]), placement=wanted
    )
