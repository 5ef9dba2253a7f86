"""Signs that a survey's numbers are not what they were taken for."""

from dataclasses import replace

import numpy as np

from gravexp.formats.georeferencing.coordinates import Coordinates
from gravexp.formats.georeferencing.projection import are_degrees
from gravexp.formats.meaning.anomaly import Anomaly
from gravexp.formats.meaning.labels import Kind, plain
from gravexp.formats.meaning.roles import Wanted
from gravexp.formats.meaning.units import (
    LARGEST_ANOMALY,
    absolute_gravity_unit,
    is_total_field,
    units_mentioned,
)
from gravexp.formats.table import Table

# A slab of contrast 1 g/cm³ gives 0.042 mGal for each metre of its thickness. These are mGal of
# anomaly for each metre of a survey's extent: a slab a quarter as thick as the survey is wide,
# and one thicker than it is wide.
_STEEP, _IMPOSSIBLE = 0.01, 0.05
_SMALLEST_ANOMALY, _FAINTEST = 1e-3, 1e-5
"""In mGal or nT; and in mGal for each metre of a survey's extent."""
_LARGEST_IN_SI = LARGEST_ANOMALY * 1e-5
_NORMAL_GRADIENT = 3086.0
"""Eötvös: how fast gravity falls with height."""
_SMALLEST_SURVEY, _SMALLEST_SPACING = 10.0, 0.4
_LARGEST_KM = 20_000.0


def find_doubts(table: Table, place: Coordinates, anomaly: Anomaly, wanted: Wanted) -> list[str]:
    """The first reason, if there is one, not to invert these numbers."""
    if wanted == "observed":
        # Gravity that is not yet reduced follows the relief, so its size tells nothing of units.
        anomaly = replace(anomaly, values=np.zeros(1), is_assumed=False)
    doubt = (
        _absolute_values(anomaly)
        or _assumed_length_unit(place, anomaly)
        or _assumed_value_unit(place, anomaly)
        or _unit_of_observed_gravity(table, anomaly)
        or _unit_in_titles(place, anomaly, table.preamble)
    )
    return [doubt] if doubt else []


def is_observed(anomaly: Anomaly) -> bool:
    """Whether the values are the whole of gravity."""
    unit = absolute_gravity_unit(anomaly.values) if anomaly.is_gravity else None
    return bool(unit and (anomaly.is_assumed or np.median(anomaly.values) > LARGEST_ANOMALY))


def _absolute_values(anomaly: Anomaly) -> str | None:
    middle = np.median(anomaly.values)
    if anomaly.is_magnetic and is_total_field(anomaly.values):
        what, remedy = "the absolute total field", "Subtract the main field (IGRF) first"
    elif anomaly.tensor and abs(abs(middle) / _NORMAL_GRADIENT - 1) < 0.25:
        what, remedy = "the whole vertical gradient", "Subtract the normal gradient first"
    elif is_observed(anomaly):
        what = "absolute gravity"
        remedy = (
            "Reduce them with `gravexp reduce FILE --to anomaly.csv`, or on the way with "
            "reduce=bouguer"
        )
    else:
        return None
    return (
        f"The values, near {middle:.7g}, are {what} and not an anomaly. {remedy}, or choose "
        "another column with data.value."
    )


def _assumed_length_unit(place: Coordinates, anomaly: Anomaly) -> str | None:
    points, spread = place.horizontal, np.ptp(anomaly.values)
    if place.unit or np.abs(points).max() > _LARGEST_KM or place.extent == 0:
        return None
    is_steep = anomaly.is_gravity and spread > _STEEP * place.extent
    first, last = points[:, 0], points[:, -1]
    may_be_degrees = points.shape[1] == 2 and (are_degrees(first, last) or are_degrees(last, first))
    if not (is_steep or _is_cramped(place)):
        return None
    cause = f"Taken as metres, the stations span only {place.extent:.4g} m"
    look, keys = "km", "data.length_unit=km"
    if may_be_degrees:
        look, keys = "degrees or km", f"data.length_unit=deg (x is longitude) or {keys}"
    keys += ", or data.length_unit=m to confirm metres"
    if is_steep:
        cause += f" for an anomaly of {spread:.4g} mGal"
        keys += ". If the values are not in mGal, set data.value_unit" * anomaly.is_assumed
    return f"{cause}: the coordinates look like {look}. Set {keys}."


