"""Bringing the places that settings name into the frame of a survey."""

from functools import partial
from typing import Any

import numpy as np
from pydantic import BaseModel

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.georeferencing.frames import located, to_frame
from gravexp.formats.options import ReadOptions
from gravexp.formats.survey import Survey

_POINTS_ON_A_SIDE = 4
_FARTHEST = 10
"""A place in another system that lies so many widths of the survey away from it is a mistake."""
_BESIDE = 0.1
"""As a share of a profile's length: how far from its line a hole may be."""


def settings_in_frame(value: Any, survey: Survey | None, key: str = "") -> Any:
    """A copy of some settings with every place in the survey's true metres, and no `crs` left."""
    if isinstance(value, tuple) and any(isinstance(each, BaseModel) for each in value):
        return tuple(settings_in_frame(each, survey, f"{key}.{i}") for i, each in enumerate(value))
    # The keys of a file name columns, and those of a synthetic survey place no real one.
    if not isinstance(value, BaseModel) or isinstance(value, ReadOptions) or key == "survey":
        return value
    given = dict(value)
    groups = {
        name: settings_in_frame(each, survey, f"{key}.{name}".lstrip("."))
        for name, each in given.items()
        if isinstance(each, BaseModel | tuple)
    }
    changes = {name: group for name, group in groups.items() if group is not given[name]}
    places = {name: given[name] for name in _MOVERS if given.get(name) is not None}
    if places and all(not isinstance(place, str) for place in places.values()):
        try:
            changes |= _moved(places, given.get("crs"), survey)
        except InputError as error:
            advice = str(error).removeprefix("data.crs: ").split(" If the two are swapped")[0]
            raise InputError(f"{key}: {advice}") from None
    return value.model_copy(update=changes) if changes else value


def _moved(places: dict[str, Any], crs: str | None, survey: Survey | None) -> dict[str, Any]:
    if survey is None:
        if crs:
            raise InputError("there is no survey file, so places need no coordinate system.")
        return {}
    is_map, is_point = survey.stations.shape[1] == 3, isinstance(places.get("y"), float)
    if not is_map and is_point and survey.placement.origin is not None:
        [[along, aside]] = _located([(places["x"], places["y"])], survey, crs)
        if abs(aside) > _BESIDE * np.ptp(survey.stations[:, 0]):
            raise InputError(
                f"the survey is a profile, and this place lies {abs(aside):,.0f} m to its side. "
                "Check it, or give only x, the distance along the profile."
            )
        return {"x": along, "y": None} | ({"crs": None} if crs else {})
    if crs:
        if not is_map:
            raise InputError("under a profile, give distances along it, without a system.")
        return _from_another_system(places, crs, survey) | {"crs": None}
    if survey.placement.anchor is None:
        return {}
    return {name: _MOVERS[name](place, survey) for name, place in places.items()}


def _from_another_system(places: dict[str, Any], crs: str, survey: Survey) -> dict[str, Any]:
    moved: dict[str, Any] = {}
    x, y = places.get("x"), places.get("y")
    if (x is None) != (y is None) or (isinstance(x, tuple) and "polygon" in places):
        raise InputError("in another system, give both x and y, or else a polygon.")
    if isinstance(x, float):
        [(moved["x"], moved["y"])] = _located([(x, y)], survey, crs)
    elif x and y:  # A box is turned and bent on the survey's map.
        corners = np.array([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])])
        sides = np.linspace(corners, np.roll(corners, -1, axis=0), _POINTS_ON_A_SIDE, False, axis=1)
        moved = {"x": None, "y": None, "polygon": _located(sides.reshape(-1, 2), survey, crs)}
    for name in places.keys() & {"polygon", "centres"}:
        moved[name] = _located(places[name], survey, crs)
    if centre := places.get("centre"):
        moved["centre"] = (*_located([centre[:2]], survey, crs)[0], *centre[2:])
    return moved


def _located(points: Any, survey: Survey, crs: str | None) -> tuple[tuple[float, ...], ...]:
    if any(len(point) != 2 for point in points):
        raise InputError("the survey is a map, so a place needs x and y.")
    found = located(np.array(points, float), survey.placement, crs)
    stations = np.pad(survey.stations[:, :-1], ((0, 0), (0, 3 - survey.stations.shape[1])))
    away = np.linalg.norm(found - stations.mean(axis=0), axis=1).min()
    if crs and len(found) == 1 and away > _FARTHEST * np.ptp(stations, axis=0).max():
        raise InputError(
            f"the place lies {away / 1000:,.0f} km from the survey. In every system x is the "
            "easting or longitude, and y the northing or latitude."
        )
    return tuple(map(tuple, found.tolist()))


def _along(axis: int, value: Any, survey: Survey) -> Any:
    """A number or a span along one axis."""
    both: Floats = np.repeat(np.reshape(value, (-1, 1)).astype(float), 2, axis=1)
    moved = to_frame(both, survey.placement)[:, axis].tolist()
    return tuple(moved) if isinstance(value, tuple) else moved[0]


def _point(point: tuple[float, ...], survey: Survey) -> tuple[float, ...]:
    return (*(_along(axis, value, survey) for axis, value in enumerate(point[:2])), *point[2:])


def _points(points: Any, survey: Survey) -> tuple[tuple[float, ...], ...]:
    return tuple(_point(point, survey) for point in points)


_MOVERS: dict[str, Any] = {
    "x": partial(_along, 0),
    "y": partial(_along, 1),
    "centre": _point,
    "polygon": _points,
    "centres": _points,
}
