"""How well a 3D inversion fits: maps of one field."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gravexp.arrays import Floats
from gravexp.methods.bodies.page.inversion import Field, Inversion
from gravexp.report.draw.cells import outline_cells, plane_of
from gravexp.report.draw.fields import (
    centred_colours,
    draw_field_map,
    draw_station_values,
    tolerance_band,
)
from gravexp.report.draw.window import Window, frame_map
from gravexp.report.figures import BLUE, GREY, add_colour_bar, add_legend, new_panels, title_panels
from gravexp.report.language import tr, unit, with_unit
from gravexp.report.style import current_style


def field_maps(inversion: Inversion, field: Field) -> Figure:
    """The observed field and, if there is a fit, the fitted field and the residual."""
    window = Window.around(field.stations[:, :2], margin=0.03).proportioned(0.55, 1.0)
    count = 1 if field.fitted is None else 3 if current_style().narrow else 4
    figure, panels = new_panels(count, aspect=0.8 * window.aspect)
    _draw_fields(panels, field)
    if field.fitted is not None:
        residual = field.observed - field.fitted
        dots = draw_station_values(panels[2], field.stations, residual, **centred_colours(residual))
        add_colour_bar(dots, panels[2], unit(field.unit))
        for histogram in panels[3:]:
            _draw_histogram(histogram, residual, field)
            histogram.set_box_aspect(window.aspect)
    for panel in panels[:3]:
        _outline_model(panel, inversion)
        frame_map(panel, window)
    titles = [
        tr("Observed", "Наблюдённое поле"),
        tr("Fitted", "Подобранное поле"),
        tr("Residual", "Остаточное поле"),
        tr("Spread of the residual", "Распределение остатков"),
    ]
    title_panels(panels, titles)
    add_legend(figure)
    return figure


def _draw_fields(panels: list[Axes], field: Field) -> None:
    """Observed and fitted in the same colours, which are white at the mean background."""
    fields = [values for values in (field.observed, field.fitted) if values is not None]
    centre = 0.0 if field.background is None else float(field.background.mean())
    colours = centred_colours(*fields, centre=centre)
    for panel, values in zip(panels, fields, strict=False):
        image = draw_field_map(panel, field.stations, values, **colours)
        bar = add_colour_bar(image, panel, unit(field.unit))
        if np.ptp(fields):
            bar.ax.set_ylim(float(np.min(fields)), float(np.max(fields)))


def _outline_model(axes: Axes, inversion: Inversion) -> None:
    if inversion.model is not None:
        plane, shadow = plane_of(inversion.grid, 0, 1), inversion.from_above(inversion.model > 0)
        label = tr("Fitted body, from above", "Подобранное тело в плане")
        outline_cells(axes, plane, shadow, linewidth=0.6, label=label)


def _draw_histogram(axes: Axes, residual: Floats, field: Field) -> None:
    axes.axvspan(-field.tolerance, field.tolerance, **tolerance_band())
    counts, edges = np.histogram(residual, bins=int(np.clip(np.sqrt(len(residual)), 5, 40)))
    axes.stairs(counts, edges, fill=True, color=BLUE, alpha=0.8)
    axes.axvline(0, color=GREY, linewidth=0.5)
    axes.set_xlabel(with_unit(tr("Residual", "Остаток"), field.unit))
    axes.set_ylabel(tr("Stations", "Число пунктов"))
