"""Boreholes, drilled and proposed, on sections and maps."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from gravexp.report.draw.tags import Tag, Tags
from gravexp.report.figures import GREEN, GREY, INK, VERMILION
from gravexp.report.language import tr


def draw_holes_in_section(axes: Axes, drilled: pd.DataFrame, proposed: pd.DataFrame) -> None:
    """Both tables have `along`, `collar` and `bottom`.

    `drilled` has a row for each interval, with `name`, `top` and `hit`; `proposed` has `rank`.
    """
    tags: list[Tag] = []
    for hole in drilled.itertuples():
        place = [hole.along, hole.along]
        axes.plot(place, [hole.collar, hole.top], color=INK, linewidth=0.7)
        axes.plot(place, [hole.top, hole.bottom], **_logged(hole.hit), solid_capstyle="butt")
        tags.append(Tag(hole.along, hole.collar, str(hole.name), INK))
    for hole in proposed.itertuples():
        place, span = [hole.along, hole.along], [hole.collar, hole.bottom]
        width = 1.3 if hole.rank == 1 else 0.7
        axes.plot(place, span, color=VERMILION, linewidth=width, label=proposed_label())
        tags.append(Tag(hole.along, hole.collar, str(hole.rank), VERMILION))
    axes.add_artist(Tags(tags))


def draw_holes_on_map(axes: Axes, drilled: pd.DataFrame, proposed: pd.DataFrame) -> None:
    """As `draw_holes_in_section`, for tables with `x` and `y`."""
    tags: list[Tag] = []
    marks: dict[str, Any] = {"linestyle": "none", "markersize": 4, "mew": 0.5, "mec": "white"}
    if not drilled.empty:
        for (name, x, y), hit in drilled.groupby(["name", "x", "y"])["hit"].any().items():
            axes.plot(x, y, marker="s", **(_logged(hit) | marks))
            tags.append(Tag(x, y, str(name), INK))
    for hole in proposed.itertuples():
        axes.plot(hole.x, hole.y, marker="o", color=VERMILION, label=proposed_label(), **marks)
        tags.append(Tag(hole.x, hole.y, str(hole.rank), VERMILION))
    axes.add_artist(Tags(tags))


def _logged(hit: bool) -> dict[str, Any]:
    if hit:
        label = tr("Borehole: hit", "Скважина: тело")
    else:
        label = tr("Borehole: miss", "Скважина: нет тела")
    return {"color": GREEN if hit else GREY, "linewidth": 2.6, "label": label}


def proposed_label() -> str:
    return tr("Proposed hole", "Предлагаемая скважина")
