"""The study's five figures, in the paper's order."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from gravexp.arrays import Floats
from gravexp.methods.criteria_study.stored import PUBLISHED_STATISTICS, Study
from gravexp.physics.grid import Grid
from gravexp.report.draw.cells import draw_pick, fill_cells
from gravexp.report.draw.window import Window, frame_section, label_lengths
from gravexp.report.figures import (
    BLUE,
    INK,
    MARKERS,
    PALE,
    PALETTE,
    VERMILION,
    add_legend,
    new_figure,
    new_panels,
    title_panels,
)
from gravexp.report.language import tr, with_unit
from gravexp.report.names import criterion_name
from gravexp.report.page import Plot

_SAMPLES = (0.07, 0.68, 0.98)  # the paper shows its examples 8, 69 and 99
_BINS = 12
_MOST_MARKERS = 200


def truths_plot(study: Study) -> Plot:
    samples = _samples(study)
    grids = [Grid.from_array(arrays["grid"]) for arrays in samples.values()]
    window = Window.around(*grids)
    figure, panels = new_panels(len(samples), 3, window.aspect, sharex=True, sharey=True)
    for panel, grid, arrays in zip(panels, grids, samples.values(), strict=True):
        fill_cells(panel, grid, arrays["truth"] > 0, BLUE)
        frame_section(panel, window)
        panel.label_outer()
    title_panels(panels, samples)
    caption = tr(
        "True bodies of some trials, in the searched rectangle.",
        "Истинные тела нескольких опытов в прямоугольнике поиска.",
    )
    return Plot("truths", caption, figure)


def fields_plot(study: Study) -> Plot:
    figure = new_figure(2.0)
    axes = figure.subplots()
    for (name, arrays), marker in zip(_samples(study).items(), MARKERS, strict=False):
        axes.plot(arrays["stations"][:, 0], arrays["observed"], marker=marker, lw=0.6, label=name)
    label_lengths(axes.xaxis, tr("Distance", "Расстояние"), "km")
    axes.set_ylabel(with_unit(tr("Anomaly", "Аномалия"), "mGal"))
    add_legend(figure)
    return Plot("fields", tr("Their fields, with noise.", "Их поля, осложнённые помехой."), figure)


def scores_plot(study: Study) -> Plot:
    figure = new_figure(2.4)
    axes = figure.subplots()
    for name, colour, marker in zip(study.criteria, PALETTE, MARKERS, strict=False):
        marker = marker if len(study.scores) <= _MOST_MARKERS else ""
        label = criterion_name(name)
        axes.plot(study.scores[name], color=colour, marker=marker, ms=2, lw=0.6, label=label)
        if study.is_comparable:
            axes.axhline(PUBLISHED_STATISTICS.loc[name, "mean"], color=colour, ls="--", lw=0.7)
    if study.is_comparable:
        axes.plot([], [], "--", color=INK, lw=0.7, label=tr("Published mean", "Среднее в статье"))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=tr("Trial", "Опыт"), ylabel=_score_label(study))
    add_legend(figure)
    caption = tr(
        "Each criterion's score of its own pick. Savage's is a regret, so less is better.",
        "Оценка решения по своему критерию. У Сэвиджа это сожаление: чем меньше, тем лучше.",
    )
    return Plot("scores", caption, figure)


def histograms_plot(study: Study) -> Plot:
    figure, panels = new_panels(len(study.criteria), 4, 1.0)
    for panel, name in zip(panels, study.criteria, strict=True):
        scores = study.scores[name].to_numpy()
        edges = _bin_edges(scores)
        panel.stairs(np.histogram(scores, edges)[0], edges, fill=True, color=PALE)
        area = len(scores) * (edges[1] - edges[0])
        fit = tr("Gaussian fit", "Кривая Гаусса")
        _draw_gaussian(panel, area, *study.statistics.loc[name, ["mean", "std"]], fit, "-", BLUE)
        if study.is_comparable:
            moments = PUBLISHED_STATISTICS.loc[name, ["mean", "std"]]
            _draw_gaussian(panel, area, *moments, tr("Published", "По статье"), "--", VERMILION)
        panel.locator_params(nbins=4)
        panel.set_xlabel(_score_label(study))
    panels[0].set_ylabel(tr("Trials", "Число опытов"))
    title_panels(panels, map(criterion_name, study.criteria))
    add_legend(figure)
    caption = tr(
        "Histograms of those scores, with Gaussian curves of the same mean and deviation.",
        "Гистограммы этих оценок и кривые Гаусса с теми же средним и отклонением.",
    )
    return Plot("histograms", caption, figure)


def picks_plot(study: Study) -> Plot:
    trial = study.typical_trial
    arrays = study.context.arrays(trial)
    grid = Grid.from_array(arrays["grid"])
    window = Window.around(grid)
    figure, panels = new_panels(len(study.criteria), 2, window.aspect, sharex=True, sharey=True)
    for panel, name in zip(panels, study.criteria, strict=True):
        draw_pick(panel, grid, arrays[f"pick_{name}"] > 0, arrays["truth"] > 0)
        frame_section(panel, window)
        panel.label_outer()
    title_panels(panels, map(criterion_name, study.criteria))
    add_legend(figure)
    caption = tr(
        f"The picks of trial {trial}, whose overlap with the truth is typical.",
        f"Решения, выбранные в опыте {trial}, где перекрытие с истинным телом типично.",
    )
    return Plot("picks", caption, figure)


def _samples(study: Study) -> dict[str, dict[str, Floats]]:
    names = ["grid", "truth", "stations", "observed"]
    return {
        tr(f"Trial {trial}", f"Опыт {trial}"): study.context.arrays(trial, names)
        for trial in map(study.trial_near, _SAMPLES)
    }


def _bin_edges(scores: Floats) -> Floats:
    """Most scores count whole cells, so every bin must span as many of their steps."""
    values = np.unique(scores.round(9))
    step = np.diff(values).min() if len(values) > 1 else 0.01
    width = step * np.ceil((np.ptp(values) + step) / step / _BINS - 1e-6)
    return np.arange(values[0] - step / 2, values[-1] + width, width)


def _draw_gaussian(axes: Axes, area: float, mean: float, spread: float, *look: str) -> None:
    if spread > 0:
        label, style, colour = look
        steps = np.linspace(-3.5, 3.5, 71)
        heights = area * np.exp(-(steps**2) / 2) / (spread * np.sqrt(2 * np.pi))
        axes.plot(mean + spread * steps, heights, style, color=colour, label=label)


def _score_label(study: Study) -> str:
    return with_unit(tr("Score", "Оценка"), study.unit)
