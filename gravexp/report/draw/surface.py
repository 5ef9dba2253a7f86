"""What stands on a section's ground: the ground itself, the stations and the holes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from gravexp.arrays import Floats
from gravexp.physics.grid import Grid
from gravexp.report.figures import EARTH, GREY, INK
from gravexp.report.language import tr

_MOST_STATION_MARKS = 120


def draw_ground(axes: Axes, grid: Grid, ground: Floats) -> None:
    """The ground line, from its elevation over each column of a 2D grid."""
    edges = grid.edges(0)
    along = np.concatenate([edges[:1], (edges[:-1] + edges[1:]) / 2, edges[-1:]])
    elevation = np.pad(np.ravel(ground), 1, mode="edge")
    axes.plot(along, elevation, color=EARTH, linewidth=0.8, label=tr("Ground", "Рельеф"))


def draw_stations(axes: Axes, stations: Floats) -> None:
    """A small triangle standing on each (x, z), or a dot where they crowd."""
    crowded = len(stations) > _MOST_STATION_MARKS
    size = 1.2 if crowded else 2.8
    lift = ScaledTranslation(0, size / 2 / 72, axes.figure.dpi_scale_trans)
    marks: dict[str, Any] = {"marker": "o" if crowded else "v", "markersize": size}
    axes.plot(
        *stations.T,
        linestyle="none",
        color=GREY if crowded else INK,
        markeredgewidth=0,
        transform=axes.transData + lift,
        label=tr("Stations", "Пункты наблюдений"),
        **marks,
    )
