"""The background of each support: all that is fitted beside its bodies."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.shapes.kernels.sweep import Trace
from gravexp.bodies.shapes.surroundings import Surroundings

_MOST_SHAPES, _LOST_SHARE = 128, 0.05
"""Backgrounds are kept in so few shapes as lose at most that share of the noise, in RMS."""


@dataclass(frozen=True)
class Backgrounds:
    """All that is fitted beside the bodies of n supports is `terms @ basis`."""

    terms: Floats
    basis: Floats


def fit_backgrounds(surroundings: Surroundings, draws: Trace, fields: Floats) -> Backgrounds:
    """For the bodies' `fields` (n, m), each among the neighbours and the blunders of its draw.

    Of what those leave, the host takes its expected share in each mode.
    """
    left = surroundings.values - fields
    modes = (left - draws.neighbours - draws.blunders) @ surroundings.analysis
    noise = surroundings.noise_variances(draws.spectra)[:, surroundings.channel_of_mode]
    residuals = (
        modes * noise / draws.variances[:, surroundings.backdrop.bin_of]
    ) @ surroundings.synthesis
    return _compressed(left - residuals, float(np.median(noise)))


def mean_draw(draws: Trace) -> Trace:
    """One row, with the surroundings that suit a support which no draw gave."""
    return Trace(*(rows.mean(axis=0, keepdims=True) for rows in draws))


def _compressed(backgrounds: Floats, noise_variance: float) -> Backgrounds:
    from scipy.linalg import eigh

    mean = backgrounds.mean(axis=0)
    spread = backgrounds - mean
    is_tall = len(spread) > spread.shape[1]
    gram = spread.T @ spread if is_tall else spread @ spread.T
    powers, vectors = eigh(gram, subset_by_index=(max(len(gram) - _MOST_SHAPES, 0), len(gram) - 1))
    lost = np.trace(gram) - np.cumsum(np.r_[0, powers[:0:-1]])
    count = np.count_nonzero(lost > _LOST_SHARE**2 * noise_variance * spread.size)
    vectors = vectors[:, ::-1][:, :count].T
    shapes = vectors if is_tall else vectors @ spread / np.sqrt(powers[::-1][:count, None])
    terms = np.column_stack([np.ones(len(spread)), spread @ shapes.T])
    return Backgrounds(terms, np.vstack([mean, shapes]))
