"""The look of every figure: journal widths, small type and colour-blind-safe colours."""

from collections.abc import Iterable, Sequence
from string import ascii_lowercase
from typing import Any

from cycler import cycler
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from gravexp.report.language import tr
from gravexp.report.style import Style, current_style

# Okabe and Ito's palette, less its yellow, which is faint on paper.
BLUE, VERMILION, GREEN = "#0072b2", "#d55e00", "#009e73"
ORANGE, PURPLE, SKY = "#e69f00", "#cc79a7", "#56b4e9"
INK, GREY, PALE, EARTH = "#1a1a1a", "#767676", "#d9d9d9", "#8a6d3b"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

PROBABILITY = LinearSegmentedColormap.from_list(
    "probability", ["#ffffff", "#d6ebe6", "#93cfd0", "#4ba3c7", "#2a6fb0", "#1b3f8b"]
)
"""From white, so that empty rock is bare paper; it darkens steadily, so it prints in grey."""
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"

RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # ships with matplotlib, and has Cyrillic
    "font.size": 7.5,
    "text.parse_math": False,  # a user's label may hold dollar signs
    "figure.constrained_layout.w_pad": 0.06,
    "figure.constrained_layout.hspace": 0.0,
    "text.color": INK,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.titlesize": 7.5,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.titley": 1.0,  # a fixed place spares a costly search on every draw
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "grid.color": PALE,
    "grid.linewidth": 0.4,
    "lines.linewidth": 1.1,
    "lines.markersize": 3,
    "patch.linewidth": 0.6,
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.6,
    "image.interpolation": "nearest",
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "gravexp",  # the same run gives the same bytes
}


def new_figure(height: float) -> Figure:
    """An empty figure of the report's width, `height` inches tall. Add axes with `subplots`."""
    return Figure(figsize=(current_style().inches, height), layout="compressed")


def new_column_figure(height: float) -> Figure:
    """As `new_figure`, but one journal column wide whatever the report's width."""
    return Figure(figsize=(Style(width="single").inches, height), layout="compressed")


def new_sheet(height: float) -> Figure:
    """As `new_figure`, for panels that `add_panel` places by hand."""
    return Figure(figsize=(current_style().inches, height))


def add_panel(figure: Figure, place: tuple[float, float, float, float], **options: Any) -> Axes:
    """A panel at (left, bottom, width, height) in inches."""
    across, up = figure.get_size_inches()
    left, bottom, width, height = place
    return figure.add_axes((left / across, bottom / up, width / across, height / up), **options)


def new_panels(
    count: int, across: int = 2, aspect: float = 0.7, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each about `aspect` times as tall as it is wide.

    There are `across` to a row at double width, and half as many at single width.
    `shared` takes `sharex` and `sharey`.
    """
    style = current_style()
    columns = min(count, max(across // 2, 1) if style.narrow else across)
    rows = -(-count // columns)
    figure = new_figure(rows * (aspect * (style.inches / columns - 0.45) + 0.4) + 0.3)
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for place in range(count, len(axes)):
        axes[place - columns].tick_params(labelbottom=True)
        axes[place].remove()
    return figure, axes[:count]


def new_stack(aspects: Sequence[float], columns: int = 1) -> tuple[Figure, list[list[Axes]]]:
    """Rows of panels that share x and stay equally wide, such as a field over its section.

    `aspects` is each row's height over its width: `Window.aspect` for one at true scale.
    """
    panel_width = (current_style().inches - 1.1) / columns
    figure = new_figure(sum(aspects) * panel_width + 0.3 * len(aspects) + 0.6)
    rows = figure.subplots(len(aspects), columns, sharex=True, squeeze=False, height_ratios=aspects)
    for row, aspect in zip(rows, aspects, strict=True):
        for panel in row:
            panel.set_box_aspect(aspect)
    return figure, rows.tolist()


def add_colour_bar(image: ScalarMappable, axes: Axes | Sequence[Axes], label: str) -> Colorbar:
    """A slim bar to the right of the panels that share `image`'s colours."""
    if isinstance(axes, Axes):
        # An inset keeps the height of a true-scale panel, and a width in inches.
        panel: Any = axes.transAxes
        inches = axes.figure.dpi_scale_trans + ScaledTranslation(1, 0, panel)
        place = blended_transform_factory(inches, panel)
        slot = axes.inset_axes((0.07, 0, 0.09, 1), transform=place)
        bar = axes.figure.colorbar(image, cax=slot, label=label)
    else:
        bar = axes[0].figure.colorbar(image, ax=list(axes), label=label, pad=0.02, aspect=30)
    if isinstance(image, ContourSet):  # whose own ticks fall on odd levels
        bar.locator = MaxNLocator(6, steps=[1, 2, 5, 10])
    bar.outline.set_linewidth(0.4)
    return bar


def title_panels(axes: Iterable[Axes], titles: Iterable[str]) -> None:
    """Head the panels `(a) title`, `(b) title` and so on."""
    letters = tr(ascii_lowercase, "абвгдежзиклмнопрстуфхцчшщэ")
    for panel, letter, title in zip(axes, letters, titles, strict=False):
        panel.set_title(f"({letter}) {title}")


def set_height(figure: Figure, height: float, lift: float) -> None:
    """Make a figure `height` inches tall; its panels keep their size and rise by `lift` inches."""
    if figure.get_layout_engine():  # which will place them anew
        figure.set_figheight(height)
        return
    places = [panel.bbox.frozen().translated(0, lift * figure.dpi) for panel in figure.axes]
    figure.set_figheight(height)
    for panel, place in zip(figure.axes, places, strict=True):
        panel.set_position(place.transformed(figure.transFigure.inverted()))


def add_legend(figure: Figure, title: str = "") -> None:
    """One legend under the figure, where it hides nothing, with each label of its axes once."""
    entries: dict[str, Artist] = {}
    for panel in figure.axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if not entries:
        return
    entry_inches = 0.42 + 0.058 * max(map(len, entries))
    most = max(int(figure.get_figwidth() / entry_inches), 1)
    rows = -(-len(entries) // most)
    room = 0.16 * (rows + bool(title)) + 0.1
    set_height(figure, figure.get_figheight() + room, lift=room)
    columns = -(-len(entries) // rows)
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, title=title)
