"""Signs that a survey's numbers are not what they were taken for."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.formats.labels import plain
from gravexp.formats.projection import are_degrees
from gravexp.formats.units import Unit, is_absolute_gravity, units_mentioned

# A slab of contrast 1 g/cm³ gives 0.042 mGal for each metre of its thickness. These are mGal of
# anomaly for each metre of a survey's extent: a slab a quarter as thick as the survey is wide,
# and one thicker than it is wide.
_STEEP, _IMPOSSIBLE = 0.01, 0.05
_LARGEST_ANOMALY = 1500.0
_SMALLEST_ANOMALY = 1e-3
_SMALLEST_SURVEY = 10.0
_LONGEST_SURVEY_KM = 5000.0
_WEAKEST_MAIN_FIELD = 20_000.0
_SET_VALUE_UNIT = "Set data.value_unit=uGal, um/s2, m/s2 or nT, or mGal to confirm it."


def find_doubts(
    horizontal: Floats, values: Floats, length_unit: Unit | None, value_unit: Unit | None
) -> list[str]:
    """Why coordinates (m) and values (mGal or nT) should not be inverted. None is an unstated unit."""
    is_magnetic = value_unit is not None and value_unit.base == "nT"
    middle, spread = float(np.median(values)), float(np.ptp(values))
    if is_magnetic and values.min() > _WEAKEST_MAIN_FIELD:
        return [
            f"The values, near {middle:.0f} nT, are the total field and not an anomaly. Subtract "
            "the main field (IGRF) first, or choose another column with data.value."
        ]
    if not is_magnetic and is_absolute_gravity(values):
        return [
            f"The values, near {middle:.7g}, are absolute gravity and not an anomaly. Reduce them "
            "to a Bouguer or residual anomaly first, or choose another column with data.value."
        ]
    extent = float(np.linalg.norm(np.ptp(horizontal, axis=0)))
    slope = 0.0 if is_magnetic or extent == 0 else spread / extent
    doubts = []
    if length_unit is None and _may_not_be_metres(horizontal, extent, slope):
        doubts.append(_length_doubt(horizontal, extent, spread if slope > _STEEP else None))
    elif value_unit is None and slope > _IMPOSSIBLE:
        doubts.append(
            f"An anomaly of {spread:.4g} mGal across {extent:.4g} m is more than rock can give. "
            + _SET_VALUE_UNIT
        )
    if value_unit is None and not doubts:
        if np.abs(values).max() > _LARGEST_ANOMALY:
            doubts.append(
                f"Values of up to {np.abs(values).max():.6g} are too large for an anomaly in "
                f"mGal: they are in another unit, or unreduced readings. {_SET_VALUE_UNIT}"
            )
        elif 0 < spread < _SMALLEST_ANOMALY:
            doubts.append(f"An anomaly of {spread:.3g} is too small for mGal. {_SET_VALUE_UNIT}")
    return doubts


def doubts_from_titles(
    preamble: str, length_unit: Unit | None, value_unit: Unit | None
) -> list[str]:
    """A title that speaks of µGal or feet casts doubt on units that were only assumed."""
    names = {unit.name for unit in units_mentioned(plain(preamble[:20_000]))}
    cases = (
        (value_unit, "mGal", ("uGal", "um/s2", "m/s2", "nT"), "value_unit"),
        (length_unit, "m", ("km", "ft"), "length_unit"),
    )
    return [
        f"No column states its unit, but the lines above the data mention {other}. Set "
        f"data.{key}={other}, or data.{key}={assumed}."
        for stated, assumed, others, key in cases
        for other in others
        if stated is None and other in names
    ]


def _may_not_be_metres(horizontal: Floats, extent: float, slope: float) -> bool:
    is_projected = np.abs(horizontal).max() > 2e4
    is_small = 0 < extent < _SMALLEST_SURVEY or (slope > _STEEP and extent < _LONGEST_SURVEY_KM)
    return is_small and not is_projected


def _length_doubt(horizontal: Floats, extent: float, spread: float | None) -> str:
    first, last = horizontal[:, 0], horizontal[:, -1]
    cause = f"Taken as metres, the stations span only {extent:.4g} m"
    cause += f" for an anomaly of {spread:.4g} mGal" if spread else ""
    if horizontal.shape[1] == 2 and (are_degrees(first, last) or are_degrees(last, first)):
        look, keys = "degrees or km", "deg (x is longitude, y latitude) or data.length_unit=km"
    else:
        look, keys = "km", "km"
    other = " If the values are not in mGal, set data.value_unit." if spread else ""
    return (
        f"{cause}: the coordinates look like {look}. Set data.length_unit={keys}, or "
        f"data.length_unit=m to confirm metres.{other}"
    )
