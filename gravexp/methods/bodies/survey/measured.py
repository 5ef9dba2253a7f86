"""Observations from survey files."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.inputs import reading_notes
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.survey import Survey
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.survey.gradient_axes import sensed_in_section, with_axes
from gravexp.methods.bodies.survey.materials import contrast_of
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.sensors import (
    build_forward,
    refuse_one_sided_noise,
    stated_levels,
)
from gravexp.methods.shared.magnetometer import reference_notes
from gravexp.methods.shared.reading import in_frame_of, read_fields, thinned_to
from gravexp.methods.shared.reduction import read_reduced
from gravexp.methods.shared.terrain import place_on_terrain
from gravexp.store.records import Note, TrialResult

_MOST_STATIONS = 2_500
"""A denser survey is thinned for an automatic grid, whose cells could not fit it anyway."""
_MOST_DATA = 5_000
"""Of g_z and its gradients together."""
_MOST_POOLED = 20_000
"""The host model pools the data instead, so only the memory for their residuals limits them."""


def read_observations(
    settings: BodiesSettings, files: Mapping[str, bytes]
) -> tuple[Observations, list[Note]]:
    surveys, steps = _read(settings, files)
    notes = reading_notes(*surveys) + steps.notes
    if settings.topography.file or settings.topography.elevation is not None:
        notes = [note for note in notes if "no elevations" not in note.text]
    if surveys[0].stations.shape[1] == 2 and settings.grid.strike is None:
        surveys, idle_notes = sensed_in_section(surveys, settings.gradients.axes)
        notes += idle_notes
    terrain, surveys, ground_notes = place_on_terrain(settings.topography, files, surveys)
    if surveys[-1].unit == "nT":
        notes += reference_notes(settings.magnetics, surveys[-1])
    observations = Observations(
        build_forward(settings, surveys),
        terrain,
        np.concatenate([survey.values for survey in surveys]),
        placement=surveys[0].placement,
        reduction=replace(steps, notes=[]),
    )
    observations, error_notes = _with_errors(observations, settings, surveys)
    density = next((contrast_of(body)[0] for body in settings.sought.values() if body.density), 0)
    observations, axes_notes = with_axes(observations.balanced(), settings.gradients.axes, density)
    return observations, notes + ground_notes + axes_notes + error_notes


def _read(settings: BodiesSettings, files: Mapping[str, bytes]) -> tuple[list[Survey], TrialResult]:
    """A survey for each field, all in one frame, and the steps of any reduction."""
    surveys, steps = [], TrialResult()
    for source, unit in zip(_sources(settings), settings.units, strict=True):
        if unit == "mGal" and settings.reduce.is_wanted:
            survey, steps = read_reduced(source, settings.reduce, settings.topography, files)
            fields = [survey]
        else:
            fields = read_fields(source, unit, files)
        if settings.grid.cell is None and settings.grid.mesh is None and not source.thin:
            most = min(_MOST_STATIONS, _MOST_DATA // len(fields))
            if settings.models_host and not settings.noise.is_correlated:
                most = _MOST_POOLED // len(fields)
            fields = [thinned_to(field, most) for field in fields]
        surveys += fields
    return [in_frame_of(surveys[0], survey) for survey in surveys], steps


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
) -> tuple[Observations, list[Note]]:
    """A level in the settings overrides the errors in a file."""
    forward, spans = observations.forward, [float(np.ptp(survey.values)) for survey in surveys]
    levels = stated_levels(settings, forward, spans)
    errors = [
        np.full(len(survey.values), level) if level else survey.errors if level is None else None
        for level, survey in zip(levels, surveys, strict=True)
    ]
    errors, notes = _shared_with_gradients(errors, surveys)
    known = [each for each in errors if each is not None]
    if len(known) < len(surveys):
        refuse_one_sided_noise(forward, levels)
        return observations, []
    is_given = all(level or s.errors is None for level, s in zip(levels, surveys, strict=True))
    source: Literal["given", "file"] = "given" if is_given else "file"
    return replace(observations, errors=np.concatenate(known), error_source=source), notes


def _shared_with_gradients(
    errors: list[Floats | None], surveys: list[Survey]
) -> tuple[list[Floats | None], list[Note]]:
    """Where g_z or a gradient lacks errors, they are the others' share of its spread."""
    pairs = list(zip(errors, surveys, strict=True))
    shares = [e.mean() / s.values.std() for e, s in pairs if e is not None and s.unit != "nT"]
    lacking = [each is None and survey.unit != "nT" for each, survey in pairs]
    if not (shares and any(lacking)):
        return errors, []
    share = float(np.mean(shares))
    filled = [
        np.full(len(survey.values), share * survey.values.std()) if lacks else each
        for lacks, (each, survey) in zip(lacking, pairs, strict=True)
    ]
    text = (
        f"Components with no stated errors were given {share:.1%} of their spread, as the others "
        "have. Give gradients.noise in Eötvös and --noise in mGal if you know better."
    )
    return filled, [Note(text)]
