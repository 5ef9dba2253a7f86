"""The errors against the truth of a solution and of its baseline, trial by trial."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.ticker import FuncFormatter

from gravexp.methods.blocks.page.stored import Stored
from gravexp.report.comparison import statistics
from gravexp.report.comparison.contest import SIGNIFICANCE
from gravexp.report.comparison.evidence import show_p
from gravexp.report.figures import BLUE, GREY, new_panels, title_panels
from gravexp.report.language import number, percent, quantity, tr, with_unit
from gravexp.report.page import Block, Column, Plot, Section, Table
from gravexp.report.status import count_trials


class Error(NamedTuple):
    """A stored metric. The start's and the baseline's have the same key behind a prefix."""

    key: str
    name: str
    unit: str


@dataclass(frozen=True)
class Errors:
    stored: Stored
    metrics: pd.DataFrame
    errors: Sequence[Error]
    prefix: str
    """Of the baseline's metrics."""

    @property
    def are_known(self) -> bool:
        return "truth" in self.stored.arrays

    @property
    def are_tested(self) -> bool:
        return self.stored.has_baseline and len(self.metrics) > 1

    def sections(self) -> list[Section]:
        if not self.are_known:
            return []
        blocks: list[Block] = [self._table(), *([self._pairs()] if self.are_tested else [])]
        return [
            Section(tr("Error against the truth", "Ошибка относительно истинной модели"), blocks)
        ]

    def verdict(self, error: Error) -> str:
        """Such as `56 m against 81 m (lower)`, for the solution against the baseline."""
        row = self.frame.set_index("error").loc[error.key]
        ours = quantity(row["solution"], error.unit, 2)
        if not self.stored.has_baseline:
            return ours
        theirs = quantity(row["baseline"], error.unit, 2)
        both = tr(f"{ours} against {theirs}", f"{ours} против {theirs}")
        if not self.are_tested:
            return both
        if row["p_holm"] >= SIGNIFICANCE or row["low"] <= 0 <= row["high"]:
            return both + tr(" (no clear difference)", " (различие не доказано)")
        better, worse = tr(" (better)", " (лучше)"), tr(" (worse)", " (хуже)")
        return both + (better if row["difference"] < 0 else worse)

    def scope(self) -> str:
        """The words that open a sentence on the errors."""
        if len(self.metrics) == 1:
            return tr("In this one trial", "В этом единственном опыте")
        count = count_trials(len(self.metrics))
        return tr(f"On average over {count}", f"В среднем ({count})")

    @cached_property
    def frame(self) -> pd.DataFrame:
        frame = pd.DataFrame([self._row(error) for error in self.errors])
        if self.are_tested:
            frame["p_holm"] = statistics.holm(frame["p"].to_numpy())
        return frame

    def _row(self, error: Error) -> dict[str, Any]:
        ours = self.metrics[error.key]
        start = self.metrics[f"start_{error.key}"]
        row = {
            "error": error.key,
            "unit": error.unit,
            "start": start.mean(),
            "solution": ours.mean(),
        }
        if self.stored.has_baseline:
            row["baseline"] = self._theirs(error).mean()
        if self.are_tested:
            differences = (ours - self._theirs(error)).to_numpy()
            row |= zip(
                ("difference", "low", "high"), statistics.estimate_mean(differences), strict=True
            )
            row |= {"win_rate": np.mean(differences < 0), "p": statistics.wilcoxon(differences)}
        return row

    def _theirs(self, error: Error) -> pd.Series:
        return self.metrics[f"{self.prefix}_{error.key}"]

    def _table(self) -> Table:
        names = {error.key: with_unit(error.name, error.unit) for error in self.errors}
        columns = [
            Column("error", tr("Error of", "Ошибка"), names.__getitem__),
            Column("start", tr("At the start", "В начале")),
            Column("baseline", self.stored.baseline_name),
            Column("solution", self.stored.name),
            Column("difference", tr("Difference", "Разность"), _two_digits),
            Column("low", tr("From", "От"), _two_digits),
            Column("high", tr("To", "До"), _two_digits),
            Column("win_rate", tr("Wins", "Побед"), percent),
            Column("p_holm", "p", show_p),
        ]
        caption = tr(
            "The root-mean-square error over all blocks.",
            "Среднеквадратичная ошибка по всем блокам.",
        )
        if self.are_tested:
            confidence = percent(statistics.CONFIDENCE)
            caption += tr(
                " Both sides meet the same truth, noise and starts in each trial. The mean "
                f"difference has its {confidence} confidence interval; p is Wilcoxon's, with "
                "Holm's correction.",
                " В каждом опыте истинная модель, помеха и начальные модели у обеих сторон общие. "
                f"Для средней разности дан {confidence}-й доверительный интервал; p — по "
                "Уилкоксону с "
                "поправкой Холма.",
            )
        return Table("errors", caption, self.frame, [c for c in columns if c.key in self.frame])

    def _pairs(self) -> Plot:
        figure, panels = new_panels(len(self.errors), aspect=0.62)
        for panel, error in zip(panels, self.errors, strict=True):
            ours, theirs = self.metrics[error.key], self._theirs(error)
            reach = 1.05 * max(ours.max(), theirs.max()) or 1.0
            panel.plot([0, reach], [0, reach], color=GREY, linewidth=0.6)
            panel.plot(theirs, ours, "o", color=BLUE, markeredgewidth=0, rasterized=True)
            panel.set(xlim=(0, reach), ylim=(0, reach))
            panel.set(xlabel=self.stored.baseline_name, ylabel=self.stored.name)
            for axis in (panel.xaxis, panel.yaxis):
                axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        title_panels(panels, [with_unit(error.name, error.unit) for error in self.errors])
        caption = tr(
            "The errors of each trial. Under the diagonal the link has helped.",
            "Ошибки в каждом опыте. Ниже диагонали связь моделей помогла.",
        )
        return Plot("errors", caption, figure)


def _two_digits(value: float) -> str:
    return number(value, 2)
