"""How a map stretches and turns the ground under a survey."""

from dataclasses import dataclass, field

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.georeferencing.projection import are_degrees, crs_title, unproject
from gravexp.formats.survey import Placement

_NEGLIGIBLE = 0.002
"""A scale so near to 1 is left alone; that of UTM and of most national grids is."""
_NEGLIGIBLE_IF_FITTED = 0.01
_TOLERABLE = 0.02
"""The error in lengths that may remain in a survey's frame without a warning."""
_STEP = 10.0
_OTHER_UNITS = {"km": 1e-3, "ft": 1 / 0.3048}


@dataclass
class Distortion:
    placement: Placement
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def of_projection(points: Floats, crs: str) -> Distortion:
    """At some rows of easting and northing in a known system."""
    middle = _middle(points)
    jacobian = _jacobian(middle, crs)
    if not (np.isfinite(jacobian).all() and abs(np.linalg.det(jacobian)) > 1e-6):
        raise InputError(f"data.crs: {crs_title(crs)} does not reach these stations.")
    if np.linalg.det(jacobian) < 0:
        raise InputError(
            f"data.crs: the axes of {crs_title(crs)} mirror the ground. Give the stations' "
            "longitude and latitude, or their coordinates in another projection."
        )
    metres = np.linalg.norm(jacobian, axis=0)
    # Where the axes are not square on the ground, areas are kept, and so masses.
    scale = 1 / metres / np.sqrt(np.linalg.det(jacobian) / metres.prod())
    north = np.linalg.solve(jacobian, [0, 1]) / scale
    found = _scaled(crs, middle, scale, float(np.degrees(np.arctan2(*north))), _NEGLIGIBLE)
    corners = np.percentile(points, [2, 98], axis=0)
    stretches = [_jacobian(place, crs) * found.placement.scale for place in (middle, *corners)]
    lengths = np.linalg.svd([each for each in stretches if np.isfinite(each).all()])[1]
    if (error := np.abs(lengths - 1).max()) > _TOLERABLE:
        found.warnings.append(
            f"{crs_title(crs)} distorts this survey unevenly: lengths remain wrong by up to "
            f"{error:.0%}. Give longitude and latitude without data.crs, or cut out a smaller "
            "part with data.window."
        )
    return found


def from_degrees(points: Floats, degrees: Floats, is_unit_stated: bool) -> Distortion:
    """At rows of easting and northing in an unknown system, by their longitude and latitude."""
    known = np.isfinite(degrees).all(axis=1)
    points, degrees = points[known], degrees[known]
    if len(points) < 4 or not are_degrees(*degrees.T):
        return Distortion(Placement())
    on_map, on_ground = points @ [1, 1j], _offsets(degrees[len(degrees) // 2], degrees) @ [1, 1j]
    (factor, misfit), (_, mirrored) = (
        _similarity(on_map, z) for z in (on_ground, on_ground.conj())
    )
    if mirrored < 0.02 and misfit > 0.2:
        warning = (
            "x and y are a mirror image of the file's longitude and latitude. Either x is the "
            "northing, which data.x and data.y can say, or the degrees lack their sign."
        )
        return Distortion(Placement(), warnings=[warning])
    if misfit > 0.02:
        return Distortion(Placement())
    for unit, scale in _OTHER_UNITS.items():
        if abs(abs(factor) / scale - 1) < 0.02 and not is_unit_stated:
            doubt = (
                f"By the file's longitude and latitude, x and y are in {unit}. Set "
                f"data.length_unit={unit}, or data.length_unit=m to confirm metres."
            )
            return Distortion(Placement(), doubts=[doubt])
    north = -float(np.angle(factor, deg=True))
    return _scaled(None, _middle(points), np.full(2, abs(factor)), north, _NEGLIGIBLE_IF_FITTED)


def _scaled(
    crs: str | None, middle: Floats, scale: Floats, north: float, negligible: float
) -> Distortion:
    north = round(north, 3) + 0.0
    if np.abs(scale - 1).max() <= negligible:
        return Distortion(Placement(crs, true_north=north))
    (x, y), (along_x, along_y) = middle.tolist(), scale.round(6).tolist()
    note = (
        f"A metre on the ground is {np.sqrt(scale.prod()):.4g} m on this map. Positions are the "
        "map's, whereas sizes, depths and masses are true."
    )
    placement = Placement(crs, scale=(along_x, along_y), anchor=(x, y), true_north=north)
    return Distortion(placement, [note])


def _middle(points: Floats) -> Floats:
    """A round point near the middle, which a stray station does not move."""
    low, high = np.percentile(points, [10, 90], axis=0)
    step = 10 ** np.floor(np.log10(max((high - low).max(), 10)) - 1)
    return np.round((low + high) / 2 / step) * step


def _jacobian(place: Floats, crs: str) -> Floats:
    """The metres east and north (rows) that a unit of the map's x and y (columns) covers."""
    degrees = unproject(place + _STEP * np.array([[0, 0], [1, 0], [0, 1]]), crs)
    return _offsets(degrees[0], degrees[1:]).T / _STEP


def _offsets(centre: Floats, degrees: Floats) -> Floats:
    """Rows of metres east and north of a centre, along geodesics."""
    from pyproj import Geod

    start = np.broadcast_to(centre, degrees.shape)
    azimuth, _, distance = Geod(ellps="WGS84").inv(*start.T, *degrees.T)
    return distance[:, None] * np.column_stack([f(np.radians(azimuth)) for f in (np.sin, np.cos)])


def _similarity(target: Floats, source: Floats) -> tuple[complex, float]:
    """The factor that best takes complex points to others, and the share left unfitted."""
    target, source = target - target.mean(), source - source.mean()
    if not (np.abs(source).max() > 1e-3 and np.abs(target).max() > 1e-9):
        return 1, 1.0
    factor = np.vdot(source, target) / np.vdot(source, source)
    return complex(factor), float(np.linalg.norm(target - factor * source) / np.linalg.norm(target))
