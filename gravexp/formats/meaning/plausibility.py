"""Signs that a survey's numbers are not what they were taken for."""

import numpy as np

from gravexp.formats.georeferencing.coordinates import Coordinates
from gravexp.formats.georeferencing.projection import are_degrees
from gravexp.formats.meaning.anomaly import Anomaly
from gravexp.formats.meaning.labels import plain
from gravexp.formats.meaning.units import is_absolute_gravity, is_total_field, units_mentioned

# A slab of contrast 1 g/cm³ gives 0.042 mGal for each metre of its thickness. These are mGal of
# anomaly for each metre of a survey's extent: a slab a quarter as thick as the survey is wide,
# and one thicker than it is wide.
_STEEP, _IMPOSSIBLE = 0.01, 0.05
_LARGEST_ANOMALY, _SMALLEST_ANOMALY = 1500.0, 1e-3
_SMALLEST_SURVEY, _SMALLEST_SPACING = 10.0, 0.4
_LARGEST_KM = 20_000.0
_SET_VALUE_UNIT = "Set data.value_unit=uGal, um/s2, m/s2 or nT, or mGal to confirm it."


def find_doubts(place: Coordinates, anomaly: Anomaly, preamble: str) -> list[str]:
    """The first reason, if there is one, not to invert these numbers."""
    doubt = (
        _absolute_values(anomaly)
        or _assumed_length_unit(place, anomaly)
        or _assumed_value_unit(place, anomaly)
        or _unit_in_titles(place, anomaly, preamble)
    )
    return [doubt] if doubt else []


def _absolute_values(anomaly: Anomaly) -> str | None:
    middle = np.median(anomaly.values)
    if anomaly.is_magnetic:
        if not is_total_field(anomaly.values):
            return None
        what, remedy = "the absolute total field", "Subtract the main field (IGRF)"
    elif is_absolute_gravity(anomaly.values) and (not anomaly.unit or middle > _LARGEST_ANOMALY):
        what, remedy = "absolute gravity", "Reduce them to a Bouguer or residual anomaly"
    else:
        return None
    return (
        f"The values, near {middle:.7g}, are {what} and not an anomaly. {remedy} first, or "
        "choose another column with data.value."
    )


def _assumed_length_unit(place: Coordinates, anomaly: Anomaly) -> str | None:
    points, spread = place.horizontal, np.ptp(anomaly.values)
    if place.unit or np.abs(points).max() > _LARGEST_KM or place.extent == 0:
        return None
    is_steep = not anomaly.is_magnetic and spread > _STEEP * place.extent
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
        keys += "" if anomaly.unit else ". If the values are not in mGal, set data.value_unit"
    return f"{cause}: the coordinates look like {look}. Set {keys}."


def _is_cramped(place: Coordinates) -> bool:
    """Whether the survey is tiny, or has stations almost on top of one another."""
    count, axes = place.horizontal.shape
    spacing = place.extent / count ** (1 / axes)
    return place.extent < _SMALLEST_SURVEY or spacing < _SMALLEST_SPACING


def _assumed_value_unit(place: Coordinates, anomaly: Anomaly) -> str | None:
    spread, largest = np.ptp(anomaly.values), np.abs(anomaly.values).max()
    if anomaly.unit:
        return None
    if spread > _IMPOSSIBLE * place.extent > 0:
        cause = f"An anomaly of {spread:.4g} mGal across {place.extent:.4g} m is too large for rock"
    elif largest > _LARGEST_ANOMALY:
        cause = f"Values up to {largest:.6g} are not an anomaly in mGal, but may be raw readings"
    elif 0 < spread < _SMALLEST_ANOMALY:
        cause = f"An anomaly of {spread:.3g} is too small to be in mGal"
    else:
        return None
    return f"{cause}. {_SET_VALUE_UNIT}"


def _unit_in_titles(place: Coordinates, anomaly: Anomaly, preamble: str) -> str | None:
    """A title that speaks of µGal or feet casts doubt on a unit that was only assumed."""
    names = {unit.name for unit in units_mentioned(plain(preamble[:20_000]))}
    for stated, key, assumed, others in (
        (anomaly.unit, "data.value_unit", "mGal", {"uGal", "um/s2", "m/s2", "nT"}),
        (place.unit, "data.length_unit", "m", {"km", "ft"}),
    ):
        if not stated and (other := min(names & others, default=None)):
            return (
                f"No label states the unit, and the lines above the data mention {other}. Set "
                f"{key}={other}, or {key}={assumed}."
            )
    return None
