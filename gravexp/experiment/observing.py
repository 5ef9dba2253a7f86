"""A synthetic survey: its stations first, then the noisy values of a field."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.experiment.bodies.synthetic import station_lattice
from gravexp.experiment.settings.noise import NoiseSettings
from gravexp.experiment.settings.survey import SurveySettings
from gravexp.formats.survey import Survey
from gravexp.physics.noise import draw_noise


def blank_survey(plan: SurveySettings) -> Survey:
    """Evenly spaced stations, with every value still zero."""
    stations = station_lattice(plan)
    return Survey(stations, np.zeros(len(stations)), has_elevation=False)


def observe(
    survey: Survey, field: Floats, level: float, noise: NoiseSettings, rng: np.random.Generator
) -> Survey:
    """The survey that measures `field` with errors of standard deviation `level`."""
    errors = draw_noise(noise.kind, survey.stations, level, rng, noise.length)
    stated = np.full(len(field), level) if level else None
    return replace(survey, values=field + errors, errors=stated)
