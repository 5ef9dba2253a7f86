"""The flat figures of a 3D inversion: plan views, sections and maps."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from gravexp.arrays import Floats, Mask
from gravexp.report.bodies.cuts import Cut, extent_of
from gravexp.report.bodies.inversion import Field, Inversion
from gravexp.report.bodies.layers import (
    draw_localization,
    draw_truth,
    frame_with_holes,
    probability_label,
)
from gravexp.report.draw.cells import outline_cells, plane_of, shade_cells
from gravexp.report.draw.fields import centred_colours, draw_field_map
from gravexp.report.draw.holes import draw_holes_on_map
from gravexp.report.draw.window import Window, frame_map
from gravexp.report.figures import (
    BLUE,
    GREY,
    INK,
    PALE,
    SEQUENTIAL,
    add_colour_bar,
    add_legend,
    new_figure,
    new_panels,
    title_panels,
)
from gravexp.report.language import tr, with_unit
from gravexp.report.style import current_style

LEAST_CHANCE = 0.05
"""The depth to top is mapped only where a hit is at least this likely."""


def plan_and_sections(inversion: Inversion, body: int | None = None) -> Figure:
    """The localization of one body (from 0), or of any: from above, and in two crossing slices."""
    arrays = inversion.arrays
    localization = arrays["localization"] if body is None else arrays["body_localization"][body]
    window = _square_around(inversion, arrays["envelope"] if body is None else localization > 0)
    cuts = [Cut.through(inversion, localization, along) for along in (0, 1)]
    sides = _section_windows(cuts, window)
    figure, plan, sections = _plan_layout(sides[0].aspect)
    plane = plane_of(inversion.grid, 0, 1)
    image = draw_localization(plan, inversion, plane, partial(_from_above, inversion), body)
    trace: dict[str, Any] = {"color": INK, "linewidth": 0.5, "linestyle": ":"}
    plan.axhline(cuts[0].position, label=tr("Section lines", "Линии разрезов"), **trace)
    plan.axvline(cuts[1].position, **trace)
    _frame_with_holes(plan, inversion, window)
    for section, cut, side in zip(sections, cuts, sides, strict=True):
        draw_localization(section, inversion, cut.grid, cut.take, body)
        frame_with_holes(section, cut, side)
    add_colour_bar(image, plan if current_style().narrow else sections, probability_label())
    titles = [tr("Section at ", "Разрез по ") + cut.place for cut in cuts]
    title_panels([plan, *sections], [tr("Plan view", "План"), *titles])
    add_legend(figure)
    return figure


def detection(inversion: Inversion) -> Figure:
    """Maps of the chance that a hole meets a body, and of the depth at which it does."""
    window = _square_around(inversion, inversion.arrays["envelope"])
    plane, chance = plane_of(inversion.grid, 0, 1), inversion.arrays["hit_probability"]
    figure, panels = new_panels(2, aspect=0.8)
    add_colour_bar(shade_cells(panels[0], plane, chance), panels[0], probability_label())
    depth = np.where(chance >= LEAST_CHANCE, inversion.arrays["top_depth"], np.nan)
    image = shade_cells(panels[1], plane, depth, cmap=f"{SEQUENTIAL}_r")
    add_colour_bar(image, panels[1], with_unit(tr("Depth", "Глубина"), "m")).ax.invert_yaxis()
    for panel in panels:
        draw_truth(panel, inversion, plane, partial(_from_above, inversion))
        _frame_with_holes(panel, inversion, window)
    titles = [tr("Chance of a hit", "Шанс встретить тело"), tr("Depth to top", "Глубина кровли")]
    title_panels(panels, titles)
    add_legend(figure)
    return figure


def fit(inversion: Inversion, field: Field) -> Figure:
    """The observed field and, if there is a fit, the fitted field and the residual."""
    window = Window.around(field.stations[:, :2], margin=0.03).proportioned(0.55, 1.0)
    layers = _field_layers(field)
    histogram = field.fitted is not None and not current_style().narrow
    figure, panels = new_panels(len(layers) + histogram, aspect=0.8 * window.aspect)
    plane, model = plane_of(inversion.grid, 0, 1), inversion.model
    for panel, (values, colours) in zip(panels, layers.values(), strict=False):
        image = draw_field_map(panel, field.stations, values, **colours)
        add_colour_bar(image, panel, with_unit("", field.unit))
        if model is not None:
            label = tr("Fitted body, from above", "Подобранное тело в плане")
            outline_cells(panel, plane, _from_above(inversion, model > 0), lw=0.6, label=label)
        frame_map(panel, window)
    if histogram and field.fitted is not None:
        _draw_histogram(panels[-1], field.observed - field.fitted, field)
        panels[-1].set_box_aspect(window.aspect)
    title_panels(panels, [*layers, tr("Spread of the residual", "Распределение остатков")])
    add_legend(figure)
    return figure


def _field_layers(field: Field) -> dict[str, tuple[Floats, dict[str, Any]]]:
    """Values and colours by title. Observed and fitted share colours, white at the background."""
    observed = tr("Observed", "Наблюдённое поле")
    if field.fitted is None or field.background is None:
        return {observed: (field.observed, centred_colours(field.observed))}
    shared = centred_colours(field.observed, field.fitted, centre=float(field.background.mean()))
    residual = field.observed - field.fitted
    return {
        observed: (field.observed, shared),
        tr("Fitted", "Подобранное поле"): (field.fitted, shared),
        tr("Residual", "Остаточное поле"): (residual, centred_colours(residual)),
    }


def _draw_histogram(axes: Axes, residual: Floats, field: Field) -> None:
    label = tr("± tolerance", "± допуск")
    axes.axvspan(-field.tolerance, field.tolerance, color=PALE, alpha=0.6, lw=0, label=label)
    counts, edges = np.histogram(residual, bins=int(np.clip(np.sqrt(len(residual)), 5, 40)))
    axes.stairs(counts, edges, fill=True, color=BLUE)
    axes.axvline(0, color=GREY, linewidth=0.5)
    axes.set_xlabel(with_unit(tr("Residual", "Остаток"), field.unit))
    axes.set_ylabel(tr("Stations", "Число пунктов"))


def _from_above(inversion: Inversion, values: NDArray[Any]) -> NDArray[Any]:
    return values.reshape(inversion.grid.shape).max(axis=2)


def _square_around(inversion: Inversion, mask: Mask) -> Window:
    """A square map around a set of cells and the truth, so that both sections are equally long."""
    shown = mask if inversion.truth is None else mask | inversion.truth
    ranges = np.array([extent_of(inversion.grid, shown, axis) for axis in (0, 1)])
    reach = np.ptp(ranges, axis=1).max() / 2
    x, y = ranges.mean(axis=1)
    return Window((x - reach, x + reach), (y - reach, y + reach))


def _section_windows(cuts: list[Cut], plan: Window) -> list[Window]:
    """Two windows with the same elevations."""
    elevations = np.array([cut.window().up for cut in cuts])
    up = elevations.min(), elevations.max()
    return [Window(across, up).proportioned(0.3, 0.6) for across in (plan.across, plan.up)]


def _plan_layout(aspect: float) -> tuple[Figure, Axes, list[Axes]]:
    """A square plan with two sections of the given aspect, under it or beside it."""
    inches = current_style().inches
    if current_style().narrow:
        figure = new_figure((inches - 1.15) * (1 + 2 * aspect) + 1.9)
        plan, *sections = figure.subplots(3, height_ratios=[1, aspect, aspect])
        return figure, plan, sections
    gap = 0.62  # inches between the sections, which the plan spans too
    section = (inches - 2.0 - gap) / (1 + 2 * aspect)
    side = 2 * aspect * section + gap
    figure = new_figure(side + 0.7)
    axes = figure.subplot_mosaic("ab;ac", width_ratios=[side, section])
    return figure, axes["a"], [axes["b"], axes["c"]]


def _frame_with_holes(axes: Axes, inversion: Inversion, window: Window) -> None:
    frame_map(axes, window)
    draw_holes_on_map(axes, inversion.table("boreholes"), inversion.table("drilling"))
