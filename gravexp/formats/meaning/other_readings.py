"""Signs that columns read in the conventional way were meant in another."""

import re

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.formats.georeferencing.coordinates import Coordinates
from gravexp.formats.meaning.anomaly import Anomaly
from gravexp.formats.meaning.labels import HORIZONTAL, MEASURED, Kind, bare_name
from gravexp.formats.meaning.roles import Roles
from gravexp.formats.meaning.unlabelled_columns import HIGHEST_GROUND, is_counter, is_smooth_curve
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Column, Table

_STRONG_SLOPE = 0.003
"""mGal for each metre of a survey's extent; few anomalies are stronger."""
_HIGH_ANOMALY, _LARGEST_ANOMALY = 100.0, 500.0
_ZONE = 1e6
"""A Gauss-Krüger easting is its zone times this, plus 500 km, give or take 340."""
_LONGEST_NORTHING = 1e7


def swapped_value(
    roles: Roles, rows: Mask, place: Coordinates, anomaly: Anomaly, options: ReadOptions
) -> list[str]:
    """Without labels, the anomaly may stand before the elevation as well as after it."""
    if "z" not in roles or options.z is not None or options.value is not None:
        return []
    first, second = roles["z"], roles["value"]
    if {first.meaning.kind, second.meaning.kind} != {Kind.UNKNOWN}:
        return []
    z, values = first.values[rows], second.values[rows]
    in_mgal = anomaly.unit.name == "mGal"
    if not (in_mgal and _look_swapped(z, values, place.extent)):
        return []
    return [
        f"The values in {second.title} ({_span(values)}) look like elevations, and the elevations "
        f"in {first.title} ({_span(z)}) like an anomaly. If so, set data.value={first.number} "
        f"data.z={second.number}; data.value={second.number} confirms the reading."
    ]


def _look_swapped(z: Floats, values: Floats, extent: float) -> bool:
    relief, spread = np.ptp(z), np.ptp(values)
    may_be_ground = 0.1 * spread < values.min() and values.max() < HIGHEST_GROUND
    may_be_anomaly = 0 < 2 * relief < spread and np.abs(z).max() < _LARGEST_ANOMALY
    # Each of these alone is met in real surveys.
    oddities = [
        spread > _STRONG_SLOPE * extent,
        values.min() > _HIGH_ANOMALY,
        z.min() < 0.25 * relief,
    ]
    return bool(may_be_ground and may_be_anomaly and sum(oddities) >= 2)


def relief_as_y(roles: Roles, place: Coordinates, options: ReadOptions) -> list[str]:
    """In a section, the vertical axis is often called y."""
    settled = (options.y, options.z, options.elevation, options.profile, place.crs)
    if "y" not in roles or "z" in roles or any(each is not None for each in settled):
        return []
    column, (x, y) = roles["y"], place.horizontal.T
    may_be_ground = np.abs(y).max() <= HIGHEST_GROUND and 0 < np.ptp(y) <= 0.5 * np.ptp(x)
    if not (bare_name(column.label) in ("y", "у") and may_be_ground and is_smooth_curve(x, y)):
        return []
    name = column.label if column.label.isalpha() else column.number
    return [
        f"The northings in {column.title} ({_span(y)} m) rise and fall along x like the ground "
        f"under a profile. If they are elevations, set data.z={name}; data.y={name} confirms "
        "the reading."
    ]


def swapped_axes(table: Table, roles: Roles, rows: Mask, options: ReadOptions) -> list[str]:
    """Surveyors who use Gauss-Krüger coordinates call the northing X, and the easting Y."""
    if "y" not in roles or options.x is not None or options.y is not None:
        return []
    first, second = roles["x"], roles["y"]
    if bare_name(first.label) not in ("x", "х") or bare_name(second.label) not in ("y", "у"):
        return []
    unit = options.length_unit or (first.meaning.unit.name if first.meaning.unit else "m")
    x, y = (float(np.median(column.values[rows])) for column in (first, second))
    fits = _ZONE < x < _LONGEST_NORTHING and 0 < y < 61 * _ZONE and abs(y % _ZONE - 5e5) < 3.4e5
    # Below zone 10 the numbers fit either order, and only the language raises the doubt.
    is_russian = any(re.search("[а-я]", column.label.lower()) for column in table.columns)
    if not (unit == "m" and fits and (y > _LONGEST_NORTHING or is_russian)):
        return []
    return [
        f"X (near {x:.0f}) was read as east and Y (near {y:.0f}) as north, but they look like "
        "Gauss-Krüger coordinates, in which X is north. If so, the map is mirrored: set "
        f"data.x={second.number} data.y={first.number}; data.x={first.number} confirms the reading."
    ]


def constant_coordinate(table: Table, roles: Roles, rows: Mask, options: ReadOptions) -> list[str]:
    """A coordinate that never changes marks a straight line, or a label over the wrong column."""
    used = {column.number for column in roles.values()}
    for key in "xy":
        if key not in roles or getattr(options, key) is not None or np.ptp(roles[key].values[rows]):
            continue
        for other in table.columns:
            may_be_it = other.number not in used and other.meaning.kind not in HORIZONTAL
            is_near = abs(other.number - roles[key].number) <= 2 and len(other.genuine) > 3
            if may_be_it and is_near and _may_be_coordinate(other):
                return [
                    f"{key} is the same in every row of {roles[key].title}, so the stations form a "
                    f"line. If {other.title} ({_span(other.genuine)}) is the true {key}, set "
                    f"data.{key}={other.number}; data.{key}={roles[key].number} confirms the "
                    "reading."
                ]
    return []


def _may_be_coordinate(column: Column) -> bool:
    numbers = column.genuine
    is_projected = np.abs(numbers).min() > 10 * HIGHEST_GROUND and (numbers % 1).any()
    is_unexplained = column.meaning.kind is Kind.UNKNOWN or (
        is_projected and column.meaning.kind not in MEASURED
    )
    return bool(is_unexplained and np.ptp(numbers) > 10 and not is_counter(numbers))


def _span(values: Floats) -> str:
    return f"{values.min():.4g} to {values.max():.4g}"
