"""The paired-difference plot: how far one contender is ahead of another, trial by trial."""

import textwrap
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from gravexp.report.comparison.captions import sentences
from gravexp.report.comparison.contest import Contest
from gravexp.report.comparison.factors import Factor
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.page.curves import shortened
from gravexp.report.comparison.statistics import CONFIDENCE
from gravexp.report.comparison.study import Outcome
from gravexp.report.figures import BLUE, GREY, new_column_figure
from gravexp.report.language import percent, tr
from gravexp.report.page import Plot

_MOST_PAIRS = 6
_MOST_SETTINGS = 16
_MOST_DOTS = 200
_LETTERS_ACROSS = 30
_LETTERS_BESIDE = 26


class _Gap(NamedTuple):
    """`one` less `other`."""

    contest: Contest
    one: str
    other: str


def key_differences(
    factor: Factor, outcome: Outcome, measure: Measure, others: Factor, basis: str
) -> Plot:
    """Two values are compared in each setting; more, pair by pair, or else with the best."""
    contest, labels = outcome.overall, factor.labels
    levels = [level for level in factor.levels if contest.standing(level)]
    name = f"differences_{factor.file_name}"
    if len(contest.duels) > _MOST_PAIRS:
        return differences_from(name, contest.best.contender, factor, contest, measure, basis)
    if len(levels) > 2 or not 0 < len(outcome.within) <= _MOST_SETTINGS:
        pairs = [pair if factor.numbers else pair[::-1] for pair in combinations(levels, 2)]
        gaps = {f"{labels[a]}{tr(' vs ', ' и ')}{labels[b]}": _Gap(contest, a, b) for a, b in pairs}
        axis = _difference_in(measure, tr("first", "первое"), tr("second", "второе"))
        return _plot(name, gaps, factor.heading, axis, basis)
    other, one = levels
    gaps = {
        label: _Gap(within, one, other)
        for setting, label in others.labels.items()
        if (within := outcome.within.get(setting))
        and within.standing(one)
        and within.standing(other)
    }
    gaps[tr("All", "Все")] = _Gap(contest, one, other)
    axis = _difference_in(measure, labels[one], labels[other])
    return _plot(name, gaps, others.heading, axis, basis)


def differences_from(
    name: str, reference: str, factor: Factor, contest: Contest, measure: Measure, basis: str
) -> Plot:
    """Each of the others less one contender."""
    gaps = {
        label: _Gap(contest, level, reference)
        for level, label in factor.labels.items()
        if level != reference and contest.standing(level)
    }
    axis = _difference_in(measure, tr("each", "вариант"), factor.labels[reference])
    return _plot(name, gaps, factor.heading if factor.numbers else "", axis, basis)


def _difference_in(measure: Measure, one: str, other: str) -> str:
    words = tr(f"Difference in {measure.label}", f"Разность: {measure.label}")
    pair = f"({one} − {other})"
    lines = [words, pair] if len(pair) <= _LETTERS_ACROSS else [words, f"({one} −", f"{other})"]
    return "\n".join(textwrap.fill(line, _LETTERS_ACROSS) for line in lines)


def _plot(name: str, gaps: Mapping[str, _Gap], side: str, axis: str, basis: str) -> Plot:
    level = percent(CONFIDENCE)
    caption = tr(
        f"Mean differences with their {level} confidence intervals. Grey dots are single paired "
        "trials. A filled mark is more than chance, after Holm's correction.",
        f"Средние разности и их {level}-е доверительные интервалы. Серые точки — отдельные пары "
        "опытов. Закрашенный знак: разность значима с поправкой Холма.",
    )
    return Plot(name, sentences(caption, basis), _figure(gaps, side, axis))


def _figure(gaps: Mapping[str, _Gap], side: str, axis: str) -> Figure:
    labels = [textwrap.fill(shortened(label), _LETTERS_BESIDE) for label in gaps]
    row_inches = 0.26 if len(gaps) <= 8 or "\n" in "".join(labels) else 0.19
    height = max(row_inches * len(gaps), 0.8)
    figure = new_column_figure(height + 0.65)
    panel = figure.subplots()
    for row, (contest, one, other) in enumerate(gaps.values()):
        duel = contest.duel(one, other)
        if duel.paired:
            dots = contest.gaps(one, other)[:_MOST_DOTS]
            rows = np.full(len(dots), row + 0.28)
            panel.plot(dots, rows, ".", color=GREY, alpha=0.6, ms=4, mew=0)
        value, low, high = duel.lead_of(one)
        panel.plot([low, high], [row, row], color=BLUE)
        panel.plot(value, row, "o", color=BLUE, ms=4, mfc=BLUE if duel.winner else "white")
    panel.axvline(0, color=GREY, linewidth=0.6, zorder=1)
    panel.set_yticks(range(len(gaps)), labels)
    panel.set_ylim(len(gaps) - 0.4, -0.5)
    panel.locator_params(axis="x", nbins=5)
    panel.set_xlabel(axis)
    panel.set_ylabel(textwrap.fill(side, int(17 * height)))
    return figure
