"""Boreholes, drilled and proposed, on sections and maps."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from gravexp.report.figures import GREEN, GREY, INK, VERMILION
from gravexp.report.language import tr

Tag = tuple[float, float, str, str]
"""x, y, text and colour."""
_TAG_POINTS = 6.5
_LONGEST_TAG = 16
_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def draw_holes_in_section(axes: Axes, drilled: pd.DataFrame, proposed: pd.DataFrame) -> None:
    """Both tables have `along`, `collar` and `bottom`. Call it once the panel is framed.

    `drilled` has a row for each interval, with `name`, `top` and `hit`; `proposed` has `rank`.
    """
    tags: list[Tag] = []
    for hole in drilled.itertuples():
        place = [hole.along, hole.along]
        axes.plot(place, [hole.collar, hole.top], color=INK, linewidth=0.7)
        axes.plot(place, [hole.top, hole.bottom], **_logged(hole.hit), solid_capstyle="butt")
        tags.append((hole.along, hole.collar, str(hole.name), INK))
    for hole in proposed.itertuples():
        place, span = [hole.along, hole.along], [hole.collar, hole.bottom]
        width = 1.3 if hole.rank == 1 else 0.7
        axes.plot(place, span, color=VERMILION, linewidth=width, label=proposed_label())
        tags.append((hole.along, hole.collar, str(hole.rank), VERMILION))
    tag_points(axes, dict.fromkeys(tags))


def draw_holes_on_map(axes: Axes, drilled: pd.DataFrame, proposed: pd.DataFrame) -> None:
    """As `draw_holes_in_section`, for tables with `x` and `y`."""
    tags: list[Tag] = []
    marks: dict[str, Any] = {"linestyle": "none", "markersize": 4, "mew": 0.5, "mec": "white"}
    if not drilled.empty:
        for (name, x, y), hit in drilled.groupby(["name", "x", "y"])["hit"].any().items():
            axes.plot(x, y, marker="s", **(_logged(hit) | marks))
            tags.append((x, y, str(name), INK))
    for hole in proposed.itertuples():
        axes.plot(hole.x, hole.y, marker="o", color=VERMILION, label=proposed_label(), **marks)
        tags.append((hole.x, hole.y, str(hole.rank), VERMILION))
    tag_points(axes, tags)


def tag_points(axes: Axes, tags: Iterable[Tag]) -> None:
    """Write each text beside its point, at the nearest place in the panel that is still free."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    # The panel is not laid out yet, so this is a cautious guess at its size.
    points_per_metre = 0.9 * axes.bbox.width * 72 / axes.figure.dpi / (right - left)
    panel = Bbox.from_bounds(0, 0, *(points_per_metre * np.array([right - left, top - bottom])))
    shown = [tag for tag in tags if left <= tag[0] <= right and bottom <= tag[1] <= top]
    anchors = [points_per_metre * np.array([x - left, y - bottom]) for x, y, _, _ in shown]
    taken = [Bbox([anchor - 1.5, anchor + 1.5]) for anchor in anchors]
    for (x, y, text, colour), anchor in zip(shown, anchors, strict=True):
        short = text if len(text) <= _LONGEST_TAG else f"{text[: _LONGEST_TAG - 1]}…"
        half = _TAG_POINTS * np.array([0.33 * len(short) + 0.2, 0.68])
        offsets = [way * (half + gap) for gap in (3.5, 12, 21) for way in _DIRECTIONS]
        places = [Bbox([anchor + offset - half, anchor + offset + half]) for offset in offsets]
        free = [_is_free(place, panel, taken) for place in places]
        if any(free):
            taken.append(places[free.index(True)])
            _write_tag(axes, (x, y, short, colour), offsets[free.index(True)])


def _is_free(place: Bbox, panel: Bbox, taken: list[Bbox]) -> bool:
    inside = panel.contains(*place.min) and panel.contains(*place.max)
    return inside and not any(place.overlaps(other) for other in taken)


def _write_tag(axes: Axes, tag: Tag, offset: Any) -> None:
    x, y, text, colour = tag
    axes.annotate(
        text,
        (x, y),
        tuple(offset),
        textcoords="offset points",
        ha="center",
        va="center",
        color=colour,
        fontsize=_TAG_POINTS,
        bbox={"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0, "alpha": 0.85},
        arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.4, "shrinkA": 0},
    ).set_in_layout(False)


def _logged(hit: bool) -> dict[str, Any]:
    if hit:
        label = tr("Borehole: hit", "Скважина: тело")
    else:
        label = tr("Borehole: miss", "Скважина: нет тела")
    return {"color": GREEN if hit else GREY, "linewidth": 2.6, "label": label}


def proposed_label() -> str:
    return tr("Proposed hole", "Предлагаемая скважина")
