"""Do stated probabilities come true as often as they say?

A tally is (3, bins): for each bin of probability, the number of forecasts, their sum, and how
many came true. Tallies of separate trials add up.
"""

import numpy as np

from gravexp.arrays import Floats, Mask

EDGES = np.linspace(0.05, 0.95, 10)
"""The walls between bins. The two outer bins hold the forecasts that are nearly certain."""
_RESAMPLES = 1000


def tally(forecast: Floats, outcome: Mask) -> Floats:
    bins = np.searchsorted(EDGES[:-1], forecast) + (forecast >= EDGES[-1])
    return np.array([np.bincount(bins, w, len(EDGES) + 1) for w in (None, forecast, outcome)])


def calibration_error(tallies: Floats) -> Floats:
    """The mean gap between a bin's forecast and its frequency, over forecasts of 0.05 to 0.95.

    `tallies` is (..., 3, bins). The error is NaN where there is no such forecast.
    """
    count, expected, happened = np.moveaxis(tallies[..., 1:-1], -2, 0)
    with np.errstate(invalid="ignore"):
        return np.abs(expected - happened).sum(axis=-1) / count.sum(axis=-1)


def resampled(trials: Floats, rng: np.random.Generator) -> Floats:
    """Bootstrap totals of the tallies (trials, 3, bins).

    Whole trials are drawn, since the cells of one body are right or wrong together.
    """
    times = rng.multinomial(len(trials), np.full(len(trials), 1 / len(trials)), _RESAMPLES)
    return np.tensordot(times, trials, axes=1)


def error_by_chance(trials: Floats, rng: np.random.Generator) -> float:
    """The calibration error that so few trials would show if the forecasts were right."""
    totals = resampled(trials, rng)
    totals[:, 1:] -= trials.sum(axis=0)[1:]  # leaves only the scatter about the measured gaps
    errors = calibration_error(totals)
    return float(errors[np.isfinite(errors)].mean()) if np.isfinite(errors).any() else np.nan
