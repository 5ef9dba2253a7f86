"""A survey as the shape sampler sees it: one channel of data for each rock property."""

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.bodies.shapes.surroundings import Channel
from gravexp.methods.bodies.survey.observations import Observations


def channels_of(
    observations: Observations,
    background: str,
    noise: Floats | None,
    anomaly: Floats,
    envelope: Floats | None,
    blunders: Floats,
) -> list[Channel]:
    """The last four arguments are as in `Channel`, for all the weighted data."""
    stations, shapes = observations.stations, observations.background_shapes(background)
    heights = stations[:, -1] - observations.ground_at(stations[:, :-1])
    return [
        Channel(
            stations[rows],
            observations.weighted_values[rows],
            shapes[shapes[:, rows].any(axis=1)][:, rows],
            anomaly[rows],
            None if noise is None else _part(noise, rows),
            observations.response[:, rows],
            max(float(np.median(heights[rows])), 0.0),
            None if envelope is None else envelope[rows],
            blunders[rows],
        )
        for rows in observations.channels
    ]


def _part(noise: Floats, rows: Ints) -> Floats:
    return noise[rows] if noise.ndim == 1 else noise[np.ix_(rows, rows)]
