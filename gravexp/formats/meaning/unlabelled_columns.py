"""The roles of columns that have no labels, from their order and the look of their numbers."""

import re
from collections.abc import Set

import numpy as np

from gravexp.arrays import Floats
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.table import Column

HIGHEST_GROUND = 9000.0
"""Metres: no elevation is greater, so a greater number is a northing."""
_SMOOTH, _RAGGED = 0.15, 0.2


def roles_by_position(
    columns: list[Column], given: dict[str, Column], open_keys: Set[str], main: str
) -> dict[str, Column] | None:
    """Read columns as [number,] x, [y,] [z,] value [, error]; None if they fit no such order.

    `given` holds the roles that are settled already, and `main` is the role of the value.
    """
    columns = list(columns)
    while "x" in open_keys and _starts_with_numbering(columns, 1 + (main in open_keys)):
        del columns[0]
    roles = {}
    if main in given:
        after = [c for c in columns if c.number > given[main].number]
        columns = [c for c in columns if c not in after] or after
    else:
        before = len(columns) - 2 + ("x" in given)
        if "error" in open_keys and before >= 1 and _ends_with_errors(columns):
            roles["error"] = columns.pop()
        if not columns:
            return None
        roles[main] = columns.pop()
    if "x" in open_keys:
        if not columns:
            return None
        roles["x"] = columns.pop(0)
    keys = [key for key in ("y", "z") if key in open_keys and key != main]
    if len(columns) > len(keys):
        return None
    if len(columns) == 1 and len(keys) == 2:
        keys = ["z" if _is_relief((given | roles)["x"], columns[0]) else "y"]
    roles |= dict(zip(keys, columns, strict=False))
    return dict(sorted(roles.items(), key=lambda item: item[1].number))


def is_counter(numbers: Floats) -> bool:
    """Whether numbers run 1, 2, 3, as those of stations do: in any order, with a few gaps."""
    distinct = np.unique(numbers)
    return (
        len(distinct) >= max(3, 0.5 * len(numbers))
        and bool((distinct == np.round(distinct)).all())
        and np.median(np.diff(distinct)) == 1
    )


def is_smooth_curve(x: Floats, y: Floats) -> bool:
    """Whether y follows x as relief does: one y to each x, in small steps, and not straight."""
    x, y = np.unique(np.column_stack([x, y]), axis=0).T
    if len(x) < 10 or len(np.unique(x)) < 0.95 * len(x) or _roughness(y) >= _SMOOTH:
        return False
    return bool(abs(np.corrcoef(x, y)[0, 1]) < 0.99)


def holds_spoilt_numbers(column: Column) -> bool:
    """Whether a column of text, such as `0.18 mGal` or `NaN`, may be the one that was meant."""
    cells = column.cells[:20]
    spoilt = sum(bool(re.fullmatch(r"(?i)[-+]?\d+[.,]\d+\D*|nan|\*", cell)) for cell in cells)
    return not column.is_numeric and 2 * spoilt > len(cells)


def _starts_with_numbering(columns: list[Column], fewest: int) -> bool:
    """Whether the first of more than `fewest` columns numbers the stations or the lines."""
    if len(columns) <= fewest:
        return False
    first, second = _in_order(columns[0], columns[1])
    if len(first) < 3 or (first != np.round(first)).any() or np.ptp(first) == 0:
        return False
    if len(columns) == fewest + 1:
        # A counter may be x itself, with a step of 1; then what follows is relief, not distance.
        steps = np.sign(np.diff(second))
        return is_counter(first) and bool(abs(steps.mean()) > 0.9)
    is_dense = np.median(np.diff(np.unique(first))) <= 2
    rest = [column.genuine for column in columns[1:3]]
    is_narrow = any(len(each) and np.ptp(first) < 0.05 * np.ptp(each) for each in rest)
    northing_follows = len(rest) > 1 and np.abs(rest[1]).min(initial=np.inf) > 10 * HIGHEST_GROUND
    return is_counter(first) or bool((is_dense and is_narrow) or northing_follows)


def _ends_with_errors(columns: list[Column]) -> bool:
    """Errors are constant; or else they are small, and no room is left or they follow no trend."""
    values, errors = (column.genuine for column in columns[-2:])
    if len(errors) < 3 or len(values) < 3 or errors.min() < 0 or np.ptp(values) == 0:
        return False
    if np.ptp(errors) == 0:
        return True
    if np.median(errors) > 0.2 * np.ptp(values):
        return False
    if len(columns) == 5:
        return True
    anomaly, noise = (_roughness(_in_order(columns[0], column)[1]) for column in columns[-2:])
    is_bounded = errors.max() < 10 * errors.min()
    return len(errors) >= 15 and is_bounded and anomaly < _SMOOTH and noise > _RAGGED


def _roughness(sequence: Floats) -> float:
    """The mean step over the range: about 1/3 for noise, and near 0 for a well sampled curve."""
    varies = len(sequence) > 1 and np.ptp(sequence) > 0
    return float(np.abs(np.diff(sequence)).mean() / np.ptp(sequence)) if varies else 0.0


def _is_relief(along: Column, across: Column) -> bool:
    """Whether the second coordinate is the elevation along a profile, rather than a northing."""
    x, second = _in_order(along, across)
    if len(x) < 2 or np.abs(second).max() > HIGHEST_GROUND:
        return len(x) < 2
    if len(np.unique(x)) < 0.7 * len(x):
        return False  # Many stations share an x, as on a grid.
    relief, length = np.ptp(second), np.ptp(x)
    if relief <= 0.3 * length:
        return True
    # Steeper than any ground, unless x is in km; a map's northings jump about, or run straight.
    is_straight = abs(np.corrcoef(x, second)[0, 1]) > 0.999
    is_even = np.ptp(np.diff(x)) < 0.01 * length / len(x)
    return bool((_roughness(second) < _SMOOTH or is_even) and not is_straight)


def _in_order(first: Column, second: Column) -> Floats:
    """The distinct pairs of two columns' numbers, sorted, as two rows."""
    pairs = np.column_stack([first.values, second.values])
    usable = np.isfinite(pairs).all(axis=1) & ~find_dummies(first.values)
    return np.unique(pairs[usable & ~find_dummies(second.values)], axis=0).T
