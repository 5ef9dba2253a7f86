"""Several contenders, judged on one measure: each by itself, and each against each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeAlias

import numpy as np
import pandas as pd

from gravexp.arrays import Floats
from gravexp.report.comparison import statistics
from gravexp.report.comparison.statistics import Estimate

SIGNIFICANCE = 1 - statistics.CONFIDENCE
_ROUNDING = 1e-12

Sample: TypeAlias = pd.Series
"""A contender's values, indexed by case. Equal labels in two samples mean the same random draws."""


@dataclass(frozen=True)
class Standing:
    contender: str
    trials: int
    mean: Estimate
    rank: float
    """Friedman's mean rank, 1 for the best; NaN unless all contenders are paired."""


@dataclass(frozen=True)
class Duel:
    first: str
    second: str
    paired: bool
    trials: int
    """The shared trials if paired, else those of the smaller sample."""
    difference: Estimate
    """The first less the second."""
    spread: float
    """The standard deviation of the difference in one trial."""
    win_rate: float
    """How often the first is better: over shared trials, or else over all pairs of trials."""
    tie_rate: float
    p: float
    p_holm: float = np.nan
    winner: str | None = None
    """Named only if the corrected test and the interval agree."""

    def lead_of(self, contender: str) -> Estimate:
        """The contender less its rival."""
        value, low, high = self.difference
        return self.difference if contender == self.first else Estimate(-value, -high, -low)


@dataclass(frozen=True)
class Contest:
    standings: list[Standing]
    """From the best mean to the worst."""
    duels: list[Duel]
    """Every pair, with the higher in the standings first."""
    friedman_p: float
    samples: Mapping[str, Sample]

    @property
    def best(self) -> Standing:
        return self.standings[0]

    @property
    def ranked_trials(self) -> int:
        """How many cases all the contenders share."""
        return len(set.intersection(*(set(each.index) for each in self.samples.values())))

    def standing(self, contender: str) -> Standing | None:
        return next((each for each in self.standings if each.contender == contender), None)

    def duel(self, one: str, other: str) -> Duel:
        return next(duel for duel in self.duels if {duel.first, duel.second} == {one, other})

    def gaps(self, one: str, other: str) -> Floats:
        """The one less the other, in each case that they share."""
        return (self.samples[one] - self.samples[other]).dropna().to_numpy()

    def trials_needed(self, duel: Duel, difference: float | None = None) -> float:
        """To decide an undecided duel, if the true gap is `difference`, or else the one seen."""
        if duel.winner:
            return np.nan
        gap = difference or duel.difference.value
        needed = statistics.trials_needed(gap, duel.spread, len(self.duels))
        return needed if difference else float(np.maximum(needed, duel.trials + 1))

    def winners_over(self, contender: str) -> list[str]:
        """Those shown to be better than `contender`, best first."""
        duels = (duel for duel in self.duels if contender in (duel.first, duel.second))
        return [duel.winner for duel in duels if duel.winner and duel.winner != contender]


def hold_contest(
    samples: Mapping[str, Sample], sign: int, limits: Sequence[float] = (-np.inf, np.inf)
) -> Contest:
    """`sign` is 1 if more is better and -1 if less is. Empty samples take no part."""
    entrants = [name for name, sample in samples.items() if len(sample)]
    entrants.sort(key=lambda name: -sign * samples[name].mean())
    ranks, friedman_p = _rank([samples[name] for name in entrants], sign)
    standings = [
        Standing(name, len(samples[name]), mean_of(samples[name], limits), rank)
        for name, rank in zip(entrants, ranks, strict=True)
    ]
    duels = [_duel(first, second, samples, sign) for first, second in combinations(entrants, 2)]
    corrected = statistics.holm(np.array([duel.p for duel in duels]))
    decided = [_decide(duel, p, sign) for duel, p in zip(duels, corrected, strict=True)]
    return Contest(standings, decided, friedman_p, samples)


def mean_of(sample: Sample | None, limits: Sequence[float]) -> Estimate:
    """`limits` are the least and greatest value that the measure can take."""
    if sample is None or sample.empty:
        return Estimate(np.nan, np.nan, np.nan)
    return statistics.estimate_mean(sample.to_numpy()).within(*limits)


def _shared(samples: list[Sample]) -> Floats | None:
    """A row for each case that all have; None if that is under half of the smallest sample."""
    cases = samples[0].index
    if all(sample.index.equals(cases) for sample in samples):
        return np.column_stack([sample.to_numpy() for sample in samples])
    for sample in samples[1:]:
        cases = cases.intersection(sample.index)
    if 2 * len(cases) < min(map(len, samples)):
        return None
    return np.column_stack([sample.reindex(cases).to_numpy() for sample in samples])


def _rank(samples: list[Sample], sign: int) -> tuple[list[float], float]:
    shared = _shared(samples) if len(samples) > 1 else None
    if shared is None:
        return [np.nan] * len(samples), np.nan
    ranks, p = statistics.friedman(sign * shared)
    return ranks.tolist(), p


def _duel(first: str, second: str, samples: Mapping[str, Sample], sign: int) -> Duel:
    shared = _shared([samples[first], samples[second]])
    if shared is None:
        return _unpaired(first, second, samples[first].to_numpy(), samples[second].to_numpy(), sign)
    gaps = shared[:, 0] - shared[:, 1]
    gaps[np.abs(gaps) <= _ROUNDING * np.abs(shared[:, 0])] = 0
    return Duel(
        first,
        second,
        paired=True,
        trials=len(gaps),
        difference=statistics.estimate_mean(gaps),
        spread=statistics.deviation(gaps),
        win_rate=float(np.mean(sign * gaps > 0)),
        tie_rate=float(np.mean(gaps == 0)),
        p=statistics.wilcoxon(gaps),
    )


def _unpaired(first: str, second: str, ours: Floats, theirs: Floats, sign: int) -> Duel:
    rivals = np.sort(sign * theirs)
    beaten = np.searchsorted(rivals, sign * ours, "left").mean() / len(rivals)
    matched = np.searchsorted(rivals, sign * ours, "right").mean() / len(rivals)
    return Duel(
        first,
        second,
        paired=False,
        trials=min(len(ours), len(theirs)),
        difference=statistics.estimate_unpaired_difference(ours, theirs),
        spread=float(np.hypot(statistics.deviation(ours), statistics.deviation(theirs))),
        win_rate=float(beaten),
        tie_rate=float(matched - beaten),
        p=statistics.mann_whitney(ours, theirs),
    )


def _decide(duel: Duel, p_holm: float, sign: int) -> Duel:
    _, low, high = duel.difference
    winner = None
    if p_holm < SIGNIFICANCE and (low > 0 or high < 0):
        winner = duel.first if sign * low > 0 else duel.second
    return replace(duel, p_holm=float(p_holm), winner=winner)
