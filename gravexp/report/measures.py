"""Stored lengths, sizes and masses, in units that keep their numbers short."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gravexp.report.language import number, quantity, tr

_LARGER_UNITS = {
    "m²": [("km²", 1e6, 1e4)],
    "m³": [("km³", 1e9, 1e6)],
    "t": [("kt", 1e3, 1e4), ("Mt", 1e6, 1e6), ("Gt", 1e9, 1e9)],
    "t/m": [("kt/m", 1e3, 1e4), ("Mt/m", 1e6, 1e6)],
}
"""For a stored unit: each larger one, its size, and the value from which it is used."""


@dataclass(frozen=True)
class Scale:
    unit: str
    size: float = 1.0

    @classmethod
    def suiting(cls, stored_unit: str, values: Iterable[float]) -> "Scale":
        largest = max((abs(value) for value in values if np.isfinite(value)), default=0.0)
        for symbol, size, threshold in reversed(_LARGER_UNITS.get(stored_unit, [])):
            if largest >= threshold:
                return cls(symbol, size)
        return cls(stored_unit)

    def bare(self, value: float | None) -> str:
        return number(None if value is None else value / self.size)

    def __call__(self, value: float) -> str:
        return quantity(value / self.size, self.unit)

    def span(self, low: float, high: float) -> str:
        if self.bare(low) == self.bare(high):
            return self(low)
        dash = tr(" to ", " … ") if low < 0 else "–"
        return f"{self.bare(low)}{dash}{self(high)}"


def size_unit(ndim: int) -> str:
    return "m²" if ndim == 2 else "m³"


def quantity_name(key: str, ndim: int) -> str:
    """The name of a quantity of the `intervals` table."""
    return {
        "top_depth": tr("Depth to top", "Глубина кровли"),
        "bottom_depth": tr("Depth to bottom", "Глубина подошвы"),
        "centre_x": tr("Centre, x", "Центр, x"),
        "centre_y": tr("Centre, y", "Центр, y"),
        "centre_depth": tr("Depth of centre", "Глубина центра"),
        "size": tr("Section area", "Площадь сечения") if ndim == 2 else tr("Volume", "Объём"),
        "mass": tr("Excess mass", "Избыточная масса"),
        "inclination": tr("Inclination", "Наклонение"),
        "declination": tr("Declination", "Склонение"),
        "contrast": tr("Contrast", "Контраст"),
    }.get(key, key)
