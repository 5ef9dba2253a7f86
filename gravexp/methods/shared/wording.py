"""Numbers with their units, as notes and messages write them."""

import math
from collections.abc import Iterable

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


def size_unit(axes: int) -> str:
    return "m²" if axes == 2 else "m³"


def mass_unit(axes: int) -> str:
    return "t/m" if axes == 2 else "t"


def misfit_text(misfit: float, unit: str, norm: str) -> str:
    return f"{rounded(misfit)} {unit} {_NORM_NAMES[norm]}"
