"""Fields measured at stations: curves along a profile, and maps."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from gravexp.arrays import Floats
from gravexp.report.figures import BLUE, DIVERGING, GREY, INK, PALE, VERMILION
from gravexp.report.language import tr, with_unit

_MANY_STATIONS = 150
_MOST_VECTOR_STATIONS = 1000
_CONTOURS = 30
_INK_IN_SQUARE_POINTS = 20_000
_LONGEST_EDGE = 8.0
"""In typical station spacings. A wider gap in a survey is left blank, not painted over."""


def draw_field(
    axes: Axes,
    x: Floats,
    observed: Floats,
    fitted: Floats | None = None,
    background: Floats | None = None,
    unit: str = "mGal",
) -> None:
    """Observations along a profile, with the fitted field, which includes any background."""
    order = np.argsort(x, kind="stable")
    axes.plot(x, observed, color=INK, label=tr("Observed", "Наблюдённое поле"), **_dots(len(x)))
    if fitted is not None:
        axes.plot(x[order], fitted[order], color=VERMILION, label=tr("Fitted", "Подобранное поле"))
    if background is not None and background.any():
        axes.plot(x[order], background[order], "--", color=GREY, label=tr("Background", "Фон"))
    axes.set_ylabel(with_unit(tr("Anomaly", "Аномалия"), unit))


def draw_residual(
    axes: Axes, x: Floats, residual: Floats, tolerance: float | None = None, unit: str = "mGal"
) -> None:
    """Observed less fitted along a profile, over a band of ± the tolerance."""
    if tolerance is not None:
        axes.axhspan(-tolerance, tolerance, **tolerance_band())
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.plot(x, residual, color=BLUE, **_dots(len(x)))
    reach = 1.2 * max(np.abs(residual).max(), tolerance or 0.0) or 1.0
    axes.set_ylim(-reach, reach)
    axes.set_ylabel(with_unit("", unit))


def centred_colours(*fields: Floats, centre: float = 0.0) -> dict[str, Any]:
    """Colours for `draw_field_map` that are white at `centre` and span all of `fields`."""
    reach = max(float(np.abs(field - centre).max()) for field in fields) or 1.0
    return {"cmap": DIVERGING, "vmin": centre - reach, "vmax": centre + reach}


def draw_field_map(axes: Axes, stations: Floats, values: Floats, **colours: Any) -> ScalarMappable:
    """Filled contours of values at stations (x, y, ...); `colours` is `cmap`, `vmin` and `vmax`."""
    colours = colours or centred_colours(values)
    try:
        mesh = _mesh_without_gaps(stations[:, 0], stations[:, 1])
    except (RuntimeError, ValueError):  # stations on one line span no triangle
        return draw_station_values(axes, stations, values, **colours)
    low, high = colours.get("vmin", values.min()), colours.get("vmax", values.max())
    levels = MaxNLocator(_CONTOURS, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    bands = axes.tricontourf(mesh, values, levels=levels, **colours)
    bands.set(edgecolor="face", linewidth=0.15, rasterized=len(values) > _MOST_VECTOR_STATIONS)
    if len(values) <= _MOST_VECTOR_STATIONS:
        axes.plot(*stations[:, :2].T, "o", color=INK, markersize=0.7, markeredgewidth=0, alpha=0.6)
    return bands


def draw_station_values(
    axes: Axes, stations: Floats, values: Floats, **colours: Any
) -> ScalarMappable:
    """A coloured dot at each station (x, y, ...), for values too rough to contour."""
    area = np.clip(_INK_IN_SQUARE_POINTS / len(values), 0.8, 20)
    many = len(values) > _MOST_VECTOR_STATIONS
    rim = 0 if many else 0.15
    x, y = stations[:, :2].T
    return axes.scatter(x, y, area, values, edgecolors=GREY, lw=rim, rasterized=many, **colours)


def tolerance_band() -> dict[str, Any]:
    """The look of the band of ± the tolerance behind residuals."""
    return {"color": PALE, "alpha": 0.6, "linewidth": 0, "label": tr("± tolerance", "± допуск")}


def _mesh_without_gaps(x: Floats, y: Floats) -> Triangulation:
    mesh = Triangulation(x, y)
    corners = np.column_stack([x, y])[mesh.triangles]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    mesh.set_mask(longest > _LONGEST_EDGE * np.median(longest))
    return mesh


def _dots(count: int) -> dict[str, Any]:
    size = 1.5 if count > _MANY_STATIONS else 2.6
    return {"linestyle": "none", "marker": "o", "markersize": size, "markeredgewidth": 0}
