"""What a column's label says that it holds."""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from gravexp.formats.meaning.units import EOTVOS, UNITS, Unit, split_unit
from gravexp.formats.meaning.vocabulary import (
    ERROR,
    MAGNETIC,
    NUMBER,
    TENSOR_AXES,
    TENSOR_SYMBOL,
    WORDS,
)


class Kind(Enum):
    EASTING = auto()
    NORTHING = auto()
    LONGITUDE = auto()
    LATITUDE = auto()
    DISTANCE = auto()
    ELEVATION = auto()
    """Of the sensor."""
    GROUND = auto()
    CLEARANCE = auto()
    """The sensor's height above the ground."""
    DEPTH = auto()
    SEA_FLOOR = auto()
    GRAVITY = auto()
    MAGNETIC = auto()
    VALUE = auto()
    """A measurement whose label does not say of what."""
    GRADIENT = auto()
    ERROR = auto()
    LINE = auto()
    STATION = auto()
    OTHER = auto()
    """Understood, and of no use here: a date, a correction."""
    UNKNOWN = auto()


class Meaning(NamedTuple):
    kind: Kind = Kind.UNKNOWN
    unit: Unit | None = None


_ERROR_AT_AN_END = re.compile(rf"^(?:{ERROR})\b|\b(?:{ERROR})$|\w{{3}}(?:acc|err)$")
_ENDS_AS_NUMBER = re.compile(rf"\b(?:{NUMBER})$")
_PATTERNS = [(Kind[kind], re.compile(rf"\b(?:{words})\b")) for kind, words in WORDS]
MEASURED = (Kind.GRAVITY, Kind.MAGNETIC, Kind.VALUE)
HEIGHTS = (Kind.ELEVATION, Kind.GROUND, Kind.CLEARANCE, Kind.DEPTH, Kind.SEA_FLOOR)
HORIZONTAL = (Kind.EASTING, Kind.NORTHING, Kind.LONGITUDE, Kind.LATITUDE, Kind.DISTANCE)
_VAGUE = (Kind.UNKNOWN, Kind.VALUE, Kind.ELEVATION)
_KIND_BY_UNIT: dict[tuple[Kind, str | None], Kind] = {
    **{(kind, "mGal"): Kind.GRAVITY for kind in _VAGUE},
    **{(kind, "nT"): Kind.MAGNETIC for kind in _VAGUE},
    **{
        (kind, base): Kind.GRADIENT
        for kind in (*MEASURED, *_VAGUE)
        for base in ("gradient", "magnetic gradient")
    },
    # `Terrain (mGal)` is a correction.
    **{(kind, base): Kind.OTHER for kind in HEIGHTS[1:] for base in ("mGal", "nT")},
    (Kind.EASTING, "deg"): Kind.LONGITUDE,
    (Kind.NORTHING, "deg"): Kind.LATITUDE,
    (Kind.LINE, "m"): Kind.DISTANCE,
    (Kind.STATION, "m"): Kind.DISTANCE,
}
_DENSITY_NAME = r"(?<![^\W\d_])(?:density|dens|rho|ρ|σ|плотност[а-я]*)[ _=:]*"
_DENSITY_UNIT = (
    r"(?:gm?|gr|grams?|[km]g|t|гр?|кг|т)(?:[ _/*·.]|per){0,5}"
    r"(?:(?:[cd]?m|с?м)(?:\^|\*\*)?-?3|cc|ccm|куб\.? ?с?м)"
)
# An amount of density, as in `Bouguer (2.67 g/cm3)`, says how the anomaly was reduced.
_REDUCTION_DENSITY = re.compile(
    rf"(?:{_DENSITY_NAME})?\d[\d.,]{{0,6}}[ _(\[]*{_DENSITY_UNIT}"
    rf"|(?<=.){_DENSITY_NAME}[1-3](?:[.,]\d+|\d{{3}})",
    re.IGNORECASE,
)
_EOTVOS = r"e[oö]e?tv[oö]e?s(?: units?)?|этвеш[а-я]*"
_AS_UNIT = r"(?i)[(\[,_] ?(?:{}) ?(?:[)\]]|$)"
_FIELDS = (*MEASURED, Kind.GRADIENT)
# Spellings that are units only at the end of the label of certain quantities.
_UNITS_IN_CONTEXT = [
    (kinds, unit, re.compile(_AS_UNIT.format(spelling)))
    for kinds, unit, spelling in (
        (_FIELDS, EOTVOS, rf"{_EOTVOS}|e[oöu]?|э|ns\^?-2|(?:10\^?-9|1e-9) ?(?:/s\^?2|s\^?-2)"),
        (_FIELDS, Unit("1/s2", "gradient", 1e9), r"1?/s\^?2|s\^?-2"),
        ((Kind.MAGNETIC, Kind.VALUE), UNITS["T"], r"(?<!_)(?-i:T)"),
        ((Kind.MAGNETIC,), UNITS["T"], r"t|si"),
        ((Kind.MAGNETIC, Kind.VALUE), UNITS["nT"], r"gamma|γ"),
        ((Kind.GRAVITY,), UNITS["m/s2"], r"si"),
    )
]
_RUN_ON_UNIT = re.compile(
    r"(?i)(?<=[a-z]{2})(?=mgals?$)|(?:(?<=faa)|(?<=ba)|(?<=grav)|(?<=anom))(?=(?:gu|ugal)$)"
    r"|(?:(?<=elev)|(?<=alt)|(?<=ht))(?=(?:ft|m)$)|(?:(?<=mag)|(?<=tmi))(?=nt$)"
    r"|(?<=^[xyz])(?=k?m$)"
)
_TENSOR = re.compile(rf"\b(?:{TENSOR_SYMBOL}) ?({TENSOR_AXES})\b")
LONGEST_LABEL = 200


