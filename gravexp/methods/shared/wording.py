"""Numbers with their units, as notes and messages write them."""

import math
from collections.abc import Iterable, Sequence

_LARGER_UNITS = {
    "m²": [(1e5, 1e6, "km²")],
    "m³": [(1e7, 1e9, "km³")],
    "m": [(5e3, 1e3, "km")],
    "t": [(1e4, 1e3, "kt"), (1e6, 1e6, "Mt"), (1e9, 1e9, "Gt")],
    "t/m": [(1e4, 1e3, "kt/m"), (1e6, 1e6, "Mt/m")],
}
"""For each unit: from which value on to use another, and that one's size and name."""
_NORM_NAMES = {"rms": "RMS", "max": "at the worst station", "l1": "on average"}


def rounded(value: float, digits: int = 3) -> str:
    """To so many significant digits, without an exponent unless the number is extreme."""
    if value == 0 or not 1e-4 <= abs(value) < 1e7:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{round(value, decimals):,.7g}"


def exact(values: Iterable[float]) -> str:
    """A list as it would be typed in a setting."""
    return f"[{','.join(f'{round(value, 6) + 0.0:.10g}' for value in values)}]"


def place_text(place: Iterable[float]) -> str:
    """A point of the map, or of the profile."""
    pairs = zip("xy", place, strict=False)
    return ", ".join(f"{axis} = {round(value, 2):.10g} m" for axis, value in pairs)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    *first, last = words
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def quantity(values: Sequence[float], unit: str) -> str:
    """One value or a range, in the largest unit in which it does not become a small fraction."""
    largest = max(abs(value) for value in values)
    fitting = [pair for pair in _LARGER_UNITS.get(unit, ()) if largest >= pair[0]]
    _, size, unit = fitting[-1] if fitting else (0, 1, unit)
    return f"{' to '.join(dict.fromkeys(rounded(value / size) for value in values))} {unit}"


def size_unit(axes: int) -> str:
    return "m²" if axes == 2 else "m³"


def mass_unit(axes: int) -> str:
    return "t/m" if axes == 2 else "t"


def misfit_text(misfit: float, unit: str, norm: str) -> str:
    return f"{rounded(misfit)} {unit} {_NORM_NAMES[norm]}"
