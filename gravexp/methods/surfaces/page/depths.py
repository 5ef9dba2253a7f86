"""Figures of depth: sections with the band, maps, and the spread along the front."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from gravexp.arrays import Floats
from gravexp.methods.surfaces.page.stored import Relief
from gravexp.report.draw.cells import shade_cells
from gravexp.report.draw.fields import centred_colours, draw_field, draw_residual
from gravexp.report.draw.surface import draw_stations
from gravexp.report.draw.window import Window, frame_map, frame_section, label_lengths
from gravexp.report.figures import (
    BLUE,
    GREY,
    INK,
    PROBABILITY,
    SEQUENTIAL,
    SKY,
    VERMILION,
    add_colour_bar,
    add_legend,
    new_panels,
    new_stack,
    title_panels,
)
from gravexp.report.fit_maps import fit_maps
from gravexp.report.language import quantity, tr, with_unit
from gravexp.report.page import Plot

_DRAWS_SHOWN = 12
_THIN = 0.25
"""A section's height over its width."""


def profile_plot(relief: Relief) -> Plot:
    """The field over the section, at true scale and, if that is thin, stretched too."""
    arrays = relief.arrays
    x, ground, stations = arrays["column_x"], arrays["ground"], arrays["stations"]
    deepest = ground - arrays.get("depth_high", relief.estimate)[-1]
    window = Window.around(stations, np.column_stack([x, deepest]), np.column_stack([x, ground]))
    window = window.with_sky().proportioned(max(0.12, 1.15 * window.aspect), 1.0)
    figure, rows = new_stack([0.22, 0.09, window.aspect] + [0.33] * (window.aspect < _THIN))
    panels = [row[0] for row in rows]
    field, residual, section = panels[:3]
    draw_field(field, stations[:, 0], arrays["observed"], arrays["fitted"], arrays["background"])
    left = arrays["observed"] - arrays["fitted"]
    draw_residual(residual, stations[:, 0], left, relief.metrics["tolerance"])
    section.plot(x, ground, color=GREY, linewidth=0.8, label=tr("Ground", "Рельеф"))
    draw_stations(section, stations)
    _draw_surfaces(section, relief, ground, -1)
    frame_section(section, window)
    for stretched in panels[3:]:
        section.set_xlabel("")
        _draw_surfaces(stretched, relief)
        _frame_depths(stretched, relief)
    titles = [
        tr("Field of the knee", "Поле точки излома") if relief.has_bumps else relief.knee_name,
        tr("Residual", "Остаточное поле"),
        tr("Section at true scale", "Разрез без искажения масштаба"),
        tr("Depth, stretched", "Глубина, вертикальный масштаб увеличен"),
    ]
    title_panels(panels, titles)
    add_legend(figure)
    caption = tr("The fit, and the depth along the profile.", "Подбор и глубина вдоль профиля.")
    return Plot("depth", caption, figure)


def section_plot(relief: Relief) -> Plot:
    figure, [[axes]] = new_stack([0.33])
    _draw_surfaces(axes, relief)
    _frame_depths(axes, relief)
    add_legend(figure)
    caption = tr("The depth", "Глубина") + _along(relief)
    return Plot("section", caption, figure)


def relief_maps(relief: Relief, index: int) -> Plot:
    """True and fitted depth of one surface side by side, and how far off or open they are."""
    arrays = {name: relief.arrays[name][index] for name in relief.arrays if "depth_" in name}
    truth = arrays.get("depth_true")
    fits = {relief.knee_name: arrays["depth_knee"]} if _shows_knee(relief) else {}
    # The finding quotes the median, for which a knee outside the tolerance cannot stand.
    if relief.has_band and (truth is None or not (fits and relief.knee_fits)):
        fits[tr("Median", "Медиана")] = arrays["depth_median"]
    depths = fits if truth is None else {tr("True", "Истинная"): truth} | fits
    low, high = np.min(list(depths.values())), np.max(list(depths.values()))
    colours = {"cmap": f"{SEQUENTIAL}_r", "vmin": low, "vmax": max(high, low + 1)}
    depth_label = with_unit(tr("Depth", "Глубина"), "m")
    maps = [(title, depth, colours, depth_label) for title, depth in depths.items()]
    if truth is not None:
        less = tr(" less true", " − истинная")
        maps += [
            (title + less, depth - truth, centred_colours(depth - truth), with_unit("", "m"))
            for title, depth in fits.items()
        ]
    if relief.has_band:
        width = arrays["depth_high"] - arrays["depth_low"]
        title = relief.band_name + tr(", width", ", ширина")
        maps.append((title, width, {"cmap": PROBABILITY, "vmin": 0}, with_unit("", "m")))
    window = Window.around(relief.plan)
    figure, panels = new_panels(len(maps), aspect=0.85 * min(window.aspect, 1.5))
    for panel, (_, values, scale, label) in zip(panels, maps, strict=True):
        bar = add_colour_bar(shade_cells(panel, relief.plan, values, **scale), panel, label)
        bar.ax.yaxis.set_inverted(scale is colours)  # depth runs down
        if relief.wells:
            places = np.array([(well["x"], well["y"]) for well in relief.wells])
            panel.plot(*places.T, "o", color=INK, markerfacecolor="white", markersize=3)
        frame_map(panel, window)
    title_panels(panels, [title for title, *_ in maps])
    caption = relief.titled(tr("Depth below the ground", "Глубина от земной поверхности"), index)
    ending = tr(". Rings are wells.", ". Кружки — скважины.") if relief.wells else "."
    return Plot(f"relief_{index + 1}", caption + ending, figure)


