"""Reliability diagrams, and samples of the truths behind them."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes

from gravexp.appraisal.reliability import resampled
from gravexp.arrays import Floats
from gravexp.methods.bodies.page.cuts import Cut
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.layers import draw_localization, probability_label
from gravexp.methods.calibration.scores import MAPS, Scores, group_name, map_name, solver_name
from gravexp.report.figures import (
    GREY,
    MARKERS,
    PALETTE,
    add_colour_bar,
    add_legend,
    new_panels,
    title_panels,
)
from gravexp.report.language import tr
from gravexp.report.page import Plot


def reliability_plot(scores: Scores) -> Plot:
    panels = list(product(scores.kinds, MAPS))
    figure, axes = new_panels(len(panels), aspect=0.8)
    for panel, (kind, name) in zip(axes, panels, strict=True):
        panel.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
        for number, solver in enumerate(scores.solvers):
            _draw_curve(panel, scores.tallies(kind, solver, name), number, solver_name(solver))
        panel.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
        panel.set_xlabel(tr("Stated probability", "Заявленная вероятность"))
        panel.set_ylabel(tr("How often it came true", "Фактическая частота"))
    title_panels(axes, (f"{map_name(name)}: {group_name(kind).lower()}" for kind, name in panels))
    add_legend(figure)
    caption = tr(
        "Reliability. Cells are grouped by their stated probability; honest probabilities lie on "
        "the diagonal. Bands hold 90% of resamplings of the trials.",
        "Надёжность вероятностей. Ячейки сгруппированы по заявленной вероятности; верные "
        "вероятности лежат на диагонали. Полосы охватывают 90% повторных выборок из опытов.",
    )
    return Plot("reliability", caption, figure)


def truths_plot(scores: Scores) -> Plot:
    outcomes, context = scores.outcomes, scores.context
    solved = outcomes[(outcomes["solver"] == scores.solvers[0]) & (outcomes["supports"] > 0)]
    samples = solved.drop_duplicates("source")
    results = [context.database.result(context.run, t, supports=False) for t in samples["trial"]]
    cuts = [Cut.through(each, each.arrays["truth"] > 0) for each in map(Inversion, results)]
    window = cuts[0].window()
    figure, axes = new_panels(len(cuts), 2, window.aspect, sharex=True, sharey=True)
    for panel, cut in zip(axes, cuts, strict=True):
        image = draw_localization(panel, cut.inversion, cut.grid, cut.take)
        cut.frame(panel, window)
        panel.label_outer()
    title_panels(axes, map(group_name, samples["source"]))
    add_colour_bar(image, axes, probability_label())
    add_legend(figure)
    caption = tr(
        "The first truth of each kind, over its localization.",
        "Первое истинное тело каждого вида и его функция локализации.",
    )
    return Plot("truths", caption, figure)


def _draw_curve(axes: Axes, tallies: Floats, number: int, label: str) -> None:
    tallies = tallies[..., tallies[:, 0].any(axis=0)]
    if not tallies.size:
        return
    count, expected, happened = tallies.sum(axis=0)
    totals = resampled(tallies, np.random.default_rng(0))
    frequencies = totals[:, 2] / np.where(totals[:, 0] > 0, totals[:, 0], np.nan)
    low, high = np.nanpercentile(frequencies, [5, 95], axis=0)
    colour = PALETTE[number]
    axes.fill_between(expected / count, low, high, color=colour, alpha=0.18, linewidth=0)
    axes.plot(expected / count, happened / count, color=colour, marker=MARKERS[number], label=label)
