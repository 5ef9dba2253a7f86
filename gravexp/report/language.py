"""Words and numbers in the language of the report.

Every phrase is written where it is used, in both languages: `tr("Depth, m", "Глубина, м")`.
Call these inside functions: at import time no language has been chosen yet.
"""

import math
from typing import Any

from gravexp.report.style import current_style

MISSING = "—"
_THIN_SPACE = "\u202f"
_RUSSIAN_UNITS = {
    "s": "с",
    "°": "град.",
    "E": "Э",
    "A/m": "А/м",
    "m": "м",
    "km": "км",
    "m²": "м²",
    "km²": "км²",
    "m³": "м³",
    "km³": "км³",
    "mGal": "мГал",
    "nT": "нТл",
    "g/cm³": "г/см³",
    "SI": "ед. СИ",
    "t": "т",
    "kt": "тыс. т",
    "Mt": "млн т",
    "Gt": "млрд т",
    "t/m": "т/м",
    "kt/m": "тыс. т/м",
    "Mt/m": "млн т/м",
}


def tr(english: str, russian: str) -> str:
    """The one of the two that the report is written in."""
    return russian if current_style().language == "ru" else english


def unit(symbol: str) -> str:
    """A unit such as `mGal` or `km²`, translated."""
    return tr(symbol, _RUSSIAN_UNITS.get(symbol, symbol))


def with_unit(label: str, symbol: str) -> str:
    """An axis or column heading: `Depth (m)` or `Глубина, м`."""
    if not (label and symbol):
        return label or unit(symbol)
    return tr(f"{label} ({symbol})", f"{label}, {unit(symbol)}")


def number(value: Any, digits: int = 3) -> str:
    """`digits` significant digits; whole digits are never rounded away."""
    if value is None or not math.isfinite(value) or value == 0:
        return fixed(value, 0)
    rounded = float(f"{value:.{digits}g}")
    if not 1e-4 <= abs(rounded) < 1e9:
        return localized(f"{value:.{digits - 1}e}")
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)
    text = fixed(value, decimals)
    return text.rstrip("0").rstrip(".,") if decimals else text


def fixed(value: Any, decimals: int) -> str:
    """Exactly `decimals` decimals, as a column of a table needs."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    grouping = "_" if abs(value) >= 10_000 else ""
    return localized(f"{value:z{grouping}.{decimals}f}".replace("_", _THIN_SPACE))


def percent(share: Any, decimals: int = 0) -> str:
    """A share of 0 to 1. It reads 0% or 100% only if it is so, since those mean certainty."""
    if share is None or math.isnan(share):
        return MISSING
    step, value = 10.0**-decimals, round(100 * float(share), 4)
    if 0 < value <= step / 2:
        return f"<{fixed(step, decimals)}%"
    if 100 - step / 2 <= value < 100:
        return f">{fixed(100 - step, decimals)}%"
    return f"{fixed(value, decimals)}%"


def quantity(value: Any, symbol: str, digits: int = 3) -> str:
    """A number with its unit, kept on one line."""
    if symbol == "°":
        return f"{number(value, digits)}°"
    return f"{number(value, digits)}\u00a0{unit(symbol)}".rstrip()


def counted(count: int, english: tuple[str, str], russian: tuple[str, str, str]) -> str:
    """`3 trials`: give the English noun for 1 and 2, and the Russian for 1, 2 and 5."""
    if count % 10 == 1 and count % 100 != 11:
        form = 0
    else:
        form = 1 if 2 <= count % 10 <= 4 and not 12 <= count % 100 <= 14 else 2
    return f"{fixed(count, 0)} {tr(english[bool(count != 1)], russian[form])}"


def tidy(value: Any) -> Any:
    """A config's value without the rounding error of a sum: 0.30000000000000004 is 0.3."""
    if isinstance(value, float):
        return float(f"{value:.14g}")
    if isinstance(value, dict):
        return {key: tidy(each) for key, each in value.items()}
    return [tidy(each) for each in value] if isinstance(value, list | tuple) else value


def localized(digits: str) -> str:
    """A number that Python formatted, with a true minus and the language's decimal mark."""
    return digits.replace("-", "−").replace(".", tr(".", ","))
