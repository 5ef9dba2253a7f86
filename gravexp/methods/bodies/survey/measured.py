"""Observations from survey files."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.inputs import reading_notes
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.survey import Survey
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.sensors import (
    build_forward,
    refuse_one_sided_noise,
    stated_level,
)
from gravexp.methods.shared.reading import in_frame_of, read_field, thinned_to
from gravexp.methods.shared.terrain import place_on_terrain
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