def plain(label: str) -> str:
    """A label with one spelling for µ, ², minus signs and spaces."""
    return " ".join(unicodedata.normalize("NFKC", label).replace("−", "-").split())


@lru_cache(maxsize=4096)
def interpret(label: str) -> Meaning:
    """The quantity and the unit that a label names.

    >>> kind, unit = interpret("Bouguer anomaly (µGal)")
    >>> kind.name, unit.name
    ('GRAVITY', 'uGal')
    """
    name, unit = split_unit(_REDUCTION_DENSITY.sub(" ", plain(label[:LONGEST_LABEL])))
    if unit is None:
        name, unit = split_unit(_RUN_ON_UNIT.sub(" ", _part_camel_case(name)))
    # Brackets hold remarks, as in `Bouguer (density 2.67)`, unless there is nothing else.
    kind = _kind(words_of(re.sub(r"[(\[].*?[)\]]", " ", name)))
    with_remarks = _kind(words_of(name))
    if kind is Kind.UNKNOWN or (kind is Kind.ELEVATION and with_remarks is Kind.CLEARANCE):
        kind = with_remarks
    if unit is None:
        in_context = (
            u for kinds, u, end in _UNITS_IN_CONTEXT if kind in kinds and end.search(name)
        )
        unit = next(in_context, None)
    return with_unit(kind, unit)


def with_unit(kind: Kind, unit: Unit | None) -> Meaning:
    """A unit tells what a vague label leaves open: a `value` in nT is magnetic."""
    return Meaning(_KIND_BY_UNIT.get((kind, unit.base), kind) if unit else kind, unit)


def described(names: Sequence[str], unit: str) -> Meaning:
    """By the first of a variable's names that is understood, and the unit that its file states."""
    meanings = [interpret(f"{name} ({unit})" if unit else name) for name in names]
    meaning = next((each for each in meanings if each.kind is not Kind.UNKNOWN), meanings[0])
    if meaning.unit is None and unit.lower() not in ("", "1", "none", "unknown", *names):
        return meaning._replace(unit=Unit(repr(unit), None, 1.0))
    return meaning


def mentions(label: str, words: str) -> bool:
    """Whether a label has whole words that match a pattern in lower case."""
    return bool(re.search(rf"\b(?:{words})\b", words_of(plain(label[:LONGEST_LABEL]))))


def tensor_component(label: str) -> str | None:
    """The axes of a gravity gradient, in the label's own letters, sorted.

    >>> tensor_component("Gzx (Eotvos)"), tensor_component("A_NE"), tensor_component("Bouguer")
    ('xz', 'en', None)
    """
    if mentions(label, MAGNETIC):
        return None
    words = words_of(plain(label[:LONGEST_LABEL]))
    if found := _TENSOR.search(words):
        return "".join(sorted(found[1]))
    if found := re.search(r"\bd ?gz? d([xyz])\b", words):
        return f"{found[1]}z"
    return (
        "zz"
        if mentions(label, r"vertical (?:\w+ )?gradient|vgg|вертикальн\w* градиент\w*")
        else None
    )


def bare_name(label: str) -> str:
    """A label without its unit, in lower case."""
    return split_unit(plain(label[:LONGEST_LABEL]))[0].strip(" ,_()[]").casefold()


def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing more, as `(mGal)` is."""
    rest, unit = split_unit(plain(text[:LONGEST_LABEL]))
    return unit is not None and not words_of(rest)


@lru_cache(maxsize=4096)
def lone_unit(text: str) -> Unit | None:
    """The unit that some text is, letter for letter. `M` is as likely to be a code."""
    rest, unit = split_unit(plain(text))
    return unit if unit and unit.base and not rest.strip() and text not in ("M", "М") else None


def _part_camel_case(name: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])(?!Gal|Tesla)|(?<=[A-Za-z])(?=[а-я]{2})", " ", name)


def words_of(name: str) -> str:
    """The words of a label, in lower case and without accents, digits or signs."""
    name = unicodedata.normalize("NFD", _part_camel_case(name).replace("∆", "δ").casefold())
    name = unicodedata.normalize("NFC", re.sub(r"(?<=[a-z])[\u0300-\u036f]", "", name))  # é to e
    return " ".join(re.findall(r"[^\W\d_]+", name))


def _kind(words: str) -> Kind:
    kind = next((kind for kind, pattern in _PATTERNS if pattern.search(words)), Kind.UNKNOWN)
    if _ERROR_AT_AN_END.search(words):
        return Kind.ERROR if kind in (*_FIELDS, Kind.UNKNOWN) else Kind.OTHER
    return Kind.STATION if kind in MEASURED and _ENDS_AS_NUMBER.search(words) else kind
