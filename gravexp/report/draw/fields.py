"""Fields measured at stations: curves along a profile, and maps."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.tri import Triangulation

from gravexp.arrays import Floats
from gravexp.report.figures import BLUE, DIVERGING, GREY, INK, PALE, VERMILION
from gravexp.report.language import tr, with_unit

_MANY_STATIONS = 150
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
        label = tr("± tolerance", "± допуск")
        axes.axhspan(-tolerance, tolerance, color=PALE, alpha=0.6, linewidth=0, label=label)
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
    """Values at stations (x, y, ...), interpolated between them; `colours` as for `imshow`."""
    colours = colours or centred_colours(values)
    x, y = stations[:, 0], stations[:, 1]
    try:
        mesh = _mesh_without_gaps(x, y)
    except (RuntimeError, ValueError):  # stations on one line span no triangle
        return axes.scatter(x, y, c=values, s=12, edgecolors=GREY, linewidths=0.2, **colours)
    image = axes.tripcolor(mesh, values, shading="gouraud", rasterized=True, **colours)
    if len(x) <= 3 * _MANY_STATIONS:
        axes.scatter(x, y, c=values, s=4, edgecolors=INK, linewidths=0.2, **colours)
    return image


def _mesh_without_gaps(x: Floats, y: Floats) -> Triangulation:
    mesh = Triangulation(x, y)
    corners = np.column_stack([x, y])[mesh.triangles]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    mesh.set_mask(longest > _LONGEST_EDGE * np.median(longest))
    return mesh


def _dots(count: int) -> dict[str, Any]:
    size = 1.5 if count > _MANY_STATIONS else 2.6
    return {"linestyle": "none", "marker": "o", "markersize": size, "markeredgewidth": 0}
