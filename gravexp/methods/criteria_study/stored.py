"""A run of the criteria study, and the figures that its paper gives."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from gravexp.report.context import Context

CRITERIA = ["laplace", "wald", "savage", "hurwicz"]
PUBLISHED_STATISTICS = pd.DataFrame(
    [
        [0.372, 0.417, 0.400, 0.009],
        [0.170, 0.280, 0.240, 0.021],
        [0.250, 0.390, 0.305, 0.027],
        [0.360, 0.435, 0.395, 0.015],
    ],
    index=CRITERIA,
    columns=["min", "max", "mean", "std"],
)
"""The paper's table 1, in km²."""
PUBLISHED_CROSS = pd.DataFrame(
    [
        [0.400, 0.376, 0.372, 0.336],
        [0.216, 0.240, 0.217, 0.188],
        [0.335, 0.333, 0.305, 0.362],
        [0.358, 0.370, 0.359, 0.395],
    ],
    index=CRITERIA,
    columns=CRITERIA,
)
"""Its table 2, in km². Rows: judged by; columns: chosen by."""
PUBLISHED_SUPPORTS = 190
SQUARE_KILOMETRE = 1e6


@dataclass(frozen=True)
class Study:
    context: Context

    @property
    def is_comparable(self) -> bool:
        """Whether scores are areas, as in the paper."""
        return self.context.setting("criteria.gain") == "overlap"

    @property
    def unit(self) -> str:
        return "km²" if self.is_comparable else ""

    @cached_property
    def scores(self) -> pd.DataFrame:
        """A row for each trial that found supports, a column for each of the paper's criteria."""
        scores = self.context.picks.pivot(index="trial", columns="criterion", values="score")
        return scores[[name for name in CRITERIA if name in scores]] / self._divisor

    @property
    def criteria(self) -> list[str]:
        return list(self.scores.columns)

    @cached_property
    def statistics(self) -> pd.DataFrame:
        return self.scores.agg(list(PUBLISHED_STATISTICS.columns)).T

    @cached_property
    def cross(self) -> pd.DataFrame:
        every = self.context.database.cross_scores(self.context.run)
        every = every[every["trial"].isin(self.scores.index)]
        means = every.pivot_table("value", "judged_by", "chosen_by")
        return means.loc[self.criteria, self.criteria] / self._divisor

    @cached_property
    def accuracy(self) -> pd.DataFrame:
        """Each criterion's mean claimed and actual measures; areas in km²."""
        picks = self.context.picks
        means = picks.drop(columns=["trial", "candidate"]).groupby("criterion", sort=False).mean()
        areas = ["claimed_overlap", "reliable", "false", "lost"]
        means[areas] /= SQUARE_KILOMETRE
        return means.reindex(columns=[*areas, "claimed_iou", "iou", "is_truth"])

    @property
    def truth_size(self) -> float:
        """In km²."""
        return float(self.context.metrics["truth_size"].mean()) / SQUARE_KILOMETRE

    @property
    def typical_trial(self) -> int:
        """The median one by actual overlap, of those in which the truth was picked least."""
        trials = self.context.picks.groupby("trial")[["is_truth", "iou"]].mean()
        ranked = trials.loc[trials["is_truth"] == trials["is_truth"].min(), "iou"].sort_values()
        return int(ranked.index[len(ranked) // 2])

    def trial_near(self, share: float) -> int:
        """The trial with supports that stands at a share of the way through the run."""
        return int(self.scores.index[int(share * len(self.scores))])

    @property
    def _divisor(self) -> float:
        return SQUARE_KILOMETRE if self.is_comparable else 1.0
