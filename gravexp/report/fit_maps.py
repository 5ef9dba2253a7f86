"""A mapped survey beside what a model leaves of it."""

import numpy as np
from matplotlib.figure import Figure

from gravexp.arrays import Floats
from gravexp.report.draw.fields import centred_colours, draw_field_map, draw_station_values
from gravexp.report.draw.window import Window, frame_map
from gravexp.report.figures import add_colour_bar, new_panels, title_panels
from gravexp.report.language import tr, unit


def fit_maps(stations: Floats, observed: Floats, fitted: Floats, symbol: str) -> Figure:
    """The residual is drawn as dots, since contours would make shapes out of noise."""
    window = Window.around(stations[:, :2], margin=0.04).proportioned(0.55, 1.0)
    figure, (left, right) = new_panels(2, aspect=0.8 * window.aspect)
    colours = centred_colours(observed, centre=float(np.median(observed)))
    bar = add_colour_bar(draw_field_map(left, stations, observed, **colours), left, unit(symbol))
    bar.ax.set_ylim(observed.min(), observed.max())
    residual = observed - fitted
    dots = draw_station_values(right, stations, residual, **centred_colours(residual))
    add_colour_bar(dots, right, unit(symbol))
    for panel in (left, right):
        frame_map(panel, window)
    titles = [tr("Observed", "Наблюдённое поле"), tr("Residual", "Остаточное поле")]
    title_panels([left, right], titles)
    return figure
