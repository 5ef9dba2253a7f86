"""Which columns hold the height of the sensor, that of the ground, and the clearance between."""

from collections.abc import Set
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.meaning.labels import Kind, mentions
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.units import absolute_gravity_unit
from gravexp.formats.meaning.unlabelled_columns import HIGHEST_GROUND, is_counter
from gravexp.formats.meaning.vocabulary import AIRBORNE, ELLIPSOIDAL, NO_HEIGHT
from gravexp.formats.table import Column, listing

HEIGHT_KEYS = ("z", "ground", "altimeter")
_LOWEST_GROUND = -450.0
_LARGEST_UNDULATION = 110.0
"""Metres between the geoid and the ellipsoid."""
_LEAST_RELIEF, _LOWEST_FLIGHT = 2.0, 10.0
_LARGEST_CORRECTION = 100.0
"""mGal: a column `terrain` of smaller numbers may be no height at all."""
_GRAVITY_PER_METRE = (-0.35, -0.15)
"""mGal: how gravity falls with a station's height, from free air to dense rock."""


@dataclass
class Heights:
    """The roles z, ground and altimeter that were found, and what to say of them."""

    roles: dict[str, Column] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def height_roles(spare: list[Column], given: dict[str, Column], open_keys: Set[str]) -> Heights:
    """Give the open ones of the roles of height to spare columns of numbers.

    A column that may be a height is used, or asked about by an `InputError`.
    """
    if "z" not in open_keys and "z" not in given:
        return Heights()
    found = Heights({key: given[key] for key in HEIGHT_KEYS if key in given})
    for key, kind in (("ground", Kind.GROUND), ("altimeter", Kind.CLEARANCE)):
        if key in open_keys and (columns := _of_kind(spare, kind)):
            found.roles[key] = columns[0]
            if columns[1:]:
                found.notes.append(
                    f"The {key} was taken from {columns[0].title}, not from column "
                    f"{listing(columns[1:])}; data.{key} chooses another."
                )
    if "z" in open_keys and not {"ground", "altimeter"} <= given.keys():
        _find_elevation(found, spare, given, open_keys)
    if "ground" in open_keys and _is_on_land(found.roles, given.get("value")):
        del found.roles["ground"]
    if found.roles.keys() == {"ground"} and found.roles["ground"].meaning.kind is Kind.GROUND:
        found.roles = {"z": found.roles["ground"]}
    return found


def _of_kind(columns: list[Column], kind: Kind) -> list[Column]:
    return [column for column in columns if column.meaning.kind is kind and len(column.genuine)]


def _metres(column: Column) -> Floats:
    values, unit = np.where(find_dummies(column.values), np.nan, column.values), column.meaning.unit
    return unit.to_base(values) if unit and unit.base == "m" else values


def _gap(upper: Floats, lower: Floats) -> tuple[float, float]:
    """The usual difference of two heights, and how much it varies; NaN if they share no row."""
    gaps = (upper - lower)[np.isfinite(upper - lower)]
    low, middle, high = np.percentile(gaps, [10, 50, 90]) if len(gaps) else [np.nan] * 3
    return float(middle), float(high - low)


def _find_elevation(
    found: Heights, spare: list[Column], given: dict[str, Column], open_keys: Set[str]
) -> None:
    elevations = _distinct(_of_kind(spare, Kind.ELEVATION), found)
    if len(elevations) > 1:
        elevations = _less_the_ground(elevations, found)
    if len(elevations) > 1:
        raise InputError(
            f"several columns may hold the elevations: {listing(elevations)}. Choose the sensor's "
            "with data.z=NAME or NUMBER; data.ground and data.altimeter name the others."
        )
    if elevations:
        found.roles["z"] = elevations[0]
        _check_against_the_others(found, open_keys - given.keys())
    elif "ground" in found.roles:
        if "altimeter" in found.roles and "altimeter" in open_keys:
            _check_altimeter(found)
    elif depths := _of_kind(spare, Kind.DEPTH):
        if depths[1:]:
            raise InputError(f"several columns hold depths: {listing(depths)}. Set data.z.")
        found.roles["z"] = depths[0]
    elif "ground" in open_keys and (floors := _of_kind(spare, Kind.SEA_FLOOR)):
        found.roles["ground"] = floors[0]
        found.warnings.append(
            f"The stations were put at sea level, over the floor in {floors[0].title}. If they "
            f"stood on it, set data.z={floors[0].number}; data.ground={floors[0].number} confirms "
            "the reading."
        )
    else:
        _find_unlabelled(found, spare, given)


def _distinct(elevations: list[Column], found: Heights) -> list[Column]:
    """Leave out a height that repeats another in a second unit, or above the ellipsoid."""
    kept: list[Column] = []
    ground = [found.roles["ground"]] if found.roles.keys() == {"ground"} else []
    for column in sorted(elevations, key=lambda column: mentions(column.label, ELLIPSOIDAL)):
        is_ellipsoidal = mentions(column.label, ELLIPSOIDAL)
        reach = _LARGEST_UNDULATION if is_ellipsoidal else 0.2
        for other in kept + ground * is_ellipsoidal:
            gap, variation = _gap(_metres(column), _metres(other))
            if abs(gap) <= reach and variation <= 0.4 + is_ellipsoidal * _LEAST_RELIEF:
                found.notes.append(
                    f"Heights were taken from {other.title}, not from {column.title}; data.z "
                    "chooses another."
                )
                break
        else:
            kept.append(column)
    return kept


