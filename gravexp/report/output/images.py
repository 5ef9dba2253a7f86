"""Figures as PNG, PDF and SVG."""

import contextlib
import io
import threading
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter, ScalarFormatter
from matplotlib.transforms import Bbox

from gravexp.report.figures import set_height
from gravexp.report.language import localized, number

_MARGIN_INCHES = 0.05
_patching = threading.Lock()
# Without dates, the same run gives the same bytes.
_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}


def render(figure: Figure, formats: Iterable[str]) -> dict[str, bytes]:
    """The content of the figure's file in each format. It is laid out once for them all."""
    with warnings.catch_warnings():
        # A label in a script that the font lacks shows as boxes, which says it already.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        lay_out(figure)
        return {extension: _encode(figure, extension) for extension in formats}


def lay_out(figure: Figure) -> None:
    """Give the ticks their final labels, and fix the panels in their places."""
    FigureCanvasAgg(figure)
    for panel in [part for axes in figure.axes for part in (axes, *axes.child_axes)]:
        for axis in (panel.xaxis, panel.yaxis, getattr(panel, "zaxis", None)):
            if axis is not None:
                _localize_ticks(axis)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
        _trim_height(figure)


def _trim_height(figure: Figure) -> None:
    """Cut away the blank bands that panels of fixed shape leave above and below themselves."""
    if figure.texts or figure.subfigs or not figure.axes:
        return
    content = Bbox.union([box for panel in figure.axes if (box := panel.get_tightbbox())])
    legends = [legend.get_window_extent() for legend in figure.legends]
    if any(legend.y1 > content.y0 for legend in legends):
        return
    floor = max((legend.y1 for legend in legends), default=0.0) / figure.dpi + _MARGIN_INCHES
    height = floor + content.height / figure.dpi + _MARGIN_INCHES
    set_height(figure, height, lift=floor - content.y0 / figure.dpi)


def _encode(figure: Figure, extension: str) -> bytes:
    buffer = io.BytesIO()
    with _bare_fonts() if extension == "pdf" else contextlib.nullcontext():
        figure.savefig(buffer, format=extension, **_OPTIONS[extension])
    return buffer.getvalue()


@contextlib.contextmanager
def _bare_fonts() -> Iterator[None]:
    """Embed fonts without their rules for placing glyphs, since a PDF has placed each already.

    Cutting those rules down to the glyphs in use would take longer than drawing the figure.
    """
    from fontTools import subset

    def load_bare(*arguments: Any, **options: Any) -> Any:
        font = load(*arguments, **options)
        for table in filter(font.__contains__, ("GDEF", "GPOS", "GSUB", "MATH", "kern")):
            del font[table]
        return font

    with _patching:
        load, subset.load_font = subset.load_font, load_bare
        try:
            yield
        finally:
            subset.load_font = load


class _LocalFormatter(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return localized(super().__call__(x, pos))


def _localize_ticks(axis: Axis) -> None:
    """Use the language's decimal mark, and keep mathtext, which is off, out of log axes."""
    formatter = axis.get_major_formatter()
    if type(formatter) is ScalarFormatter:
        axis.set_major_formatter(_LocalFormatter())
    elif isinstance(formatter, LogFormatter):
        plain = FuncFormatter(lambda value, _: number(value))
        low, high = sorted(axis.get_view_interval())
        axis.set_major_formatter(plain)
        axis.set_minor_formatter(plain if high < 10 * low else NullFormatter())
