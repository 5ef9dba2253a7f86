"""Lengths, sizes and masses in units that a reader can take in."""

from collections.abc import Iterable
from typing import NamedTuple

from gravexp.methods.shared.wording import rounded

_LARGER_UNITS = {
    "m": [(5e3, 1e3, "km")],
    "m²": [(1e5, 1e6, "km²")],
    "m³": [(1e6, 1e6, "million m³"), (1e9, 1e9, "km³")],
    "t": [(1e4, 1e3, "kt"), (1e6, 1e6, "Mt"), (1e9, 1e9, "Gt")],
    "t/m": [(1e4, 1e3, "kt/m"), (1e6, 1e6, "Mt/m")],
}
"""For each stored unit: from which value on to use another, and that one's size and name."""


class ReadableUnit(NamedTuple):
    name: str
    size: float
    """In the stored unit."""

    def text(self, *values: float) -> str:
        """One value or a range, given in the stored unit."""
        numbers = " to ".join(dict.fromkeys(rounded(value / self.size) for value in values))
        return f"{numbers} {self.name}".replace(" °", "°")


def unit_for(values: Iterable[float], stored: str) -> ReadableUnit:
    """One unit for all the values of a sentence, so that they can be compared at a glance.

    >>> unit = unit_for([4e5, 2.5e7], "m³")
    >>> unit.text(2.5e7), unit.text(4e5, 5e5)
    ('25 million m³', '0.4 to 0.5 million m³')
    """
    largest = max(abs(value) for value in values)
    for least, size, name in reversed(_LARGER_UNITS.get(stored, [])):
        if largest >= least:
            return ReadableUnit(name, size)
    return ReadableUnit(stored, 1.0)
