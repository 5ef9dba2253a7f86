"""What a column's label says that it holds."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from gravexp.formats.meaning.units import EOTVOS, Unit, split_unit


class Kind(Enum):
    EASTING = auto()
    NORTHING = auto()
    LONGITUDE = auto()
    LATITUDE = auto()
    DISTANCE = auto()
    ELEVATION = auto()
    GROUND = auto()
    DEPTH = auto()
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


_ERROR = (
    r"err|errors?|std|stdev|stddev|sd|sigma|σ|dev|deviation|unc|uncert\w*|accuracy|precision|rms"
    r"|noise|fehler|погр\w*|ошибк\w*|скп|ско|точност\w*"
)
_NUMBER = r"id|no|nr|num|number|name|code|index|station|stn|sta|point|site|номер|пункт\w*|точк\w*"
# The first pattern that matches whole words of a label decides.
_WORDS = (
    (
        Kind.OTHER,
        r"corr?|corrn|corrections?|tc|tide|drift|normal|theor\w*|igrf|density|date|time|year|fid"
        r"|fiducial|flight|radar|radalt|clearance|instrument|geoid|zone|temp\w*|eotvos"
        r"|flag|quality|поправк\w*|нормальн\w*|плотност\w*|дата|время",
    ),
    (Kind.GRADIENT, r"gradients?|[gtvw][xyz][xyz]|градиент\w*"),
    (Kind.MAGNETIC, r"mag|magn\w*|tmi|tfa|rtp|total field|[dδ] ?[tт]a?|delta t|магнит\w*"),
    (
        Kind.GRAVITY,
        r"\w*grav\w*|grv|boug\w*|free ?air|faye|faa?|[cs]?ba|cbg|isostatic|[dδ]?g[zdba]?|gobs"
        r"|schwere\w*|буге|фая|грав\w*|тяжест\w*",
    ),
    (Kind.LONGITUDE, r"lon|long|lng|longitud\w*|долгот\w*"),
    (Kind.LATITUDE, r"lat|latitud\w*|широт\w*"),
    (Kind.EASTING, r"x|х|xcoord|east|eastings?|utm ?[ex]|este|rechtswert|восто\w*"),
    (Kind.NORTHING, r"y|^у$|ycoord|north|northings?|utm ?[ny]|norte|hochwert|север\w*"),
    (Kind.DISTANCE, r"dist|distan\w*|offset|chainage|position|расст\w*|дистанц\w*"),
    (Kind.DEPTH, r"depth|глубин\w*"),
    (Kind.GROUND, r"dem|dtm|srtm|topo\w*|terrain|ground|relief|рельеф\w*"),
    (
        Kind.ELEVATION,
        r"z|h|н|zcoord|elev\w*|height|hgt|ht|alt|altitud\w*|upward|rl|cota|hohe|hoehe|высот\w*"
        r"|отметк\w*|альтитуд\w*",
    ),
    (Kind.LINE, r"line|profile?|traverse|профил\w*|пр|лини\w*|маршрут\w*"),
    (Kind.STATION, rf"{_NUMBER}|unnamed|пикет\w*|пк"),
    (
        Kind.VALUE,
        r"values?|val|data|d?obs|observed|anom\w*|resid\w*|field|аномал\w*|значени\w*|поле",
    ),
)
_PATTERNS = [(kind, re.compile(rf"\b(?:{words})\b")) for kind, words in _WORDS]
_ERROR_AT_AN_END = re.compile(rf"^(?:{_ERROR})\b|\b(?:{_ERROR})$")
_ENDS_AS_NUMBER = re.compile(rf"\b(?:{_NUMBER})$")
MEASURED = (Kind.GRAVITY, Kind.MAGNETIC, Kind.VALUE)
_KIND_BY_UNIT: dict[tuple[Kind, str | None], Kind] = {
    **{(kind, "mGal"): Kind.GRAVITY for kind in (Kind.UNKNOWN, Kind.VALUE, Kind.ELEVATION)},
    **{(kind, "nT"): Kind.MAGNETIC for kind in (Kind.UNKNOWN, Kind.VALUE, Kind.ELEVATION)},
    **{(kind, "gradient"): Kind.GRADIENT for kind in (*MEASURED, Kind.UNKNOWN, Kind.ELEVATION)},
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
_IN_EOTVOS = re.compile(
    rf"[(\[,] ?(?:{_EOTVOS}|e[oöu]?|э|(?:10\^?-9|1e-9) ?(?:/s\^?2|s\^?-2)) ?(?:[)\]]|$)",
    re.IGNORECASE,
)
LONGEST_LABEL = 200


def plain(label: str) -> str:
    """A label with one spelling for µ, ², minus signs and spaces."""
    return " ".join(unicodedata.normalize("NFKC", label).replace("−", "-").split())


@lru_cache(maxsize=4096)
def interpret(label: str) -> Meaning:
    """The quantity and the unit that a label names, in English or Russian."""
    name, unit = split_unit(_REDUCTION_DENSITY.sub(" ", plain(label[:LONGEST_LABEL])))
    if unit is None:
        name, unit = split_unit(_part_camel_case(name))
    # Brackets hold remarks, as in `Bouguer (density 2.67)`, unless there is nothing else.
    kind = _kind(_words(re.sub(r"[(\[].*?[)\]]", " ", name)))
    if kind is Kind.UNKNOWN:
        kind = _kind(_words(name))
    if unit is None and kind in (*MEASURED, Kind.GRADIENT) and _IN_EOTVOS.search(name):
        unit = EOTVOS
    return Meaning(_KIND_BY_UNIT.get((kind, unit.base), kind) if unit else kind, unit)


def bare_name(label: str) -> str:
    """A label without its unit, in lower case."""
    return split_unit(plain(label[:LONGEST_LABEL]))[0].strip(" ,_()[]").casefold()


def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing more, as `(mGal)` is."""
    rest, unit = split_unit(plain(text[:LONGEST_LABEL]))
    return unit is not None and not _words(rest)


def _part_camel_case(name: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=[а-я]{2})", " ", name)


def _words(name: str) -> str:
    name = unicodedata.normalize("NFD", _part_camel_case(name).replace("∆", "δ").casefold())
    name = unicodedata.normalize("NFC", re.sub(r"(?<=[a-z])[\u0300-\u036f]", "", name))  # é to e
    return " ".join(re.findall(r"[^\W\d_]+", name))


def _kind(words: str) -> Kind:
    kind = next((kind for kind, pattern in _PATTERNS if pattern.search(words)), Kind.UNKNOWN)
    if _ERROR_AT_AN_END.search(words):
        return Kind.ERROR if kind in (*MEASURED, Kind.UNKNOWN) else Kind.OTHER
    return Kind.STATION if kind in MEASURED and _ENDS_AS_NUMBER.search(words) else kind
