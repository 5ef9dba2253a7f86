"""Boreholes, drilled and proposed, on sections and maps."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from gravexp.report.draw.tags import Tag, Tags
from gravexp.report.figures import GREEN, GREY, INK, VERMILION
from gravexp.report.language import tr

_MOST_NAMES = 12


def draw_holes_in_section(axes: Axes, drilled: pd.DataFrame, proposed: pd.DataFrame) -> None:
    """Both tables have each collar at `x`, `collar` and each lower end at `bottom_x`, `bottom`.

    `drilled` has a row for each interval, with `name`, `hit` and its upper end at `top_x`, `top`;
    `proposed` has `rank`.
    """
    tags = _draw_drilled(axes, drilled, ("collar", "top", "bottom"))
    for hole in proposed.itertuples():
        place, span = [hole.x, hole.bottom_x], [hole.collar, hole.bottom]
        width = 1.3 if hole.rank == 1 else 0.7
        axes.plot(place, span, color=VERMILION, linewidth=width, label=proposed_label())
        tags.append(Tag(hole.x, hole.collar, str(hole.rank), VERMILION))
    axes.add_artist(Tags(tags))


def draw_holes_on_map(axes: Axes, drilled: pd.DataFrame, proposed: pd.DataFrame) -> None:
    """As `draw_holes_in_section`, with `y`, `top_y` and `bottom_y` for the elevations."""
    tags = _draw_drilled(axes, drilled, ("y", "top_y", "bottom_y"))
    marks: dict[str, Any] = {"linestyle": "none", "markersize": 4, "mew": 0.5, "mec": "white"}
    if not drilled.empty:
        for (_, x, y), hit in drilled.groupby(["name", "x", "y"])["hit"].any().items():
            axes.plot(x, y, marker="s", **(_logged(hit) | marks))
    for hole in proposed.itertuples():
        axes.plot([hole.x, hole.bottom_x], [hole.y, hole.bottom_y], color=VERMILION, linewidth=0.7)
        axes.plot(hole.x, hole.y, marker="o", color=VERMILION, label=proposed_label(), **marks)
        tags.append(Tag(hole.x, hole.y, str(hole.rank), VERMILION))
    axes.add_artist(Tags(tags))


def _draw_drilled(axes: Axes, drilled: pd.DataFrame, upward: tuple[str, str, str]) -> list[Tag]:
    """`upward` names the columns on the vertical axis: of the collar, and of an interval's ends."""
    if drilled.empty:
        return []
    collar, top, bottom = upward
    tags = []
    for (name, x, up), logs in drilled.groupby(["name", "x", collar], sort=False):
        ends = logs.sort_values("top", ascending=False)[["top_x", top, "bottom_x", bottom]]
        axes.plot(*np.vstack([[x, up], ends.to_numpy().reshape(-1, 2)]).T, color=INK, linewidth=0.7)
        tags.append(Tag(x, up, str(name), INK))
    for hit, logs in drilled.groupby("hit"):
        parts = logs.assign(gap=np.nan)
        across, up = (
            parts[[*keys, "gap"]].to_numpy().ravel()
            for keys in (("top_x", "bottom_x"), (top, bottom))
        )
        axes.plot(across, up, **_logged(hit), solid_capstyle="butt")
    return tags if len(tags) <= _MOST_NAMES else []


def _logged(hit: bool) -> dict[str, Any]:
    return {"color": GREEN if hit else GREY, "linewidth": 2.6, "label": logged_label(hit)}


def logged_label(hit: bool) -> str:
    if hit:
        return tr("Borehole: hit", "Скважина: тело")
    return tr("Borehole: miss", "Скважина: нет тела")


def proposed_label() -> str:
    return tr("Proposed hole", "Предлагаемая скважина")
