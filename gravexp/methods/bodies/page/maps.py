"""Where the body is in a 3D grid: plan views, sections and maps."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gravexp.arrays import Mask
from gravexp.methods.bodies.page.cuts import Cut, extent_of
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.layers import (
    draw_localization,
    draw_truth,
    frame_with_holes,
    probability_label,
)
from gravexp.report.draw.cells import plane_of, shade_cells
from gravexp.report.draw.holes import draw_holes_on_map
from gravexp.report.draw.window import Window, frame_map
from gravexp.report.figures import (
    INK,
    SEQUENTIAL,
    add_colour_bar,
    add_legend,
    add_panel,
    new_figure,
    new_panels,
    new_sheet,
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
    shown = inversion.with_truth(arrays["envelope"] if body is None else localization > 0)
    window = _square_around(inversion, shown)
    cuts = [Cut.through(inversion, localization, along) for along in (0, 1)]
    sides = _section_windows(cuts, window, shown)
    figure, plan, sections = _plan_layout(sides[0].aspect)
    plane = plane_of(inversion.grid, 0, 1)
    image = draw_localization(plan, inversion, plane, inversion.from_above, body)
    trace: dict[str, Any] = {"color": INK, "linewidth": 0.5, "linestyle": ":"}
    plan.axhline(cuts[0].position, label=tr("Section lines", "Линии разрезов"), **trace)
    plan.axvline(cuts[1].position, **trace)
    _frame_with_holes(plan, inversion, window)
    for section, cut, side in zip(sections, cuts, sides, strict=True):
        draw_localization(section, inversion, cut.grid, cut.take, body)
        frame_with_holes(section, cut, side)
    add_colour_bar(image, plan, probability_label())
    titles = [tr("Section at ", "Разрез по ") + cut.place for cut in cuts]
    title_panels([plan, *sections], [tr("Plan view", "План"), *titles])
    add_legend(figure)
    return figure


def detection(inversion: Inversion) -> Figure:
    """Maps of the chance that a hole meets a body, and of the depth at which it does."""
    window = _square_around(inversion, inversion.with_truth(inversion.arrays["localization"] > 0))
    plane, chance = plane_of(inversion.grid, 0, 1), inversion.arrays["hit_probability"]
    figure, panels = new_panels(2, aspect=0.8)
    add_colour_bar(shade_cells(panels[0], plane, chance), panels[0], probability_label())
    depth = np.where(chance >= LEAST_CHANCE, inversion.arrays["top_depth"], np.nan)
    known, half_cell = depth[np.isfinite(depth)], inversion.grid.spacing[2] / 2
    low, high = (known.min(), known.max()) if len(known) else (0, 0)
    depths = {"cmap": f"{SEQUENTIAL}_r", "vmin": max(low - half_cell, 0), "vmax": high + half_cell}
    image = shade_cells(panels[1], plane, depth, **depths)
    add_colour_bar(image, panels[1], with_unit(tr("Depth", "Глубина"), "m")).ax.invert_yaxis()
    for panel in panels:
        draw_truth(panel, inversion, plane, inversion.from_above)
        _frame_with_holes(panel, inversion, window)
    titles = [tr("Chance of a hit", "Шанс встретить тело"), tr("Depth to top", "Глубина кровли")]
    title_panels(panels, titles)
    add_legend(figure)
    return figure


def _square_around(inversion: Inversion, shown: Mask) -> Window:
    """A square map around some cells and the planned collars, so both sections are as long."""
    ranges = np.array([extent_of(inversion.grid, shown, axis) for axis in (0, 1)])
    margins = np.outer(inversion.grid.spacing[:2], [-2, 2])
    for hole in inversion.result.tables.get("drilling", []):
        ranges = np.hstack([ranges, np.array([[hole["x"]], [hole["y"]]]) + margins])
    ranges = np.column_stack([ranges.min(axis=1), ranges.max(axis=1)])
    reach = np.ptp(ranges, axis=1).max() / 2
    x, y = ranges.mean(axis=1)
    return Window((x - reach, x + reach), (y - reach, y + reach))


def _section_windows(cuts: list[Cut], plan: Window, shown: Mask) -> list[Window]:
    """Two windows with the same elevations, from the ground to below a set of cells."""
    bottom, _ = extent_of(cuts[0].inversion.grid, shown, 2, margin=0.05)
    top = max(cut.window(plan.across).up[1] for cut in cuts)
    return [Window(span, (bottom, top)).proportioned(0.35, 0.75) for span in (plan.across, plan.up)]


def _plan_layout(aspect: float) -> tuple[Figure, Axes, list[Axes]]:
    """A square plan with two sections of the given aspect, under it or beside it."""
    inches = current_style().inches
    if current_style().narrow:
        figure = new_figure((inches - 1.15) * (1 + 2 * aspect) + 1.9)
        plan, *sections = figure.subplots(3, height_ratios=[1, aspect, aspect])
        return figure, plan, sections
    # Placed by hand, in inches, so that the plan is exactly as tall as the two sections.
    left, bottom, between, gap, right = 0.72, 0.42, 1.25, 0.6, 0.2
    width = (inches - left - between - right - gap) / (1 + 2 * aspect)
    side = 2 * aspect * width + gap
    figure = new_sheet(bottom + side + 0.22)
    places = [(left + side + between, bottom + rise) for rise in (aspect * width + gap, 0)]
    plan = add_panel(figure, (left, bottom, side, side))
    return figure, plan, [add_panel(figure, (*place, width, aspect * width)) for place in places]


def _frame_with_holes(axes: Axes, inversion: Inversion, window: Window) -> None:
    frame_map(axes, window)
    draw_holes_on_map(axes, inversion.holes("boreholes"), inversion.holes("drilling"))
