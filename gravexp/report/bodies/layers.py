"""What is drawn the same way in a profile's section, a slice of a 3D grid and a plan view."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from numpy.typing import NDArray

from gravexp.physics.grid import Grid
from gravexp.report.bodies.cuts import Cut
from gravexp.report.bodies.inversion import Inversion
from gravexp.report.draw.cells import outline_cells, shade_cells
from gravexp.report.draw.holes import draw_holes_in_section
from gravexp.report.draw.window import Window
from gravexp.report.figures import GREY, INK, ORANGE
from gravexp.report.language import tr

View = Callable[[NDArray[Any]], NDArray[Any]]
"""Turns one value for each cell of the inversion into one for each cell of a plane."""


def draw_localization(
    axes: Axes, inversion: Inversion, plane: Grid, view: View, body: int | None = None
) -> AxesImage:
    """The probability of each cell: of one body (from 0), or of any with envelope and core."""
    arrays = inversion.arrays
    if body is None:
        image = shade_cells(axes, plane, view(arrays["localization"]))
        mark = "" if inversion.enumerated else tr(" (estimate)", " (оценка)")
        envelope, core = tr("Envelope", "Оболочка") + mark, tr("Core", "Ядро") + mark
        dashed = {"color": GREY, "linewidth": 0.6, "linestyle": (0, (3, 1.5))}
        outline_cells(axes, plane, view(arrays["envelope"]), label=envelope, **dashed)
        outline_cells(axes, plane, view(arrays["core"]), color=ORANGE, linewidth=1.3, label=core)
    else:
        image = shade_cells(axes, plane, view(arrays["body_localization"][body]))
    draw_truth(axes, inversion, plane, view)
    return image


def draw_truth(axes: Axes, inversion: Inversion, plane: Grid, view: View) -> None:
    if inversion.truth is not None:
        label = tr("True body", "Истинное тело")
        outline_cells(axes, plane, view(inversion.truth), color=INK, linewidth=0.9, label=label)


def frame_with_holes(axes: Axes, cut: Cut, window: Window, *, proposed: bool = True) -> None:
    """Finish a section with its ground, its boreholes and, if wanted, the holes to drill."""
    cut.frame(axes, window)
    plan = cut.holes("drilling")
    draw_holes_in_section(axes, cut.holes("boreholes"), plan if proposed else plan[:0])


def probability_label() -> str:
    return tr("Probability", "Вероятность")
