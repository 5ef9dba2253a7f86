"""The five figures of the intrusion example, in the paper's order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from gravexp.arrays import Floats
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.intrusion.results import case_label
from gravexp.report.draw.cells import fill_cells, outline_cells, shade_cells
from gravexp.report.draw.fields import draw_field
from gravexp.report.draw.window import Window, frame_section, label_lengths
from gravexp.report.figures import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    SKY,
    VERMILION,
    add_colour_bar,
    add_legend,
    new_panels,
    new_stack,
    title_panels,
)
from gravexp.report.language import quantity, tr
from gravexp.report.names import criterion_name
from gravexp.report.page import Plot

_HOLE_DEPTH, _HOLE_X = 500.0, 800.0  # the paper's two profiles of the detection function


@dataclass(frozen=True)
class Figures:
    outline: Floats | None
    """The vertices of the true body, if it is a polygon."""

    def model(self, case: Inversion) -> Plot:
        window = Window.around(case.grid)
        figure, [[field], [section]] = new_stack([0.25, window.aspect])
        x, label = case.arrays["stations"][:, 0], tr("True field", "Истинное поле")
        draw_field(field, x, case.arrays["observed"])
        field.plot(x, case.arrays["true_field"], color=VERMILION, label=label)
        fill_cells(section, case.grid, case.arrays["truth"] > 0, SKY, tr("Its cells", "Его ячейки"))
        self._frame(section, case)
        add_legend(figure)
        caption = tr(
            "The intrusion and its field. The outline is drawn from the paper's description.",
            "Интрузия и её поле. Контур построен по описанию в статье.",
        )
        return Plot("model", caption, figure)

    def picks(self, case: Inversion) -> Plot:
        names = [name for name in ("least_misfit", "minimax") if f"pick_{name}" in case.arrays]
        names = names or ["laplace"]
        figure, panels = new_panels(len(names), 2, Window.around(case.grid).aspect)
        for panel, name in zip(panels, names, strict=True):
            fill_cells(
                panel, case.grid, case.arrays[f"pick_{name}"] > 0, SKY, tr("Pick", "Решение")
            )
            self._frame(panel, case)
        title_panels(panels, map(criterion_name, names))
        add_legend(figure)
        return Plot("picks", tr("Picks from noisy data.", "Решения по полю с помехой."), figure)

    def guaranteed(self, cases: list[Inversion]) -> Plot:
        figure, panels = new_panels(len(cases), 2, Window.around(cases[0].grid).aspect)
        for panel, case in zip(panels, cases, strict=True):
            fill_cells(
                panel, case.grid, case.arrays["envelope"], SKY, tr("Envelope D1", "Оболочка D1")
            )
            fill_cells(panel, case.grid, case.arrays["core"], ORANGE, tr("Core D2", "Ядро D2"))
            self._frame(panel, case)
        title_panels(panels, map(case_label, cases))
        add_legend(figure)
        caption = tr(
            "The guaranteed pair, as estimated from the supports found: the true envelope may be "
            "larger, and the true core smaller.",
            "Гарантированная пара по найденным носителям: истинная оболочка может быть больше, а "
            "истинное ядро — меньше.",
        )
        return Plot("guaranteed", caption, figure)

    def preference(self, cases: list[Inversion]) -> Plot:
        """The cases rise in tolerance, so the supports of each belong to all the later ones."""
        envelopes = np.logical_or.accumulate([case.arrays["envelope"] for case in cases])
        cores = np.logical_and.accumulate([case.arrays["core"] for case in cases])
        figure, panels = new_panels(len(cases), 3, Window.around(cases[0].grid).aspect)
        for panel, case, envelope, core in zip(panels, cases, envelopes, cores, strict=True):
            fill_cells(panel, case.grid, envelope, SKY, tr("In some supports", "В части носителей"))
            fill_cells(panel, case.grid, core, ORANGE, tr("In all", "Во всех"))
            self._frame(panel, case)
        title_panels(panels, (quantity(case.metrics["tolerance"], "mGal") for case in cases))
        add_legend(figure)
        caption = tr(
            "Preference on exact data, from the supports found within each tolerance. A cell's "
            "rank is the number of panels in which all supports hold it.",
            "Функция предпочтения по точному полю, по носителям, найденным в пределах допуска. "
            "Ранг ячейки — число панелей, на которых она входит во все носители.",
        )
        return Plot("preference", caption, figure)

    def localization(self, case: Inversion) -> Plot:
        figure, [[section]] = new_stack([Window.around(case.grid).aspect])
        image = shade_cells(section, case.grid, case.arrays["localization"])
        add_colour_bar(image, section, tr("Localization φ", "Локализация φ"))
        label = tr("Profiles of F", "Профили F")
        section.axhline(
            case.arrays["ground"].mean() - _HOLE_DEPTH, color=GREY, ls="--", label=label
        )
        section.axvline(_HOLE_X, color=GREY, ls="--")
        self._frame(section, case)
        add_legend(figure)
        caption = tr(
            "The share of the supports that hold each cell.",
            "Доля носителей, содержащих каждую ячейку.",
        )
        return Plot("localization", f"{caption} {case_label(case)}.", figure)

    def _frame(self, axes: Axes, case: Inversion) -> None:
        line: dict[str, Any] = {
            "color": INK,
            "linewidth": 0.9,
            "label": tr("True body", "Истинное тело"),
        }
        if self.outline is None:
            outline_cells(axes, case.grid, case.arrays["truth"] > 0, **line)
        else:
            axes.plot(*np.vstack([self.outline, self.outline[:1]]).T, **line)
        frame_section(axes, Window.around(case.grid))
        axes.label_outer()


def detection_plot(case: Inversion) -> Plot:
    grid, ground = case.grid, case.arrays["ground"]
    detection = case.arrays["detection"].reshape(grid.shape)
    is_entered = ground[:, None] - grid.edges(1)[1:] < _HOLE_DEPTH
    column = np.searchsorted(grid.edges(0)[1:-1], _HOLE_X, side="right")
    figure, (along, down) = new_panels(2, 2, 0.5)
    along.stairs((detection * is_entered).max(axis=1), grid.edges(0), color=BLUE, lw=1.2)
    depths = ground[column] - grid.edges(1)[::-1]
    down.stairs(detection[column, ::-1], depths, baseline=None, color=BLUE, lw=1.2)
    label_lengths(along.xaxis, tr("Distance", "Расстояние"), "m")
    label_lengths(down.xaxis, tr("Depth of the hole", "Глубина скважины"), "m")
    for panel in along, down:
        panel.set(ylim=(0, 1.04), ylabel=tr("Detection F", "Обнаружение F"))
    title_panels(
        [along, down], [f"h = {quantity(_HOLE_DEPTH, 'm')}", f"x = {quantity(_HOLE_X, 'm')}"]
    )
    caption = tr(
        "The share of those supports that a vertical hole of depth h at x would meet.",
        "Доля тех же носителей, которые подсечёт вертикальная скважина глубины h в точке x.",
    )
    return Plot("detection", caption, figure)
