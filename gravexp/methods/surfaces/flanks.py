"""Telling a regional slope from a basin that runs off one side of the survey.

Either makes the anomaly differ between the sides. But a regional field slopes on both flanks as it
does between them, while beside a basin alone the anomaly levels out.
"""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.physics.background import background_shapes

_FLANK = 0.15
"""The share of a profile at each end; a map's rim is half as wide."""
_FEWEST_STATIONS = 3
_NEGLIGIBLE = 0.1
"""As a share of the anomaly's range; a basin's own field differs that much between its sides."""


@dataclass(frozen=True)
class Tilt:
    rise: float
    """By how much the sides differ, in mGal."""
    is_regional: bool
    """False if a basin that leaves the survey could also explain it."""


def find_tilt(stations: Floats, signed: Floats) -> Tilt | None:
    """The slope under an anomaly that is positive over the basin, if there is a sign of one."""
    rim = _rim(stations[:, :-1])
    plane = _rim_plane(stations, signed)
    rise, rest = float(np.ptp(plane)), signed - plane
    if rise <= _NEGLIGIBLE * np.ptp(signed):
        return None
    if stations.shape[1] == 3 and rest[rim].std() > 0.2 * rise:
        return None  # The basin crosses the rim, so the plane says nothing of a regional field.
    weak = _slope(plane, signed, plane <= plane.min() + _FLANK * rise)
    strong = _slope(plane, signed, plane >= plane.max() - _FLANK * rise)
    if weak < 0.6:
        return None
    # The basin's own field steepens the weak flank about as much as it flattens the strong one.
    both_slope = strong > 0.15 and 1.3 < weak + strong < 3 and rest[rim].std() < 0.15 * rise
    # Unless a basin stands out from the plane, the slope may be the basin itself.
    stands_out = rest.max() > 0.25 * rise and rest.min() > -0.15 * rest.max()
    return Tilt(rise, bool(both_slope and stands_out))


def may_tilt(stations: Floats, signed: Floats) -> bool:
    """Whether the sides differ, and a basin stands out between them.

    It does not ask how each flank slopes, which uneven host rock hides.
    """
    plane = _rim_plane(stations, signed)
    rise, rest = np.ptp(plane), signed - plane
    stands_out = rest.max() > 0.25 * rise and rest.min() > -0.4 * rest.max()
    return bool(stands_out and rise > _NEGLIGIBLE * np.ptp(signed))


def _rim_plane(stations: Floats, signed: Floats) -> Floats:
    rim, shapes = _rim(stations[:, :-1]), background_shapes(stations, "linear")
    return signed[rim] @ np.linalg.pinv(shapes[:, rim]) @ shapes


def _rim(places: Floats) -> Mask:
    low, high = places.min(axis=0), places.max(axis=0)
    margin = _FLANK / places.shape[1] * (high - low)
    return np.asarray(((places <= low + margin) | (places >= high - margin)).any(axis=1))


def _slope(plane: Floats, signed: Floats, flank: Mask) -> float:
    """That of the anomaly on a flank over that of the plane; NaN if too few stations show it."""
    if len(np.unique(plane[flank].round(9))) < _FEWEST_STATIONS:
        return np.nan
    return float(np.polyfit(plane[flank] - plane[flank].mean(), signed[flank], 1)[0])
