"""Running a trial in true metres, while its user speaks in the coordinates of a map.

A method needs to know nothing of this, if it keeps to these names for places:

- in settings, `x`, `y`, `polygon`, `centre` and `centres`, with `crs` for another system;
- in arrays, `stations`, `*_points`, `grid`, `plan`, `*_grid`, `*_prisms`, `*_x` and `*_y`;
- in tables, the columns `x`, `y`, `*_x` and `*_y`, and rows whose `quantity` has such a name;
- in notes, errors and the texts of tables, `x = 120 m` and `x=[0,500]`.
"""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import BaseModel

from gravexp.errors import InputError
from gravexp.experiment.inputs import load_mesh, load_observed, load_reading
from gravexp.experiment.method import Trial
from gravexp.experiment.settings.data import DataSettings
from gravexp.experiment.settings.places import settings_in_frame
from gravexp.formats.survey import Placement, Survey
from gravexp.formats.ubc import Mesh, write_mesh
from gravexp.store.records import Row, TrialResult

T = TypeVar("T")

_POSITION = re.compile(r"(?:(?!width|size|length|radius|scale)\w+_)?([xy])")
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_PLACE_IN_TEXT = re.compile(rf"(?<!data\.)\b([xy])(?: = {_NUMBER} m\b|=\[{_NUMBER},{_NUMBER}\])")
_INTERVAL = ("low", "median", "high", "truth")


class _Stretch(NamedTuple):
    """Positions along x and y, scaled about an anchor."""

    anchor: tuple[float, float]
    scale: tuple[float, float]

    def along(self, axis: str, values: Any) -> Any:
        anchor, scale = self.anchor["xy".index(axis)], self.scale["xy".index(axis)]
        return None if values is None else anchor + (values - anchor) * scale

    @property
    def undone(self) -> "_Stretch":
        return _Stretch(self.anchor, (1 / self.scale[0], 1 / self.scale[1]))


def in_true_metres(step: Callable[[Trial[Any]], T], trial: Trial[Any]) -> T:
    """Take a step of a method with the trial's places in the frame of its survey.

    The places in its result, or in its `InputError`, are put back on the user's map.
    """
    survey = _first_survey(trial)
    trial = replace(trial, settings=settings_in_frame(trial.settings, survey))
    if survey is None or survey.placement.anchor is None:
        return step(trial)
    stretch = _Stretch(survey.placement.anchor, survey.placement.scale)
    try:
        result = step(replace(trial, files=_with_mesh_moved(trial, stretch.undone)))
    except InputError as error:
        raise InputError(_moved_text(str(error), stretch)) from error
    return _moved_result(result, stretch) if isinstance(result, TrialResult) else result  # type: ignore[return-value]


def back_in_true_metres(result: TrialResult) -> TrialResult:
    """A stored result as its method made it, so that its fields can be computed again."""
    row: dict[str, Any] = next(iter(result.tables.get("placement", [])), {})
    if row.get("anchor_x") is None:
        return result
    stretch = _Stretch((row["anchor_x"], row["anchor_y"]), Placement.from_row(row).scale)
    moved = _moved_result(result, stretch.undone)
    return replace(moved, tables=moved.tables | {"placement": [row | {"in_true_metres": True}]})


def _first_survey(trial: Trial[Any]) -> Survey | None:
    """The survey whose frame the method will work in, read as the method will read it."""
    source = next(_sources(trial.settings), None)
    if source is None:
        return None
    if getattr(getattr(trial.settings, "reduce", None), "is_wanted", False):
        observed = load_observed(source, trial.files)
        return observed.with_anomaly(observed.survey.values)
    unit = next(iter(getattr(trial.settings, "units", [])), "mGal")
    return load_reading(source, trial.files, unit).survey


def _sources(settings: BaseModel) -> Iterator[DataSettings]:
    for key, group in vars(settings).items():
        if key == "data" and isinstance(group, DataSettings) and group.file:
            yield group
    for group in vars(settings).values():
        if isinstance(group, BaseModel):
            yield from _sources(group)


def _with_mesh_moved(trial: Trial[Any], stretch: _Stretch) -> Mapping[str, bytes]:
    path = getattr(getattr(trial.settings, "grid", None), "mesh", None)
    if path is None:
        return trial.files
    x, y, z = load_mesh(path, trial.files).edges
    stream = io.BytesIO()
    write_mesh(stream, Mesh((stretch.along("x", x), stretch.along("y", y), z)))
    return {**trial.files, path: stream.getvalue()}


def _moved_result(result: TrialResult, stretch: _Stretch) -> TrialResult:
    return replace(
        result,
        arrays={name: _moved_array(name, each, stretch) for name, each in result.arrays.items()},
        tables={
            name: rows if name == "placement" else [_moved_row(row, stretch) for row in rows]
            for name, rows in result.tables.items()
        },
        notes=[replace(note, text=_moved_text(note.text, stretch)) for note in result.notes],
    )


def _moved_array(name: str, array: Any, stretch: _Stretch) -> Any:
    if position := _POSITION.fullmatch(name):
        return stretch.along(position[1], array)
    kind = name.rpartition("_")[2]
    if kind not in ("stations", "points", "prisms", "grid", "plan") or np.ndim(array) != 2:
        return array
    moved = np.array(array, float)
    if kind in ("grid", "plan"):
        moved[0, :2] = [stretch.along(axis, moved[0, number]) for number, axis in enumerate("xy")]
        moved[1, :2] *= stretch.scale
    else:
        for number, axis in enumerate("xxyy" if kind == "prisms" else "xy"):
            moved[:, number] = stretch.along(axis, moved[:, number])
    return moved


def _moved_row(row: Row, stretch: _Stretch) -> Row:
    axes = {key: found[1] for key in row if (found := _POSITION.fullmatch(key))}
    if found := _POSITION.fullmatch(str(row.get("quantity"))):
        axes |= {key: found[1] for key in _INTERVAL if key in row}
    texts = {key: _moved_text(cell, stretch) for key, cell in row.items() if isinstance(cell, str)}
    return row | texts | {key: stretch.along(axis, row[key]) for key, axis in axes.items()}


def _moved_text(text: str, stretch: _Stretch) -> str:
    def moved(place: re.Match[str]) -> str:
        def number(found: re.Match[str]) -> str:
            return f"{round(stretch.along(place[1], float(found[0])), 2):.12g}"

        return re.sub(_NUMBER, number, place[0])

    return _PLACE_IN_TEXT.sub(moved, text)
