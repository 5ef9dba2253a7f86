"""How the models fit their surveys, and how they got there."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gravexp.arrays import Floats
from gravexp.methods.blocks.page.stored import Stored
from gravexp.report.draw.fields import draw_field, draw_residual
from gravexp.report.draw.window import Window, label_lengths
from gravexp.report.figures import (
    BLUE,
    GREY,
    VERMILION,
    add_legend,
    new_panels,
    new_stack,
    title_panels,
)
from gravexp.report.fit_maps import fit_maps
from gravexp.report.language import tr, unit
from gravexp.report.page import Block, Column, Plot, Section, Table

Curves = Mapping[str, tuple[str, slice | int]]
"""The panels of the convergence by title: a stored history, and which of its columns to draw."""

_MOST_SURVEY_PLOTS = 3


def fit_section(stored: Stored, curves: Curves) -> Section:
    plots = [_survey_plot(stored, row) for row in stored.surveys[:_MOST_SURVEY_PLOTS]]
    blocks: list[Block] = [_surveys_table(stored), *plots, _convergence(stored, curves)]
    return Section(tr("Fit and convergence", "Подбор поля и сходимость"), blocks)


def _surveys_table(stored: Stored) -> Table:
    sources = {
        "given": tr("given", "задан"),
        "file": tr("from the file", "из файла"),
        "tolerance": tr("the tolerance", "допуск"),
        "assumed": tr("assumed", "принят условно"),
    }
    columns = [
        Column("survey", tr("Survey", "Съёмка"), lambda survey: str(survey + 1)),
        Column("stations", tr("Stations", "Пунктов")),
        Column("unit", tr("Unit", "Единица"), unit),
        Column("misfit", tr("Misfit", "Невязка")),
        Column("noise", tr("Noise level", "Уровень помехи")),
        Column("noise_source", tr("That level is", "Источник уровня"), sources.__getitem__),
        Column("reached", tr("Reached", "Достигнут")),
    ]
    caption = tr(
        "The root-mean-square residual of the worst model of each survey.",
        "Среднеквадратичная невязка худшей из моделей каждой съёмки.",
    )
    return Table("surveys", caption, pd.DataFrame(stored.surveys), columns)


def _survey_plot(stored: Stored, row: dict[str, Any]) -> Plot:
    draw = fit_maps if stored.is_map else _curves
    count = row["survey"] + 1
    caption = tr(
        f"Survey {count}: the field, and what the blocks and the background leave of it.",
        f"Съёмка {count}: поле и остаток после вычета поля блоков и фона.",
    )
    return Plot(f"fit_{count}", caption, draw(*stored.survey_rows(row["survey"]), row["unit"]))


def _curves(stations: Floats, observed: Floats, fitted: Floats, symbol: str) -> Figure:
    figure, [[above], [below]] = new_stack([0.28, 0.12])
    draw_field(above, stations[:, 0], observed, fitted, unit=symbol)
    draw_residual(below, stations[:, 0], observed - fitted, unit=symbol)
    label_lengths(below.xaxis, tr("Distance", "Расстояние"), Window.around(stations).unit)
    title_panels([above, below], [tr("Field", "Поле"), tr("Residual", "Остаточное поле")])
    add_legend(figure)
    return figure


def _convergence(stored: Stored, curves: Curves) -> Plot:
    shown = {
        title: (name, columns)
        for title, (name, columns) in curves.items()
        if stored.arrays[name][:, columns].any()
    }
    figure, panels = new_panels(len(shown), across=3, aspect=0.85 if len(shown) > 2 else 0.55)
    for panel, (name, columns) in zip(panels, shown.values(), strict=True):
        if stored.has_baseline:
            history = stored.arrays[f"baseline_{name}"][:, columns]
            panel.plot(history, "--", color=VERMILION, linewidth=0.9, label=stored.baseline_name)
        panel.plot(stored.arrays[name][:, columns], color=BLUE, label=stored.name)
        if name == "misfits":
            panel.axhline(1, color=GREY, linewidth=0.6, label=tr("Noise level", "Уровень помехи"))
        _frame_history(panel)
    title_panels(panels, shown)
    add_legend(figure)
    return Plot("convergence", tr("The course of the iterations.", "Ход итераций."), figure)


def _frame_history(axes: Axes) -> None:
    axes.set_yscale("log", nonpositive="mask")
    low, high = axes.get_ylim()
    axes.set_ylim(low, max(high, 12 * low))  # at least one power of ten is labelled
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set_xlabel(tr("Iteration", "Итерация"))
