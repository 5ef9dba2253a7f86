"""Observations from survey files."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.bodies.observations import Observations
from gravexp.experiment.bodies.sensors import build_forward, refuse_one_sided_noise, stated_level
from gravexp.experiment.bodies.terrain import place_on_terrain
from gravexp.experiment.bodies.wording import rounded
from gravexp.experiment.inputs import load_survey, reading_notes, require_anomaly
from gravexp.experiment.settings.bodies import BodiesSettings
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.profiles import to_line, to_map
from gravexp.formats.stations import thin, thinned
from gravexp.formats.survey import Survey
from gravexp.store.records import Note

_MOST_STATIONS = 2_500
"""A denser survey is thinned for an automatic grid, whose cells could not fit it anyway."""


def read_observations(
    settings: BodiesSettings, files: Mapping[str, bytes]
) -> tuple[Observations, list[Note]]:
    sources = _sources(settings)
    surveys = [
        read_field(source, unit, files)
        for source, unit in zip(sources, settings.units, strict=True)
    ]
    if settings.grid.cell is None and settings.grid.mesh is None:
        pairs = zip(sources, surveys, strict=True)
        surveys = [
            survey if source.thin else thinned_to(survey, _MOST_STATIONS)
            for source, survey in pairs
        ]
    surveys[1:] = [in_frame_of(surveys[0], survey) for survey in surveys[1:]]
    notes = reading_notes(*surveys)
    terrain, surveys, ground_notes = place_on_terrain(settings.topography, files, surveys)
    observations = Observations(
        build_forward(settings, surveys),
        terrain,
        np.concatenate([survey.values for survey in surveys]),
        placement=surveys[0].placement,
    )
    if settings.topography.file or settings.topography.elevation is not None:
        notes = [note for note in notes if "no elevations" not in note.text]
    return _with_errors(observations, settings, surveys).balanced(), notes + ground_notes


def _sources(settings: BodiesSettings) -> list[DataSettings]:
    """The file of each field."""
    sources = [each for each in (settings.data, settings.magnetics.data) if each.file]
    if len(sources) < len(settings.units):
        raise InputError(
            "A body with a density and a susceptibility needs two surveys: gravity in data.file "
            "and magnetics in magnetics.data.file. For one survey, give one of the two contrasts."
        )
    if len(sources) > len(settings.units) or (
        settings.units == ["mGal"] and not settings.data.file
    ):
        raise InputError(
            "magnetics.data.file is for a joint inversion, in which the bodies have both a "
            "density and a susceptibility. Give both, or only data.file."
        )
    return sources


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


def _with_errors(
    observations: Observations, settings: BodiesSettings, surveys: list[Survey]
) -> Observations:
    """A level in the settings overrides the errors in a file."""
    pairs = list(zip(settings.units, surveys, strict=True))
    levels = [stated_level(settings, unit, float(np.ptp(survey.values))) for unit, survey in pairs]
    errors: list[Floats] = []
    for level, survey in zip(levels, surveys, strict=True):
        if level:
            errors.append(np.full(len(survey.values), level))
        elif level is None and survey.errors is not None:
            errors.append(survey.errors)
    if len(errors) < len(surveys):
        refuse_one_sided_noise(levels)
        return observations
    joined = np.concatenate(errors)
    return replace(observations, errors=joined, error_source="given" if all(levels) else "file")
