"""What else is in the data: the host rock, neighbouring sources and blunders."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gravexp.arrays import Floats
from gravexp.methods.bodies.page.inversion import Field, Inversion
from gravexp.report.draw.fields import centred_colours, draw_field_map, draw_station_values
from gravexp.report.draw.window import Window, frame_map
from gravexp.report.figures import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    add_colour_bar,
    add_legend,
    new_panels,
    new_stack,
    title_panels,
)
from gravexp.report.language import fixed, number, percent, quantity, tr, unit, with_unit
from gravexp.report.page import Block, Column, Plot, Section, Table
from gravexp.report.style import current_style


@dataclass(frozen=True)
class Parts:
    """Of one field. With the regional trend and the blunders they sum to the data."""

    body: Floats
    neighbours: Floats
    host: Floats
    residual: Floats


def surroundings_sections(inversion: Inversion) -> list[Section]:
    """None for a uniform host."""
    if "host_field" not in inversion.arrays:
        return []
    title = tr("What else is in the data", "Что ещё содержится в данных")
    return [Section(title, [_summary(inversion), *_plots(inversion), *_tables(inversion)])]


def _summary(inversion: Inversion) -> str:
    strength = quantity(inversion.metrics["host_rms"], inversion.setup["unit"])
    return tr(
        f"The field of the host rock was inferred together with the body, and has an RMS of about "
        f"{strength}. The data cannot wholly tell the two apart, and the intervals allow for that.",
        f"Поле вмещающих пород оценено вместе с телом; его СКО — около {strength}. Данные не "
        "позволяют полностью разделить их, и это учтено в интервалах.",
    )


def _plots(inversion: Inversion) -> Iterator[Plot]:
    caption = tr(
        "The data less their regional trend, split into the field of the chosen model, of "
        "neighbouring sources (the mean of all draws), of the host rock, and what is left. "
        "The host is drawn at its expected value, which is weaker than any one draw of it.",
        "Данные без регионального тренда, разложенные на поле выбранной модели, поле соседних "
        "источников (среднее по выборке), поле вмещающих пород и остаток. Для вмещающих пород "
        "показано ожидаемое поле, которое слабее любой отдельной реализации.",
    )
    for index, field in enumerate(inversion.fields):
        rows = inversion.arrays["sensor"] == index
        assert field.fitted is not None
        assert field.background is not None
        parts = Parts(
            field.fitted - field.background,
            inversion.arrays["neighbour_field"][rows],
            inversion.arrays["host_field"][rows],
            field.observed - field.fitted,
        )
        draw = _profiles if inversion.is_profile else _maps
        yield Plot(f"parts_{field.key}", f"{field.name}. {caption}", draw(inversion, field, parts))


def _titles() -> list[str]:
    return [
        tr("Body", "Тело"),
        tr("Neighbours", "Соседние источники"),
        tr("Host rock", "Вмещающие породы"),
        tr("Residual", "Остаток"),
    ]


def _profiles(inversion: Inversion, field: Field, parts: Parts) -> Figure:
    figure, rows = new_stack([0.3 if current_style().narrow else 0.13] * 4)
    panels, order = [row[0] for row in rows], np.argsort(field.stations[:, 0], kind="stable")
    x, curves = field.stations[order, 0], [values[order] for values in vars(parts).values()]
    label = tr("Data less the trend and blunders", "Данные без тренда и грубых ошибок")
    panels[0].plot(x, np.sum(curves, axis=0), ".", color=INK, markersize=2.5, label=label)
    for panel, values in zip(panels[:3], curves, strict=False):
        panel.plot(x, values, color=VERMILION)
    panels[3].plot(x, curves[3], ".", color=BLUE, markersize=2.5)
    # One scale for the three fields, so that a faint host looks faint.
    span = max(float(np.ptp(panel.get_ylim())) for panel in panels[:3])
    for panel in panels[:3]:
        panel.set_ylim(*np.mean(panel.get_ylim()) + span * np.array([-0.5, 0.5]))
    for panel in panels:
        panel.axhline(0, color=GREY, linewidth=0.5)
        panel.set_ylabel(with_unit("", field.unit))
    _mark(inversion, field, panels)
    panels[3].set_xlabel(with_unit("x", "m"))
    title_panels(panels, _titles())
    figure.align_ylabels()
    add_legend(figure)
    return figure


def _maps(inversion: Inversion, field: Field, parts: Parts) -> Figure:
    window = Window.around(field.stations[:, :2], margin=0.03).proportioned(0.55, 1.0)
    figure, panels = new_panels(4, aspect=0.8 * window.aspect)
    sources = centred_colours(parts.body, parts.neighbours)
    images = [
        draw_field_map(panels[0], field.stations, parts.body, **sources),
        draw_field_map(panels[1], field.stations, parts.neighbours, **sources),
        # On the body's scale a host would lie within the first contour.
        draw_field_map(panels[2], field.stations, parts.host, **centred_colours(parts.host)),
    ]
    own = centred_colours(parts.residual)
    images.append(draw_station_values(panels[3], field.stations, parts.residual, **own))
    _mark(inversion, field, panels)
    for panel, image in zip(panels, images, strict=True):
        add_colour_bar(image, panel, unit(field.unit))
        frame_map(panel, window)
    title_panels(panels, _titles())
    add_legend(figure)
    return figure


def _mark(inversion: Inversion, field: Field, panels: list[Axes]) -> None:
    """Where the listed neighbours and blunders are; on the zero line of a profile."""
    marks = [
        ("neighbours", panels[1], "^", tr("Neighbouring source", "Соседний источник")),
        ("blunders", panels[3], "x", tr("Reading without weight", "Отбракованное значение")),
    ]
    for name, panel, marker, label in marks:
        rows = [row for row in inversion.result.tables.get(name, []) if row["unit"] == field.unit]
        if rows:
            x, y = np.array([(row["x"], row["y"] or 0) for row in rows], float).T
            panel.plot(x, y, marker, color=INK, markersize=4, fillstyle="none", label=label)


def _tables(inversion: Inversion) -> Iterator[Block]:
    axes = "x" if inversion.is_profile else "xy"
    places = [Column(axis, with_unit(axis, "m"), _metres) for axis in axes]
    ending = [
        Column("unit", tr("Unit", "Ед."), unit),
        Column("probability", tr("Probability", "Вероятность"), percent),
    ]
    if not (found := inversion.table("neighbours")).empty:
        caption = tr(
            "Neighbouring sources, each taken as a level line. Their depths are only rough.",
            "Соседние источники, каждый в виде горизонтального отрезка. Глубины приблизительны.",
        )
        own = [
            Column("depth", with_unit(tr("Depth", "Глубина"), "m"), number),
            Column("length", with_unit(tr("Length", "Длина"), "m"), number),
            Column("peak", tr("Peak field", "Амплитуда"), number),
        ]
        yield Table("neighbours", caption, found, [*places, *own, *ending])
    if not (wrong := inversion.table("blunders")).empty:
        caption = tr(
            "Readings that neither the body nor the host can explain, and that have no weight.",
            "Значения, которые не объясняются ни телом, ни вмещающей средой и не учитываются.",
        )
        own = [
            Column("value", tr("Reading", "Значение"), number),
            Column("error", tr("Likely error", "Вероятная ошибка"), number),
        ]
        yield Table("blunders", caption, wrong, [*places, *own, *ending])


def _metres(value: float) -> str:
    return fixed(value, 0)
