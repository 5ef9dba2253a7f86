"""The ground: from a file, flat, or given by the stations."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.experiment.inputs import load_elevations
from gravexp.formats.survey import Survey
from gravexp.methods.shared.settings.topography import TopographySettings
from gravexp.methods.shared.wording import rounded
from gravexp.physics.ground import elevation_at
from gravexp.store.records import Note

_BURIED = 0.01
"""As a share of the survey's width: stations deeper than this suggest another datum or unit."""


def place_on_terrain(
    settings: TopographySettings, files: Mapping[str, bytes], surveys: list[Survey]
) -> tuple[Floats, list[Survey], list[Note]]:
    """Points x, (y,) z of the ground, and the surveys, placed on it if they had no elevations."""
    terrain = _terrain(settings, files, surveys)
    placed, notes = [], []
    for survey in surveys:
        places, heights = survey.stations[:, :-1], survey.stations[:, -1]
        if not survey.has_elevation:
            heights = elevation_at(places, terrain) + _clearance(settings, survey)
        elif settings.file or settings.elevation is not None:
            notes += _if_buried(elevation_at(places, terrain) - heights, places)
        placed.append(replace(survey, stations=np.column_stack([places, heights])))
    is_assumed = not (settings.file or settings.clearance) and settings.elevation is None
    if is_assumed and all(s.unit != "mGal" and s.clearance is None for s in surveys):
        text = "The stations were taken to stand on the ground, so depths count from them; for "
        notes.append(Note(text + "an airborne survey give topography.clearance."))
    return terrain, placed, notes


def _terrain(
    settings: TopographySettings, files: Mapping[str, bytes], surveys: list[Survey]
) -> Floats:
    if settings.file:
        return load_elevations(settings, files, surveys[0], "topography")
    levelled = next((survey for survey in surveys if survey.has_elevation), None)
    points = (levelled or surveys[0]).stations.copy()
    if settings.elevation is not None:
        points[:, -1] = settings.elevation
    elif levelled:
        points[:, -1] -= _clearance(settings, levelled)
    elif surveys[0].clearance is not None:
        points[:, -1] = 0.0
    return points


def _clearance(settings: TopographySettings, survey: Survey) -> Floats | float:
    """What the settings give wins over what the file says."""
    return settings.clearance or (0.0 if survey.clearance is None else survey.clearance)


def _if_buried(depths: Floats, places: Floats) -> list[Note]:
    depth = float(np.median(depths))
    if depth <= _BURIED * np.ptp(places, axis=0).max():
        return []
    text = (
        f"The stations lie about {rounded(depth, 2)} m below the ground. Unless they are in a "
        "mine, check that the survey and the topography share their datum and unit."
    )
    return [Note(text, "warning")]