def _is_cramped(place: Coordinates) -> bool:
    """Whether the survey is tiny, or has stations almost on top of one another."""
    count, axes = place.horizontal.shape
    spacing = place.extent / count ** (1 / axes)
    return place.extent < _SMALLEST_SURVEY or spacing < _SMALLEST_SPACING


def _assumed_value_unit(place: Coordinates, anomaly: Anomaly) -> str | None:
    spread, largest = np.ptp(anomaly.values), np.abs(anomaly.values).max()
    if not anomaly.is_assumed or spread == 0:
        return None
    if anomaly.is_magnetic:
        in_microtesla = 22 < anomaly.values.min() < 67 and spread < 0.05 * largest
        if spread >= _SMALLEST_ANOMALY and not in_microtesla:
            return None
        return (
            f"An anomaly of {spread:.3g} about {np.median(anomaly.values):.3g} does not look like "
            "nT. Set data.value_unit=T for tesla, or uT, or nT to confirm it."
        )
    if anomaly.tensor:
        too_small = f"A gradient of {spread:.3g} is too small to be in Eotvos. Write its unit, "
        remedy = "such as (1/s2), in the label, or confirm it with data.value_unit=Eotvos."
        return too_small + remedy if spread < _SMALLEST_ANOMALY else None
    if spread > _IMPOSSIBLE * place.extent > 0:
        cause = f"An anomaly of {spread:.4g} mGal across {place.extent:.4g} m is too large for rock"
    elif largest > LARGEST_ANOMALY:
        cause = f"Values up to {largest:.6g} are not an anomaly in mGal, but may be raw readings"
    elif spread < _SMALLEST_ANOMALY or (
        largest < _LARGEST_IN_SI and spread < min(_FAINTEST * place.extent, _LARGEST_IN_SI / 2)
    ):
        cause = f"An anomaly of {spread:.3g} is too small to be in mGal, and looks like m/s²"
    else:
        return None
    return f"{cause}. Set data.value_unit=uGal, um/s2, m/s2 or nT, or mGal to confirm it."


def _unit_of_observed_gravity(table: Table, anomaly: Anomaly) -> str | None:
    """An anomaly is usually in the unit of the observed gravity beside it."""
    if not (anomaly.is_assumed and anomaly.is_gravity):
        return None
    gravity = [c for c in table.columns if c.meaning.kind is Kind.GRAVITY and c.is_numeric]
    units = {unit.name for column in gravity if (unit := absolute_gravity_unit(column.numbers))}
    if "mGal" in units or not (other := min(units & {"um/s2", "uGal"}, default=None)):
        return None
    return (
        f"No label states the anomaly's unit, and the observed gravity beside it is in {other}. "
        f"Set data.value_unit={other}, or data.value_unit=mGal."
    )


def _unit_in_titles(place: Coordinates, anomaly: Anomaly, preamble: str) -> str | None:
    """A title that speaks of µGal or feet casts doubt on a unit that was only assumed."""
    names = {unit.name for unit in units_mentioned(plain(preamble[:20_000]))}
    of_values = {"T", "uT", "pT"} if anomaly.is_magnetic else {"uGal", "um/s2", "m/s2", "nT", "T"}
    for is_assumed, key, assumed, others in (
        (
            anomaly.is_assumed and not anomaly.tensor,
            "data.value_unit",
            anomaly.unit.name,
            of_values,
        ),
        (place.unit is None, "data.length_unit", "m", {"km", "ft"}),
        (place.is_height_unit_assumed, "data.z_unit", "m", {"ft"}),
    ):
        if is_assumed and (other := min(names & others, default=None)):
            return (
                f"No label states the unit, and the lines above the data mention {other}. Set "
                f"{key}={other}, or {key}={assumed}."
            )
    return None
