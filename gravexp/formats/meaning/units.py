"""Units of length, gravity and magnetic field, and how headers spell them."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gravexp.arrays import Floats


@dataclass(frozen=True)
class Unit:
    name: str
    base: Literal["m", "deg", "mGal", "nT", "gradient", "magnetic gradient"] | None
    """None for a unit that is not known. A gradient of gravity is counted in Eötvös."""
    factor: float
    """How many of `base` make one of this unit."""

    def to_base(self, values: Floats) -> Floats:
        # Dividing by 1000 is exact where multiplying by 0.001 is not.
        inverse = 1 / self.factor
        if np.isclose(inverse, round(inverse), rtol=1e-12, atol=0):
            return values / round(inverse)
        return values * self.factor


_PER_S2 = (
    r"[ _*·.]?(?:(?:/ ?|per[ _])?(?:s|sec|seconds?|с)(?:(?:\^|\*\*)?-?2|[ _]squared)|/s/s|/sec/sec)"
)
_GAL = r"[ -]?(?:gals?|гал)"
_METRE = r"met(?:er|re)s?"
_LENGTH = r"(?:k?m|ft|к?м|(?:kilo)?met(?:er|re)|foot)"
_PER = r"(?: ?/ ?|[ _]per[ _])"
_POWER_OF_LENGTH = rf"[ *·.]{_LENGTH}\^?-1"
_PER_LENGTH = rf"(?:{_PER}(?:\d+ ?)?{_LENGTH}|{_POWER_OF_LENGTH})"
_GRADIENT = Unit("gradient", "gradient", 1.0)
"""It stands for any anomaly over a length; `_as_gradient` finds which."""
# A unit comes before any other whose spelling is a part of its own.
_SPELLINGS = (
    (_GRADIENT, rf"(?:[^\W\d_]{{0,5}}{_GAL}|g\.?u\.?|[np]t|нтл){_PER_LENGTH}"),
    (
        Unit("a garbled unit", None, 1.0),
        r"\w?[^\x00-\x7fμмк]μgal|[?\ufffd]+gal|\w?[^\W\x00-\x7fμм]gal|[?\ufffd]+m/s\S*",
    ),
    (Unit("uGal", "mGal", 1e-3), rf"(?:[uμ]|micro|mikro|mc|мк|микро){_GAL}"),
    (Unit("mGal", "mGal", 1.0), rf"(?:m|mill?i|м|милли){_GAL}|мгл"),
    (Unit("Gal", "mGal", 1e3), rf"gals?|гал|(?:cm|см){_PER_S2}"),
    (
        Unit("um/s2", "mGal", 0.1),
        rf"(?:[uμ]m|мкм){_PER_S2}|microm[a-z]*(?:{_PER_S2})?|g\.?u\.?|gravity[ _]units?|[uμ]n/kg",
    ),
    (Unit("nm/s2", "mGal", 1e-4), rf"(?:nm|нм){_PER_S2}"),
    (Unit("mm/s2", "mGal", 100.0), rf"(?:mm|мм){_PER_S2}"),
    (Unit("m/s2", "mGal", 1e5), rf"(?:[mм]|{_METRE}){_PER_S2}|n/kg|n kg\^?-1"),
    (Unit("nT", "nT", 1.0), r"nt|nano[ -]?teslas?|gammas|нтл?"),
    (Unit("pT", "nT", 1e-3), r"(?-i:pT)|pico[ -]?teslas?|птл"),
    (Unit("uT", "nT", 1e3), r"(?-i:uT)|μt|micro[ -]?teslas?|мктл"),
    (Unit("mT", "nT", 1e6), r"(?-i:mT)|milli[ -]?teslas?|мтл"),
    (Unit("T", "nT", 1e9), r"teslas?|тл"),
    (Unit("km", "m", 1e3), rf"kms?|kilo{_METRE}|км|километр[а-я]*"),
    (Unit("US survey ft", "m", 1200 / 3937), r"ft[ _]?us|us[ _-]?(?:survey[ _])?f(?:oo|ee)?t"),
    (Unit("ft", "m", 0.3048), r"ft|feet|foot|фут[а-я]*"),
    (Unit("mi", "m", 1609.344), r"mi|miles?"),
    (Unit("cm", "m", 1e-2), r"cm|см"),
    (Unit("mm", "m", 1e-3), r"mm|мм"),
    (Unit("deg", "deg", 1.0), r"°|dega?|degrees?|град|градус[а-я]*"),
    (Unit("m", "m", 1.0), rf"m|{_METRE}|м|метр[а-я]*"),
)
EOTVOS = Unit("Eotvos", "gradient", 1.0)
"""It has no spelling above, since E is also east, and Eötvös a correction."""
UNITS = {unit.name: unit for unit, _ in _SPELLINGS} | {EOTVOS.name: EOTVOS}
_EOTVOS_IN_MGAL_PER_M = 1e4
LARGEST_ANOMALY = 1500.0
"""mGal: greater values are raw readings, or in another unit."""

_LETTER = r"[^\W\d_]"
_POWER = r"(?:(?:10(?:\^|\*\*)?|1e)(?P<power>-\d\d?)[ *·×]*|(?<=[(\[])(?P<step>0[.,]0{0,5}1) ?)?"
_PATTERNS = [
    (unit, re.compile(rf"{_POWER}(?<!{_LETTER})(?:{spelling})(?!{_LETTER})", re.IGNORECASE))
    for unit, spelling in _SPELLINGS
]


def split_unit(text: str) -> tuple[str, Unit | None]:
    """The text without the unit that it names, and that unit. `10^-5 m/s2` is understood."""
    for unit, pattern in _PATTERNS:
        if found := pattern.search(text):
            rest = f"{text[: found.start()]} {text[found.end() :]}"
            if unit is _GRADIENT:
                return rest, _as_gradient(found[0])
            if found["power"] or found["step"]:
                scale = float((found["step"] or f"1e{found['power']}").replace(",", "."))
                return rest, replace(unit, name=found[0], factor=unit.factor * scale)
            return rest, unit
    return text, None


def _as_gradient(text: str) -> Unit:
    """The unit that is written as mGal/km, nT/m or mGal/100 m."""
    over = re.search(f"{_PER_LENGTH}$", text, re.IGNORECASE)
    assert over is not None
    anomaly, length = (split_unit(part)[1] for part in (text[: over.start()], over[0]))
    if anomaly is None or length is None or anomaly.base != "mGal":
        return Unit(text, "magnetic gradient" if anomaly and anomaly.base else None, 1.0)
    count = re.search(r"(?<![-\d])[1-9]\d*", over[0])
    metres = length.factor * (int(count[0]) if count else 1)
    return Unit(text, "gradient", _EOTVOS_IN_MGAL_PER_M * anomaly.factor / metres)


def units_mentioned(text: str) -> list[Unit]:
    """The units that a title speaks of, other than in an amount such as `12 km`."""
    return [
        unit
        for unit, pattern in _PATTERNS
        for found in pattern.finditer(text)
        if not re.search(r"\d ?$", text[max(found.start() - 2, 0) : found.start()])
    ]


def absolute_gravity_unit(values: Floats) -> Unit | None:
    """The unit in which some numbers are the whole of the Earth's gravity, if there is one."""
    low, high = np.percentile(values, [25, 75])
    if 0 < low < 1e4 and high - low > 1e-3 * low:
        return None  # Small numbers that vary so much are an anomaly near 9.8 or 980 mGal.
    units = (UNITS[name] for name in ("m/s2", "Gal", "mGal", "um/s2", "uGal"))
    return next((u for u in units if low * u.factor > 9.7e5 and high * u.factor < 9.9e5), None)


def is_total_field(values: Floats) -> bool:
    """Whether numbers in nT hold the Earth's main field, which is nowhere below 20,000."""
    return bool(np.percentile(values, 25) > 20_000)
