"""Stations that lie absurdly far from all the others."""

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.formats.table import Column, listed_lines

_MOST_STRAYS, _FEWEST_OTHERS = 5, 8
_REMOTE, _BEYOND_REGIONAL, _FAR_ORIGIN = 10, 100, 6
"""Distances from the middle of a survey, in radii of the survey."""


def find_unfixed(points: Floats) -> Mask:
    """Mark the rows at exactly 0, 0, as a receiver without a fix writes, if the rest are far."""
    at_origin: Mask = np.count_nonzero(points, axis=1) == 0
    others = points[~at_origin]
    if at_origin.any() and len(others) >= _FEWEST_OTHERS:
        middle = np.median(others, axis=0)
        radius = np.linalg.norm(others - middle, axis=1).max()
        if np.linalg.norm(middle) > _FAR_ORIGIN * radius > 0:
            return at_origin
    return np.zeros(len(points), bool)


def find_remote(points: Floats) -> Mask:
    """Mark the few places, if there are any, that a wide gap parts from the rest of a survey."""
    distances = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    # Distinct distances, since a base station may be read many times.
    radii = np.unique(distances)
    for count in range(min(_MOST_STRAYS, len(radii) - 2), 0, -1):
        radius = radii[-count - 1]
        remote = distances > radius
        others = len(points) - remote.sum()
        if radii[-count] > _REMOTE * radius and others >= max(_FEWEST_OTHERS, 4 * count):
            return remote
    return np.zeros(len(points), bool)


def stray_warnings(
    points: Floats, columns: list[Column], rows: Mask, lines: Ints | None
) -> list[str]:
    """`points` are in metres, one for each of `rows`; `columns` hold them as the file does."""
    remote = find_remote(points)
    if not remote.any():
        return []
    offsets = points - np.median(points[~remote], axis=0)
    radius = np.linalg.norm(offsets[~remote], axis=1).max()
    if _are_regional(offsets[remote] / radius):
        return []
    if lines is None:
        first = ", ".join(f"{column.values[rows][remote][0]:.10g}" for column in columns)
        where = f"at {first}" + " and elsewhere" * int(remote.sum() > 1)
    else:
        where = f"on {listed_lines(lines[rows][remote].tolist())}"
    subject, them = ("stations {} lie", "them") if remote.sum() > 1 else ("station {} lies", "it")
    away = np.linalg.norm(offsets[remote], axis=1).min()
    span = np.linalg.norm(np.ptp(points[~remote], axis=0))
    window = ",".join(_limits(column.values[rows][~remote]) for column in columns)
    return [
        f"The {subject.format(where)} {away:,.0f} m from the rest, which span "
        f"only {span:,.0f} m. Check the coordinates, or leave {them} out with "
        f"data.window=[{window}]."
    ]


def _are_regional(offsets: Floats) -> bool:
    """Whether remote stations surround the survey, as those that fix a regional field do."""
    distances = np.linalg.norm(offsets, axis=1, keepdims=True)
    lean = np.linalg.norm((offsets / distances).mean(axis=0))
    return bool(lean < 0.6 and distances.max() < _BEYOND_REGIONAL)


def _limits(values: Floats) -> str:
    """Round numbers just outside the values."""
    step = 10 ** np.floor(np.log10(np.ptp(values) or 10) - 1)
    low, high = np.floor(values.min() / step) - 1, np.ceil(values.max() / step) + 1
    return f"{low * step:.12g},{high * step:.12g}"
