"""Intervals and rank tests. Resampling is seeded, so the same data give the same figures."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import stats

from gravexp.arrays import Floats

CONFIDENCE = 0.95
_EXACT_UP_TO = 50
_RESAMPLES = (1_000, 10_000)
_MOST_DRAWS = 5_000_000


class Estimate(NamedTuple):
    """A mean and its interval, which is NaN for fewer than two values."""

    value: float
    low: float
    high: float


def estimate_mean(values: Floats) -> Estimate:
    """The mean, with a bootstrap interval. For paired trials, pass their differences."""
    return _estimate(values.mean(), _resampled_means(values, stream=0), len(values))


def estimate_unpaired_difference(first: Floats, second: Floats) -> Estimate:
    """The difference of two independent means, each resampled by itself."""
    resampled = [_resampled_means(values, stream) for stream, values in enumerate((first, second))]
    count = min(map(len, resampled))
    differences = resampled[0][:count] - resampled[1][:count]
    return _estimate(first.mean() - second.mean(), differences, min(len(first), len(second)))


def wilcoxon(differences: Floats) -> float:
    """The two-sided p of the signed-rank test, with zero differences left out."""
    untied = differences[differences != 0]
    if len(untied) > _EXACT_UP_TO:
        return float(stats.wilcoxon(untied, correction=True).pvalue)
    # With equal ranks SciPy is either inexact or slow, so sum over the signs by convolution.
    doubled_ranks = np.rint(2 * stats.rankdata(np.abs(untied))).astype(int)
    chance_of_sum = np.zeros(doubled_ranks.sum() + 1)
    chance_of_sum[0] = 1
    for rank in doubled_ranks:
        chance_of_sum = (chance_of_sum + np.roll(chance_of_sum, rank)) / 2
    lesser_sum = min(doubled_ranks[untied > 0].sum(), doubled_ranks[untied < 0].sum())
    return min(2 * float(chance_of_sum[: lesser_sum + 1].sum()), 1.0)


def mann_whitney(first: Floats, second: Floats) -> float:
    """The two-sided p of the rank-sum test, for trials that are not paired."""
    if np.ptp(np.concatenate([first, second])) == 0:
        return 1.0
    return float(stats.mannwhitneyu(first, second).pvalue)


def holm(p_values: Floats) -> Floats:
    """Holm's step-down correction for testing several hypotheses at once."""
    order = np.argsort(p_values)
    scaled = p_values[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted


def friedman(scores: Floats) -> tuple[Floats, float]:
    """Each column's mean rank over the rows, 1 for the highest, and the p that all are alike.

    The p is NaN for fewer than three columns or two rows.
    """
    ranks = stats.rankdata(-scores, axis=1).mean(axis=0)
    if len(scores) < 2 or len(ranks) < 3:
        return ranks, np.nan
    if not np.ptp(scores, axis=1).any():
        return ranks, 1.0
    return ranks, float(stats.friedmanchisquare(*scores.T).pvalue)


def _estimate(mean: float, resampled: Floats, count: int) -> Estimate:
    """Hesterberg's expanded percentiles: plain ones are too narrow for a few dozen trials."""
    if count < 2:
        return Estimate(float(mean), np.nan, np.nan)
    tail = _expanded_tail(count)
    return Estimate(float(mean), *np.quantile(resampled, [tail, 1 - tail]).tolist())


@lru_cache
def _expanded_tail(count: int) -> float:
    student = stats.t.ppf((1 - CONFIDENCE) / 2, count - 1)
    return float(stats.norm.cdf(np.sqrt(count / (count - 1)) * student))


def _resampled_means(values: Floats, stream: int) -> Floats:
    return _times_drawn(len(values), stream) @ values / len(values)


@lru_cache(maxsize=2)
def _times_drawn(count: int, stream: int) -> Floats:
    """(resamples, count). Kept, so that each further bootstrap is one matrix product."""
    resamples = int(np.clip(_MOST_DRAWS // count, *_RESAMPLES))
    rng = np.random.default_rng(stream)
    return rng.multinomial(count, np.full(count, 1 / count), size=resamples).astype(float)