def field_maps(relief: Relief) -> Plot:
    arrays = relief.arrays
    figure = fit_maps(arrays["stations"], arrays["observed"], arrays["fitted"], "mGal")
    caption = tr(
        "The data, and what the knee leaves unexplained.",
        "Данные и то, что не объясняет модель в точке излома.",
    )
    if not relief.has_bumps:
        caption = tr(
            "The data, and what the best fit and its background leave unexplained.",
            "Данные и то, что не объясняют лучшая поверхность и её фон.",
        )
    return Plot("fields", caption, figure)


def front_spread_plot(relief: Relief) -> Plot:
    """Every surface of the front along the section, coloured by its membership."""
    x, depths = relief.arrays["column_x"], relief.arrays["front_depth"][:, :, relief.section]
    figure, [[axes]] = new_stack([0.33])
    lines = LineCollection(
        [np.column_stack([x, depth]) for model in depths for depth in model],
        array=np.repeat(relief.front_membership, depths.shape[1]),
        cmap=SEQUENTIAL,
        clim=(relief.setup["epsilon"], 1),
        linewidths=0.6 if len(depths) > 20 else 1.2,
    )
    axes.add_collection(lines)
    _draw_knee_and_truth(axes, relief, 0.0, 1)
    _frame_depths(axes, relief)
    add_colour_bar(lines, axes, tr("Membership", "Принадлежность"))
    add_legend(figure)
    caption = tr("The depth of every model on the front", "Глубина всех моделей фронта")
    return Plot("front_spread", caption + _along(relief), figure)


def draws_plot(relief: Relief) -> Plot:
    """A few of the draws along the section, which show what the median smooths over."""
    x, draws = relief.arrays["column_x"], relief.arrays["draws_depth"][:, 0, relief.section]
    figure, [[axes]] = new_stack([0.33])
    lines = axes.plot(x, draws[:: 1 + len(draws) // _DRAWS_SHOWN].T, color=SKY, lw=0.5)
    lines[0].set_label(tr("Draws", "Реализации"))
    if relief.has_band:
        median = relief.estimate[0, relief.section]
        axes.plot(x, median, color=BLUE, label=tr("Median", "Медиана"))
    _draw_knee_and_truth(axes, relief, 0.0, 1)
    _frame_depths(axes, relief)
    add_legend(figure)
    caption = tr("Some of the surfaces drawn", "Несколько полученных поверхностей")
    return Plot("draws", caption + _along(relief), figure)


def _draw_surfaces(axes: Axes, relief: Relief, zero: Floats | float = 0.0, sign: int = 1) -> None:
    """The band and the curves, at `zero + sign × depth`."""
    x = relief.arrays["column_x"]
    if relief.has_band:
        parts = (relief.arrays[f"depth_{name}"] for name in ("low", "median", "high"))
        curves = (zero + sign * part[:, relief.section] for part in parts)
        for low, median, high in zip(*curves, strict=True):
            axes.fill_between(x, low, high, color=SKY, alpha=0.45, lw=0, label=relief.band_name)
            axes.plot(x, median, color=BLUE, label=tr("Median", "Медиана"))
    _draw_knee_and_truth(axes, relief, zero, sign)
    for well in [] if relief.is_map else relief.wells:
        top = np.interp(well["x"], x, zero + 0 * x)
        has_met = well["depth"] is not None
        ends = [top, top + sign * (well["depth"] if has_met else well["deeper_than"])]
        label = (
            tr("Well", "Скважина") if has_met else tr("Well, stopped short", "Скважина, не дошла")
        )
        style: dict[str, Any] = {"marker": "o" if has_met else "x", "markevery": [1], "ms": 3.5}
        axes.plot([well["x"]] * 2, ends, color=INK, lw=0.8, label=label, **style)


def _shows_knee(relief: Relief) -> bool:
    """One draw of a relief is mostly chance, so it is shown only for want of a band."""
    return relief.has_bumps or not relief.has_band


def _draw_knee_and_truth(axes: Axes, relief: Relief, zero: Floats | float, sign: int) -> None:
    styles: dict[str, dict[str, Any]] = {
        "depth_knee": {"color": VERMILION, "lw": 0.8, "label": relief.knee_name},
        "depth_true": {"color": INK, "lw": 0.8, "ls": "--", "label": tr("True", "Истинная")},
    }
    if not _shows_knee(relief):
        del styles["depth_knee"]
    for name, style in styles.items():
        for depth in relief.arrays.get(name, ()):
            axes.plot(relief.arrays["column_x"], zero + sign * depth[relief.section], **style)


def _frame_depths(axes: Axes, relief: Relief) -> None:
    x = relief.arrays["column_x"]
    across = tr("Easting", "Восток") if relief.is_map else tr("Distance", "Расстояние")
    axes.autoscale_view()
    axes.set_xlim(x[0], x[-1])
    axes.invert_yaxis()
    unit = Window((x[0], x[-1]), (0.0, 0.0)).unit
    label_lengths(axes.xaxis, across, unit, float(np.abs(x).max()))
    label_lengths(axes.yaxis, tr("Depth", "Глубина"), "m")


def _along(relief: Relief) -> str:
    """The end of a caption: where the section runs."""
    scale = tr("; not at true scale.", "; масштабы по осям разные.")
    if not relief.is_map:
        return scale
    y = quantity(round(relief.place(relief.extreme)["y"]), "m")
    return tr(f" along y = {y}", f" по линии y = {y}") + scale
