"""A synthetic survey: its stations first, then the noisy values of a field."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.survey import Survey
from gravexp.methods.shared.settings.noise import NoiseSettings
from gravexp.methods.shared.settings.survey import SurveySettings
from gravexp.physics.noise import draw_noise

_FEWEST_STATIONS = 3
_MOST_STATIONS = {1: 20_000, 2: 250_000}
"""On a profile, and on a map."""


def blank_survey(plan: SurveySettings) -> Survey:
    """Evenly spaced stations, with every value still zero."""
    stations = _station_lattice(plan)
    return Survey(stations, np.zeros(len(stations)), has_elevation=False)


def observe(
    survey: Survey, field: Floats, level: float, noise: NoiseSettings, rng: np.random.Generator
) -> Survey:
    """The survey that measures `field` with errors of standard deviation `level`."""
    errors = draw_noise(noise.kind, survey.stations, level, rng, noise.length)
    stated = np.full(len(field), level) if level else None
    return replace(survey, values=field + errors, errors=stated)


def _station_lattice(survey: SurveySettings) -> Floats:
    """Rows x, (y,) z, with z at 0."""
    spans = [span for span in (survey.x, survey.y) if span]
    counts = [int((high - low) / survey.spacing + 1e-9) + 1 for low, high in spans]
    total, most = np.prod(counts, dtype=float), _MOST_STATIONS[len(spans)]
    if not _FEWEST_STATIONS <= total <= most:
        raise InputError(
            f"survey.spacing: {survey.spacing:g} m gives {total:,.0f} stations, and there must be "
            f"{_FEWEST_STATIONS} to {most:,}."
        )
    places = np.indices(counts).reshape(len(counts), -1).T * survey.spacing
    return np.column_stack([places + [low for low, _ in spans], np.zeros(len(places))])
