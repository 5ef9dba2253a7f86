"""Whether chains agree: split R-hat and effective sample size, after Gelman et al. (2013)."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.engine.tally import cell_counts, running_sums

_RELEVANT = 0.05


def split_r_hat(series: Floats) -> Floats:
    """For each quantity of `series` (chains, draws, quantities); 1 if it never varies."""
    within, pooled = _variances(_halves(series))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(pooled > 0, np.sqrt(pooled / within), 1.0)


def effective_samples(series: Floats) -> Floats:
    """For each quantity of `series` (chains, draws, quantities), with Geyer's truncation."""
    halves = _halves(series)
    count, length = halves.shape[1:]
    within, pooled = _variances(halves)
    spectrum = np.fft.rfft(halves - halves.mean(axis=2, keepdims=True), 2 * length)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=1)
    covariance = np.fft.irfft(power).T[:length] / length
    correlation = 1 - (within - covariance) / np.where(pooled > 0, pooled, 1)
    pairs = correlation[: length - 1 : 2] + correlation[1::2]
    time = 2 * np.minimum.accumulate(pairs.clip(0)).sum(axis=0) - 1
    return count * length / np.where(pooled > 0, time.clip(1), 1)


def watched_quantities(draws: Bytes, index: Ints) -> Floats:
    """(draws, quantities): the size of each body, its centre and its second moments.

    These change most slowly, since they take many cells to move: depth, thickness and dip.
    """
    pairs = list(itertools.combinations_with_replacement(range(index.shape[1]), 2))
    first, second = np.array(pairs).T
    columns = []
    for body in range(draws.shape[1]):
        used = _used_bytes(draws[:, body])
        places = index[(8 * used[:, None] + np.arange(8)).ravel().clip(max=len(index) - 1)]
        ones = np.ones(len(places))
        powers = np.column_stack([ones, places, places[:, first] * places[:, second]])
        sums = running_sums(draws[:, body].take(used, axis=1), np.ascontiguousarray(powers), ones)
        size, means = sums[:, :1], sums[:, 1:] / sums[:, :1]
        centre, products = means[:, : index.shape[1]], means[:, index.shape[1] :]
        columns += [size, centre, products - centre[:, first] * centre[:, second]]
    return np.hstack(columns)


def localization_error(chains: Sequence[Bytes]) -> float:
    """The mean difference to expect between two runs, over cells held by more than 5%."""
    rows = [draws.reshape(len(draws), -1) for draws in chains]
    used = np.unique(np.concatenate([_used_bytes(own) for own in rows]))
    halves = [half for own in rows for half in np.array_split(own.take(used, axis=1), 2)]
    shares = np.array([cell_counts(half) / len(half) for half in halves])
    shares = shares[:, shares.mean(axis=0) > _RELEVANT]
    if not shares.size:
        return 0.0
    standard_error = shares.std(axis=0, ddof=1) / math.sqrt(len(halves))
    return float(2 / math.sqrt(math.pi) * standard_error.mean())


def _used_bytes(rows: Bytes) -> Ints:
    """Those that hold a cell in any row: in a large grid, few."""
    return np.flatnonzero(np.bitwise_or.reduce(rows, axis=0))


def _halves(series: Floats) -> Floats:
    """(quantities, halves, draws): sums along the last axis are several times faster."""
    length, turned = series.shape[1] // 2, np.ascontiguousarray(series.transpose(2, 0, 1))
    return np.hstack([turned[..., :length], turned[..., -length:]]) - turned[:, :1, :1]


def _variances(halves: Floats) -> tuple[Floats, Floats]:
    """The variance within the halves, and its overestimate that includes the spread among them."""
    within = halves.var(axis=2, ddof=1).mean(axis=1)
    length = halves.shape[2]
    return within, (length - 1) / length * within + halves.mean(axis=2).var(axis=1, ddof=1)
