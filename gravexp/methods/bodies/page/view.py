"""A 3D view that the reader can turn and slice. `view.js` draws it, with plotly.js."""

import base64
import json
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from gravexp.arrays import Floats
from gravexp.methods.bodies.page.cuts import extent_of
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.layers import probability_label
from gravexp.physics.shapes import in_box
from gravexp.report.draw.holes import logged_label, proposed_label
from gravexp.report.draw.window import map_axis_names
from gravexp.report.figures import EARTH, GREEN, GREY, INK, PROBABILITY, VERMILION
from gravexp.report.language import tr, unit, with_unit
from gravexp.report.page import View

_FAINTEST = 0.02
_MARGIN = 0.5
_MOST_STATIONS = 3000


def turnable_view(inversion: Inversion) -> View:
    """The cells that are a body with some probability or more, with the ground and the holes."""
    peak = float(inversion.arrays["localization"].max())
    template = jinja2.Template(_own("view.html"), autoescape=True, undefined=jinja2.StrictUndefined)
    markup = template.render(
        scene=json.dumps(_scene(inversion)),
        threshold=50 if peak > 0.6 else max(int(50 * peak), 1),
        axes=_axis_names(),
        tr=tr,
    )
    caption = tr(
        "The cells that belong to a body with at least the chosen probability, at true scale. Drag "
        "to turn it, and click a name in the legend to hide that item. A slice shows the "
        "probability inside.",
        "Ячейки, принадлежащие телу с вероятностью не ниже выбранной, без искажения масштаба. "
        "Вид вращается мышью; щелчок по легенде скрывает элемент. Срез показывает вероятность "
        "внутри тела.",
    )
    return View("bodies", caption, markup, [_plotly(), _own("view.js")])


def _scene(inversion: Inversion) -> dict[str, Any]:
    """Places count from the lowest corner of what is shown: WebGL has too few digits for a map."""
    grid, chances = inversion.grid, inversion.arrays["localization"]
    shown = chances >= min(_FAINTEST, chances.max())
    box = np.array([extent_of(grid, shown, axis, _MARGIN if axis < 2 else 0) for axis in range(3)])
    walls = np.rint((box.T - grid.origin) / grid.spacing).astype(int)
    window, corner = tuple(map(slice, *walls)), box[:, 0]
    percents = np.floor(100 * chances.reshape(grid.shape)[window] + 1e-6).astype(np.uint8)
    ground = inversion.arrays["ground"].reshape(grid.shape[:2])[window[:2]]
    stations = np.unique(inversion.arrays["stations"], axis=0)
    stations = stations[in_box(stations[:, :2], box[:2])]
    stations = stations[:: len(stations) // _MOST_STATIONS + 1]
    holes = _holes(inversion, corner)
    ends = [np.array(each["ends"], dtype=float) + corner for each in holes]
    everything = np.vstack([box.T, [*corner[:2], ground.max()], stations, *ends])
    limits = np.column_stack([np.nanmin(everything, axis=0), np.nanmax(everything, axis=0)])
    return {
        "corner": corner.tolist(),
        "spacing": grid.spacing,
        "shape": percents.shape,
        "percents": base64.b64encode(percents.tobytes()).decode(),
        "colours": [[at, to_hex(PROBABILITY(at))] for at in np.linspace(0, 1, 6)],
        "probability": with_unit(probability_label(), "%"),
        "metre": unit("m"),
        "axes": [_axis(*each) for each in zip(_axis_names(), limits, corner, strict=True)],
        "ground": _item(tr("Ground", "Рельеф"), EARTH, heights=_short(ground.T - corner[2])),
        "stations": _item(tr("Stations", "Пункты"), INK, places=_short(stations - corner)),
        "holes": holes,
    }


def _holes(inversion: Inversion, corner: Floats) -> list[dict[str, Any]]:
    plan, logs = inversion.holes("drilling"), inversion.holes("boreholes")
    kinds = [(proposed_label(), VERMILION, plan, "rank", ["x", "y", "collar"])]
    for hit, rows in logs.groupby("hit") if len(logs) else ():
        upper = ["top_x", "top_y", "top"]
        kinds.append((logged_label(hit), GREEN if hit else GREY, rows, "name", upper))
    return [
        _item(name, colour, ends=_ends(rows, upper, corner), names=[*map(str, rows[key])])
        | {"numbered": key == "rank"}
        for name, colour, rows, key, upper in kinds
        if len(rows)
    ]


def _ends(rows: pd.DataFrame, upper: list[str], corner: Floats) -> list[Any]:
    """The upper and then the lower end of each row."""
    ends = rows[[*upper, "bottom_x", "bottom_y", "bottom"]].to_numpy(float)
    return _short(ends.reshape(-1, 3) - corner)


def _axis(name: str, limits: Floats, corner: float) -> dict[str, Any]:
    low, high = limits + 0.02 * np.ptp(limits) * np.array([-1, 1])
    ticks = np.array(MaxNLocator(4).tick_values(low, high))
    return {
        "title": {"text": with_unit(name, "m")},
        "range": [low - corner, high - corner],
        "tickvals": (ticks - corner).tolist(),
        "ticktext": [f"{tick:.10g}" for tick in ticks],
    }


def _axis_names() -> tuple[str, ...]:
    return (*map_axis_names(), tr("Elevation", "Высота"))


def _item(name: str, colour: str, **data: Any) -> dict[str, Any]:
    return {"name": name, "colour": to_hex(colour), **data}


def _short(values: Floats) -> list[Any]:
    return np.round(values, 2).tolist()


def _own(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _plotly() -> str:
    """The script that the plotly package ships. Importing the package would only take time."""
    spec = find_spec("plotly")
    assert spec is not None
    assert spec.origin is not None
    return (Path(spec.origin).parent / "package_data/plotly.min.js").read_text(encoding="utf-8")
