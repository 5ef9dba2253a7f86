"""The figures of a comparison."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.contest import Contest
from gravexp.report.comparison.keys import RUN, Key, Level
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.statistics import Estimate, estimate_mean
from gravexp.report.comparison.study import BASELINE, Study
from gravexp.report.figures import (
    BLUE,
    GREY,
    INK,
    MARKERS,
    PALE,
    PALETTE,
    add_legend,
    new_figure,
    new_panels,
    title_panels,
)
from gravexp.report.language import number, tr
from gravexp.report.names import criterion_name

_LOG_SPAN = 8
_MOST_TICKS = 8
_NAMED_CRITERIA = 3
_LONGEST_LABEL = 40
_LEVEL_CHARACTERS = 40
_NOTHING = Estimate(np.nan, np.nan, np.nan)


def key_curves(analysis: Analysis, key: Key) -> Figure:
    """A panel for each measure against the key, with a line for each setting of the others."""
    study = analysis.study
    lines = study.design.slices(key)
    if len(lines) > len(PALETTE):
        lines = {"": study.design.pooled(key)}
    figure, panels = new_panels(len(analysis.measures), aspect=0.6)
    for panel, measure in zip(panels, analysis.measures, strict=True):
        means = {setting: _means(study, measure.key, levels) for setting, levels in lines.items()}
        draw_means(panel, key, means)
        label_key_axis(panel, key)
    title_panels(panels, (measure.heading for measure in analysis.measures))
    add_legend(figure)
    return figure


def criteria_curves(
    study: Study, key: Key, levels: Level, contest: Contest, measure: Measure
) -> Figure:
    """Every criterion against the key; the best few and least misfit are named."""
    ranked = [standing.contender for standing in contest.standings]
    named = [name for name in ranked if name != BASELINE][:_NAMED_CRITERIA]
    styles: dict[str, dict[str, Any]] = {
        name: {"color": PALETTE[place], "marker": MARKERS[place], "label": criterion_name(name)}
        for place, name in enumerate(named)
    }
    styles[BASELINE] = {"color": INK, "ls": "--", "marker": "x", "label": criterion_name(BASELINE)}
    other = {"color": PALE, "zorder": 1, "label": tr("Other criteria", "Прочие критерии")}
    figure, [panel] = new_panels(1, aspect=0.4)
    for name in ranked:
        means = [mean.value for mean in _means(study, f"{name}.{measure.key}", levels)]
        panel.plot(_positions(key), means, **styles.get(name, other))
    label_key_axis(panel, key)
    panel.set_ylabel(measure.heading)
    add_legend(figure)
    return figure


def criteria_gaps(contest: Contest, reference: str, measure: Measure) -> Figure:
    """Each criterion's paired difference from the reference, filled where it is not chance."""
    names = [each.contender for each in contest.standings if each.contender != reference]
    figure = new_figure(0.17 * len(names) + 0.6)
    panel = figure.subplots()
    for row, name in enumerate(names):
        duel = contest.duel(name, reference)
        value, low, high = np.array(duel.difference) * (1 if duel.first == name else -1)
        panel.plot([low, high], [row, row], color=BLUE)
        panel.plot(value, row, "o", color=BLUE, ms=4, mfc=BLUE if duel.winner else "white")
    panel.axvline(0, color=GREY, linewidth=0.6)
    panel.set_yticks(range(len(names)), map(criterion_name, names))
    panel.set_ylim(len(names) - 0.5, -0.5)
    label, other = measure.heading, criterion_name(reference)
    panel.set_xlabel(
        tr(f"{label}, less that of {other}", f"{label}: разность с критерием «{other}»")
    )
    return figure


def _means(study: Study, metric: str, levels: Level) -> list[Estimate]:
    samples = (study.sample(metric, runs).to_numpy() for runs in levels.values())
    return [estimate_mean(sample) if len(sample) else _NOTHING for sample in samples]


def _positions(key: Key) -> list[float]:
    if key.numbers:
        return [key.numbers[level] for level in key.levels]
    return list(range(len(key.levels)))


def draw_means(panel: Axes, key: Key, lines: Mapping[str, Sequence[Estimate]]) -> None:
    """Each line has its label, and an estimate at each value of the key."""
    for place, (label, means) in enumerate(lines.items()):
        # Choices have no order to draw a line along, so their marks stand side by side.
        shift = 0 if key.numbers else 0.5 * (place - (len(lines) - 1) / 2) / len(lines)
        x, (value, low, high) = np.add(_positions(key), shift), np.transpose(means)
        colour, line = PALETTE[place], "-" if key.numbers else "none"
        panel.vlines(x, low, high, color=colour, linewidth=0.8)
        panel.plot(x, value, color=colour, marker=MARKERS[place], ls=line, label=_short(label))


def label_key_axis(panel: Axes, key: Key) -> None:
    positions = _positions(key)
    panel.set_xlabel(tr("Run", "Запуск") if key.name == RUN else key.name)
    panel.grid(axis="y")
    if not key.numbers:
        labels = [_short(level) for level in key.levels]
        crowded = len(labels) * max(map(len, labels)) > _LEVEL_CHARACTERS
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
        panel.set_xticks(positions, labels, **slant)
        panel.set_xlim(-0.5, len(positions) - 0.5)
        return
    if 0 < _LOG_SPAN * positions[0] <= positions[-1]:
        panel.set_xscale("log")
        if len(positions) <= _MOST_TICKS:
            panel.set_xticks(positions, map(number, positions))
            panel.set_xticks([], minor=True)


def _short(label: str) -> str:
    """The end of a long value, such as a path, is what tells it from its neighbours."""
    return label if len(label) <= _LONGEST_LABEL else f"…{label[1 - _LONGEST_LABEL :]}"
