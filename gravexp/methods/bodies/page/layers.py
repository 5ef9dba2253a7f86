"""What is drawn the same way in a profile's section, a slice of a 3D grid and a plan view."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from gravexp.methods.bodies.page.cuts import Cut
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.physics.grid import Grid
from gravexp.physics.ground import below_ground
from gravexp.report.draw.cells import fill_cells, outline_cells, shade_cells
from gravexp.report.draw.holes import draw_holes_in_section
from gravexp.report.draw.window import Window
from gravexp.report.figures import GREY, ORANGE
from gravexp.report.language import tr

_HOST_ROCK = "#efece6"
View = Callable[[NDArray[Any]], NDArray[Any]]
"""Turns one value for each cell of the inversion into one for each cell of a plane."""


def draw_localization(
    axes: Axes, inversion: Inversion, plane: Grid, view: View, body: int | None = None
) -> ScalarMappable:
    """The probability of each cell: of one body (from 0), or of any with envelope and core."""
    arrays = inversion.arrays
    if body is None:
        image = shade_cells(axes, plane, view(arrays["localization"]))
        draw_envelope(axes, inversion, plane, view)
        core = _marked(tr("Core", "Ядро"), inversion)
        outline_cells(axes, plane, view(arrays["core"]), color=ORANGE, linewidth=1.3, label=core)
    else:
        image = shade_cells(axes, plane, view(arrays["body_localization"][body]))
    draw_truth(axes, inversion, plane, view, body)
    return image


def draw_envelope(axes: Axes, inversion: Inversion, plane: Grid, view: View) -> None:
    label = _marked(tr("Envelope", "Оболочка"), inversion)
    dashed = {"color": GREY, "linewidth": 0.6, "linestyle": (0, (3, 1.5))}
    envelope = view(inversion.arrays["envelope"])
    outline_cells(axes, plane, envelope, label=label, **dashed)
    # The tint tells inside from outside where the envelope fills most of the grid.
    outside = view(below_ground(inversion.grid, inversion.arrays["ground"])) & ~envelope
    fill_cells(axes, plane, outside, _HOST_ROCK, tr("Outside the envelope", "Вне оболочки"))


def draw_truth(
    axes: Axes, inversion: Inversion, plane: Grid, view: View, body: int | None = None
) -> None:
    """The outline of one true body (from 0), or of all."""
    if inversion.truth is not None:
        truth = inversion.truth if body is None else inversion.arrays["truth"] == body + 1
        label = tr("True body", "Истинное тело")
        halo = [withStroke(linewidth=1.6, foreground="white", alpha=0.7)]  # to show on dark cells
        outline_cells(axes, plane, view(truth), lw=0.9, path_effects=halo, label=label)


def frame_with_holes(axes: Axes, cut: Cut, window: Window, *, proposed: bool = True) -> None:
    """Finish a section with its ground, its boreholes and, if wanted, the holes to drill."""
    cut.frame(axes, window)
    plan = cut.holes("drilling")
    draw_holes_in_section(axes, cut.holes("boreholes"), plan if proposed else plan[:0])


def probability_label() -> str:
    return tr("Probability", "Вероятность")


def _marked(name: str, inversion: Inversion) -> str:
    return name if inversion.enumerated else name + tr(" (estimate)", " (оценка)")
