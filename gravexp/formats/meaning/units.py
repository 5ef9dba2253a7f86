"""Units of length, gravity and magnetic field, and how headers spell them."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gravexp.arrays import Floats


@dataclass(frozen=True)
class Unit:
    name: str
    base: Literal["m", "deg", "mGal", "nT", "gradient"] | None
    """None for a unit that is not known."""
    factor: float
    """How many of `base` make one of this unit."""

    def to_base(self, values: Floats) -> Floats:
        # Dividing by 1000 is exact where multiplying by 0.001 is not.
        inverse = 1 / self.factor
        if np.isclose(inverse, round(inverse), rtol=1e-12, atol=0):
            return values / round(inverse)
        return values * self.factor


_PER_S2 = r"[ _*·.]?(?:(?:/|per[ _])?(?:s|sec|с)\^?-?2|/s/s)"
_GAL = r"[ -]?(?:gals?|гал)"
_LENGTH = r"(?:k?m|ft|к?м|(?:kilo)?met(?:er|re)|foot)"
_PER_LENGTH = rf"(?:(?: ?/ ?|[ _]per[ _])(?:\d+ ?)?{_LENGTH}|[ *·.]{_LENGTH}\^?-1)"
# A unit comes before any other whose spelling is a part of its own.
_SPELLINGS = (
    (Unit("gradient", "gradient", 1.0), rf"(?:[^\W\d_]{{0,5}}{_GAL}|g\.?u\.?|nt|нтл){_PER_LENGTH}"),
    (
        Unit("a garbled unit", None, 1.0),
        r"\w?[^\x00-\x7fμмк]μgal|[?\ufffd]+gal|\w?[^\W\x00-\x7fμм]gal",
    ),
    (Unit("uGal", "mGal", 1e-3), rf"(?:[uμ]|micro|mikro|mc|мк|микро){_GAL}"),
    (Unit("mGal", "mGal", 1.0), rf"(?:m|mill?i|м|милли){_GAL}|мгл"),
    (Unit("Gal", "mGal", 1e3), r"gals?|гал"),
    (Unit("um/s2", "mGal", 0.1), rf"(?:[uμ]m|мкм){_PER_S2}|microm\w*(?:{_PER_S2})?|g\.?u\.?"),
    (Unit("nm/s2", "mGal", 1e-4), rf"(?:nm|нм){_PER_S2}"),
    (Unit("mm/s2", "mGal", 100.0), rf"(?:mm|мм){_PER_S2}"),
    (Unit("m/s2", "mGal", 1e5), rf"[mм]{_PER_S2}"),
    (Unit("nT", "nT", 1.0), r"nt|nanoteslas?|gammas|нтл?"),
    (Unit("km", "m", 1e3), r"kms?|kilomet(?:er|re)s?|км|километр[а-я]*"),
    (Unit("ft", "m", 0.3048), r"ft|feet|foot|фут[а-я]*"),
    (Unit("mi", "m", 1609.344), r"mi|miles?"),
    (Unit("cm", "m", 1e-2), r"cm|см"),
    (Unit("mm", "m", 1e-3), r"mm|мм"),
    (Unit("deg", "deg", 1.0), r"°|deg|degrees?|град|градус[а-я]*"),
    (Unit("m", "m", 1.0), r"m|masl|met(?:er|re)s?|м|метр[а-я]*"),
)
UNITS = {unit.name: unit for unit, _ in _SPELLINGS}
EOTVOS = Unit("Eötvös", "gradient", 1.0)
"""It has no spelling above, since E is also east, and Eötvös a correction."""

_LETTER = r"[^\W\d_]"
_POWER = r"(?:(?:10\^?|1e)(?P<power>-\d\d?)[ *·×]*|(?<=[(\[])(?P<step>0[.,]0{0,5}1) ?)?"
_PATTERNS = [
    (unit, re.compile(rf"{_POWER}(?<!{_LETTER})(?:{spelling})(?!{_LETTER})", re.IGNORECASE))
    for unit, spelling in _SPELLINGS
]


def split_unit(text: str) -> tuple[str, Unit | None]:
    """The text without the unit that it names, and that unit. `10^-5 m/s2` is understood."""
    for unit, pattern in _PATTERNS:
        if found := pattern.search(text):
            rest = f"{text[: found.start()]} {text[found.end() :]}"
            if found["power"] or found["step"]:
                scale = float((found["step"] or f"1e{found['power']}").replace(",", "."))
                return rest, replace(unit, name=found[0], factor=unit.factor * scale)
            return rest, replace(unit, name=found[0]) if unit.base == "gradient" else unit
    return text, None


def units_mentioned(text: str) -> list[Unit]:
    """The units that a title speaks of, other than in an amount such as `12 km`."""
    return [
        unit
        for unit, pattern in _PATTERNS
        for found in pattern.finditer(text)
        if not re.search(r"\d ?$", text[max(found.start() - 2, 0) : found.start()])
    ]


def is_absolute_gravity(values: Floats) -> bool:
    """Whether numbers are the whole of the Earth's gravity, in m/s², Gal, mGal, µm/s² or µGal."""
    low, high = np.percentile(values, [25, 75])
    if 0 < low < 1e4 and high - low > 1e-3 * low:
        return False  # Small numbers that vary so much are an anomaly near 9.8 or 980 mGal.
    return any(9.7 * scale < low and high < 9.9 * scale for scale in (1, 1e2, 1e5, 1e6, 1e8))


def is_total_field(values: Floats) -> bool:
    """Whether numbers in nT hold the Earth's main field, which is nowhere below 20,000."""
    return bool(np.percentile(values, 25) > 20_000)