def _less_the_ground(elevations: list[Column], found: Heights) -> list[Column]:
    """Of two heights that differ by the altimeter's reading, the lower is the ground."""
    if "altimeter" in found.roles and "ground" not in found.roles:
        clearance = _metres(found.roles["altimeter"])
        for upper, lower in permutations(elevations, 2):
            gap, variation = _gap(_metres(upper) - clearance, _metres(lower))
            if max(abs(gap), variation) < 0.1 * np.nanmedian(clearance):
                found.roles["ground"] = lower
                return [column for column in elevations if column is not lower]
    return elevations


def _check_against_the_others(found: Heights, open_keys: Set[str]) -> None:
    """A plain `height` may count from the ground, and a plain `elevation` may be the ground's."""
    roles, column = found.roles, found.roles["z"]
    confirm = f"data.z={column.number} confirms the reading"
    if "ground" in roles and "altimeter" not in roles and "altimeter" in open_keys:
        heights, ground = _metres(column), _metres(roles["ground"])
        gap, variation = _gap(heights, ground)
        follows_ground = variation < _gap(heights, np.zeros(1))[1]
        if gap < -_LOWEST_FLIGHT and not follows_ground and np.nanmin(heights) >= 0:
            roles["altimeter"] = roles.pop("z")
            found.warnings.append(
                f"As elevations, {column.title} would lie {-gap:.0f} m below the ground, so it "
                f"was taken as the height above it. If that is wrong, set data.z={column.number}; "
                f"data.altimeter={column.number} confirms the reading."
            )
    elif roles.keys() == {"z", "altimeter"} and not mentions(column.label, f"{AIRBORNE}|z"):
        found.warnings.append(
            f"Beside an altimeter, {column.title} was taken as the sensor's elevation. If it is "
            f"the ground's, set data.ground={column.number}; {confirm}."
        )


def _check_altimeter(found: Heights) -> None:
    """A barometric altimeter gives the elevation, which rises and falls with the ground."""
    column = found.roles["altimeter"]
    gap, variation = _gap(_metres(column), _metres(found.roles["ground"]))
    if gap > 0 and 2 * variation < _gap(_metres(column), np.zeros(1))[1]:
        found.roles["z"] = found.roles.pop("altimeter")
        found.warnings.append(
            f"As {column.title} follows the ground, it was taken as the sensor's elevation. If it "
            f"is the clearance, set data.altimeter={column.number}; data.z={column.number} "
            "confirms the reading."
        )


def _is_on_land(roles: dict[str, Column], value: Column | None) -> bool:
    """Whether a terrain model differs from the stations only by its errors and its datum."""
    if roles.keys() != {"z", "ground"}:
        return False
    gap, variation = _gap(_metres(roles["z"]), _metres(roles["ground"]))
    is_magnetic = value is not None and value.meaning.kind is Kind.MAGNETIC
    may_be_datum = gap < _LARGEST_UNDULATION and variation < 3 * _LOWEST_FLIGHT
    ground = roles["ground"]
    may_be_correction = (
        ground.meaning.unit is None
        and mentions(ground.label, r"terrain|topo\w*")
        and np.abs(ground.genuine).max() < _LARGEST_CORRECTION
    )
    return not gap > _LOWEST_FLIGHT or ((may_be_datum or may_be_correction) and not is_magnetic)


def _find_unlabelled(found: Heights, spare: list[Column], given: dict[str, Column]) -> None:
    candidates = [c for c in _of_kind(spare, Kind.UNKNOWN) if _may_be_height(c, given["value"])]
    if not candidates:
        return
    likely = [c for c in candidates if _lowers_gravity(c, [*spare, given["value"]])] or [
        column for column in candidates if column.meaning.unit
    ]
    if len(likely) != 1:
        first = candidates[0]
        raise InputError(
            f"no label names the heights, and column {listing(candidates)} may hold them "
            f"({first.genuine.min():.6g} to {first.genuine.max():.6g}). If so, set "
            f"data.z={first.number}; if the file has none, set data.z=none."
        )
    found.roles["z"] = likely[0]
    found.warnings.append(
        f"No label names the heights, and {likely[0].title} was taken for them. If the file has "
        f"none, set data.z=none; data.z={likely[0].number} confirms the reading."
    )


def _may_be_height(column: Column, value: Column) -> bool:
    unit, metres = column.meaning.unit, _metres(column)
    low, middle, high = np.nanpercentile(metres, [0, 50, 100])
    if mentions(column.label, NO_HEIGHT):
        return False
    if unit:
        return unit.base == "m" and _LOWEST_GROUND < low < high < HIGHEST_GROUND
    is_code = not (column.genuine % 1).any() and len(np.unique(column.genuine)) <= 5
    in_range = low > _LOWEST_GROUND and high < 2 * HIGHEST_GROUND and middle > 0  # Or in feet.
    return bool(
        in_range
        and high - low >= _LEAST_RELIEF
        and not (is_code or is_counter(column.genuine))
        and not abs(_regression(metres, value.values)[1]) > 0.995  # The anomaly, reduced anew.
    )


def _lowers_gravity(column: Column, others: list[Column]) -> bool:
    for other in others:
        if unit := absolute_gravity_unit(other.numbers if other.is_numeric else np.zeros(1)):
            slope, correlation = _regression(_metres(column), unit.to_base(other.values))
            if _GRAVITY_PER_METRE[0] < slope < _GRAVITY_PER_METRE[1] and correlation < -0.8:
                return True
    return False


def _regression(x: Floats, y: Floats) -> tuple[float, float]:
    """The slope of y on x, and their correlation; zeros if either is constant."""
    known = np.isfinite(x) & np.isfinite(y) & ~find_dummies(y)
    if known.sum() < 4 or not (np.ptp(x[known]) > 1e-9 and np.ptp(y[known]) > 1e-12):
        return 0.0, 0.0
    (xx, xy), (_, yy) = np.cov(x[known], y[known])
    return xy / xx, xy / np.sqrt(xx * yy)
