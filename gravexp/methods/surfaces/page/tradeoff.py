"""Figures of the two aims: the priors' membership functions, and the Pareto front."""

from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from gravexp.methods.surfaces.page.stored import Relief
from gravexp.report.figures import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    SKY,
    VERMILION,
    add_legend,
    new_panels,
    title_panels,
)
from gravexp.report.language import number, tr, with_unit
from gravexp.report.page import Plot
from gravexp.surfaces.fuzzy_text import parse_prior

_FAINTEST = 0.01
"""A membership function is drawn as far as it stays above this."""
_MOST_DOTS = 3000


def quantity_name(key: str) -> str:
    return {
        "level": tr("Level", "Уровень"),
        "amplitude": tr("Amplitude", "Амплитуда"),
        "width": tr("Width", "Ширина"),
        "width_y": tr("Width along y", "Ширина по y"),
    }[key]


def membership_plot(relief: Relief) -> Plot:
    free = relief.free_parameters
    by_kind = groupby(free, lambda row: (row["surface"], str(row["quantity"]).removesuffix("_y")))
    groups: dict[Any, list[Any]] = {key: list(rows) for key, rows in by_kind}
    aspect = 0.25 * min(len(groups), 3)
    figure, panels = new_panels(len(groups), across=3, aspect=aspect, sharey=True)
    for panel, rows in zip(panels, groups.values(), strict=True):
        _draw_memberships(panel, rows, relief.setup["epsilon"])
    panels[0].set_ylabel(tr("Membership", "Принадлежность"))
    title_panels(panels, (relief.titled(quantity_name(key), n - 1) for n, key in groups))
    add_legend(figure)
    caption = tr(
        "The priors, and where the knee's parameters fall on them. A model's membership is that "
        "of its least plausible parameter.",
        "Функции принадлежности и параметры модели в точке излома. Принадлежность модели равна "
        "наименьшей из принадлежностей её параметров.",
    )
    return Plot("memberships", caption, figure)


def front_plot(relief: Relief) -> Plot:
    arrays = relief.arrays
    chi, membership = arrays["population_chi"], arrays["population_membership"]
    figure, (aims, progress) = new_panels(2, aspect=0.75)
    stages = [
        (tr("Initial models", "Начальные модели"), PALE),
        (tr("Voronoi search", "Поиск по ячейкам Вороного"), SKY),
        (tr("Refinement", "Уточнение"), ORANGE),
    ]
    for stage, (label, colour) in enumerate(stages):
        if len(rows := np.flatnonzero(arrays["population_stage"] == stage)):
            rows = rows[:: 1 + len(rows) // _MOST_DOTS]
            dots: dict[str, Any] = {"s": 5, "color": colour, "linewidths": 0}
            aims.scatter(chi[rows], membership[rows], label=label, **dots)
            progress.scatter(arrays["population_runs"][rows], chi[rows], **dots)
    if len(draws := arrays["draws"]):
        label = tr("Admissible draws", "Допустимые реализации")
        aims.scatter(chi[draws], membership[draws], s=5, color=GREEN, linewidths=0, label=label)
    front = arrays["front"]
    aims.plot(chi[front], membership[front], ".-", color=BLUE, label=tr("Front", "Фронт"))
    _ring(aims, [chi[relief.knee]], [membership[relief.knee]], size=7)
    noise: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 0.8}
    aims.axvline(1, label=tr("Noise level", "Уровень помех"), **noise)
    progress.axhline(1, **noise)
    aims.set(xscale="log", ylabel=tr("Membership", "Принадлежность"))
    progress.set(yscale="log", xlabel=tr("Forward runs", "Решения прямой задачи"))
    for axis in (aims.xaxis, progress.yaxis):
        axis.set_label_text(tr("Misfit over the noise", "Невязка в долях помехи"))
        _plain_log_ticks(axis)
    titles = [tr("The population", "Популяция"), tr("The search", "Ход поиска")]
    title_panels([aims, progress], titles)
    add_legend(figure)
    caption = tr(
        "The models tried. On the front, neither aim can improve without loss in the other. A "
        "Jacobian counts as one forward run for each parameter.",
        "Опробованные модели. На фронте нельзя улучшить один критерий, не ухудшив другой. Якобиан "
        "засчитан как одно решение прямой задачи на каждый параметр.",
    )
    return Plot("front", caption, figure)


def _draw_memberships(axes: Axes, rows: list[dict[str, Any]], epsilon: float) -> None:
    priors = {row["prior"]: parse_prior(row["prior"]) for row in rows}
    ends = np.array(
        [end for p in priors.values() for e in (_FAINTEST, epsilon) for end in p.cut(e)]
    )
    low, high = ends[np.isfinite(ends)].min(), ends[np.isfinite(ends)].max()
    if rows[0]["quantity"].startswith("width") and high > 20 * low > 0:
        values = np.geomspace(low / 1.5, high * 1.5, 400)
        axes.set(xscale="log", xlim=(values[0], values[-1]))
        _plain_log_ticks(axes.xaxis)
    else:
        values = low + (high - low) * np.linspace(-0.08, 1.08, 400)
        axes.locator_params(axis="x", nbins=4)
    for prior in priors.values():
        grades = [prior.grade(value) for value in values]
        axes.plot(values, grades, color=BLUE, linewidth=1.1 if len(priors) < 4 else 0.3)
    axes.axhline(epsilon, color=GREY, linestyle="--", linewidth=0.6, label="ε")

    def graded(key: str) -> tuple[list[float], list[float]]:
        return [row[key] for row in rows], [priors[row["prior"]].grade(row[key]) for row in rows]

    _ring(axes, *graded("knee"), size=3.5)
    if rows[0]["truth"] is not None:
        axes.plot(*graded("truth"), "|", color=INK, markersize=7, label=tr("True", "Истинное"))
    axes.set(ylim=(-0.03, 1.08), xlabel=with_unit("", "m"))


def _ring(axes: Axes, x: list[float], y: list[float], size: float) -> None:
    label = tr("Knee", "Точка излома")
    axes.plot(x, y, "o", color=VERMILION, markerfacecolor="none", markersize=size, label=label)


def _plain_log_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1.0,) if high > 30 * low else (1.0, 2.0, 5.0)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axis.set_minor_formatter(NullFormatter())
