"""Intervals, rank tests, and the number of trials that a test needs."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from gravexp.arrays import Floats

CONFIDENCE = 0.95
POWER = 0.8
"""The chance with which `trials_needed` trials show a difference that is there."""
_EXACT_UP_TO = 50
_RANK_TEST_EFFICIENCY = 3 / math.pi  # beside Student's test, on normal data


class Estimate(NamedTuple):
    """A mean and its interval, which is NaN for fewer than two values."""

    value: float
    low: float
    high: float

    def within(self, least: float, greatest: float) -> "Estimate":
        """With the interval cut to the values that the quantity can take."""
        ends = np.clip([self.low, self.high], min(least, self.value), max(greatest, self.value))
        return Estimate(self.value, *ends.tolist())


def estimate_mean(values: Floats) -> Estimate:
    """The mean, with Student's interval. For paired trials, pass their differences.

    A bootstrap interval holds the true mean less often on a few trials, and no more on many.
    """
    return _student(values.mean(), deviation(values) / math.sqrt(len(values)), len(values) - 1)


def estimate_unpaired_difference(first: Floats, second: Floats) -> Estimate:
    """The difference of two independent means, with Welch's interval."""
    counts = np.array([len(first), len(second)])
    variances = np.array([deviation(first), deviation(second)]) ** 2 / counts
    total = variances.sum()
    freedom = total**2 / (variances**2 / (counts - 1)).sum() if total > 0 else 1
    return _student(first.mean() - second.mean(), math.sqrt(total), freedom)


def deviation(values: Floats) -> float:
    """The sample's standard deviation; NaN for a single value."""
    return float(values.std(ddof=1)) if len(values) > 1 else math.nan


def fewest_trials(pairs: int) -> int:
    """With fewer, not even a win in every trial passes the signed-rank test among `pairs`."""
    return math.floor(math.log2(2 * pairs / (1 - CONFIDENCE))) + 1


def trials_needed(difference: float, spread: float, pairs: int = 1) -> float:
    """How many trials show a true `difference` with the chance `POWER`; NaN if none would.

    `spread` is the standard deviation of one trial's difference, and `pairs` the number of tests
    that Holm's correction covers. This is Guenther's formula for Student's test, with what a
    test of ranks loses beside it.
    """
    if not difference or math.isnan(spread):
        return math.nan
    critical = special.ndtri(1 - (1 - CONFIDENCE) / (2 * pairs))
    student = ((critical + special.ndtri(POWER)) * spread / difference) ** 2 + critical**2 / 2
    return max(float(np.ceil(student / _RANK_TEST_EFFICIENCY)), fewest_trials(pairs))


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


def critical_difference(contenders: int, trials: int) -> float:
    """Nemenyi's: mean ranks that lie further apart than this differ by more than chance."""
    return _studentized_range(contenders) * math.sqrt(contenders * (contenders + 1) / (12 * trials))


@cache
def _studentized_range(count: int) -> float:
    return float(stats.studentized_range.ppf(CONFIDENCE, count, np.inf))


def _student(mean: float, error: float, freedom: float) -> Estimate:
    reach = error * special.stdtrit(freedom, (1 + CONFIDENCE) / 2) if error > 0 else error
    return Estimate(float(mean), float(mean - reach), float(mean + reach))
