"""Geosoft's Grid eXchange Format, revision 3: plain, or compressed in base 90."""

import re

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.georeferencing.declared import crs_of_gxf
from gravexp.formats.grids.raster import grid_shape, parse_nodes, raster_table, require_all_nodes
from gravexp.formats.meaning.labels import Kind, described, interpret
from gravexp.formats.meaning.units import UNITS, Unit
from gravexp.formats.table import Table
from gravexp.formats.tables.numbers import parse_number

_GRID = re.compile(r"(?m)^#GRID\b.*\n?")
_BASE, _FIRST_DIGIT = 90, 37
_MOST_DIGITS = 9
# For each #SENSE: whether a stored row runs along y, and whether x and y fall as they are stored.
_SENSES = {
    1: (False, False, False),
    -1: (True, False, False),
    2: (True, False, True),
    -2: (False, False, True),
    3: (False, True, True),
    -3: (True, True, True),
    4: (True, True, False),
    -4: (False, True, False),
}


class _Header(dict[str, list[str]]):
    """The lines under each label, by its first four letters, which are all that a file needs."""

    def words(self, label: str) -> list[str]:
        first = next(iter(self.get(label[:4], [])), "")
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,]+)', first)]

    def number(self, label: str, default: float = np.nan, place: int = 0) -> float:
        words = self.words(label)[place:]
        if words and np.isnan(parse_number(words[0])):
            raise InputError(f"the GXF grid is damaged: #{label} is {words[0][:30]!r}.")
        return parse_number(words[0]) if words else default


def is_gxf(text: str) -> bool:
    return all(re.search(rf"(?m)^#{label}\w*\s*$", text[:100_000]) for label in ("POIN", "ROWS"))


def read_gxf(text: str) -> Table:
    """Whichever corner is stored first, the origin is the grid's own bottom left node."""
    if not (start := _GRID.search(text)):
        raise InputError("the GXF grid is truncated: it has no #GRID.")
    header = _header(text[: start.start()])
    values = _values(text[start.end() :], header)
    if (sense := header.number("SENSE", 1)) not in _SENSES:
        raise InputError(f"the GXF grid is damaged: #SENSE is {sense:g}, and not ±1 to ±4.")
    along_y, x_falls, y_falls = _SENSES[int(sense)]
    step = (header.number("PTSEPARATION", 1), header.number("RWSEPARATION", 1))
    values, step = (values.T, step[::-1]) if along_y else (values, step)
    title, length = " ".join(header.get("TITL", [])), _length_unit(header)
    table = raster_table(
        "GXF grid",
        (header.number("XORIGIN", 0), header.number("YORIGIN", 0)),
        step,
        values[:: (-1) ** y_falls, :: (-1) ** x_falls],
        rotation=header.number("ROTATION", 0),
        length_unit=length,
        meaning=described(["value"], "".join(header.words("TRANSFORM")[2:3])),
    )
    if table.columns[2].meaning.unit is None and interpret(title).kind is Kind.MAGNETIC:
        table.columns[2] = table.columns[2].taken_as(Kind.MAGNETIC)
    table.preamble = title
    if "MAP_P" in header:
        table.crs = crs_of_gxf(header["MAP_P"], length.factor if length else 1)
        if table.crs is None:
            table.notes.append("Its #MAP_PROJECTION is not one that gravexp knows; see data.crs.")
    return table


def _header(text: str) -> _Header:
    header, lines = _Header(), []
    for line in text.replace("\\\n", "").split("\n"):
        if line.startswith("#"):
            lines = header[line[1 : 6 if line.startswith("#MAP_") else 5]] = []
        elif line.strip():
            lines.append(line.strip())
    return header


def _length_unit(header: _Header) -> Unit | None:
    words = header.words("UNIT_LENGTH")
    if words and words[0].startswith("deg"):
        return UNITS["deg"]
    metres = header.number("UNIT_LENGTH", place=1)
    if not metres > 0:
        return interpret(f"x ({words[0]})").unit if words else None
    return UNITS["m"] if metres == 1 else Unit(words[0], "m", metres)


def _values(text: str, header: _Header) -> Floats:
    """[row, point], as stored."""
    shape = grid_shape(header.number("POINTS"), header.number("ROWS"))
    digits = header.number("GTYPE", 0)
    if digits not in range(_MOST_DIGITS + 1):
        raise InputError(f"the GXF grid is damaged: #GTYPE is {digits:g}.")
    if digits:
        stored = _from_base_90(text, int(digits), shape)
    else:
        stored = parse_nodes(text.replace(",", " ").split(), shape)
        stored[stored == header.number("DUMMY")] = np.nan
    return stored * header.number("TRANSFORM", 1) + header.number("TRANSFORM", 0, place=1)


def _from_base_90(text: str, digits: int, shape: tuple[int, int]) -> Floats:
    """`!` marks a dummy, `"` a count and then the value to repeat, and `$` a line of comment."""
    letters = "".join(line.strip() for line in text.split("\n") if not line.startswith("$"))
    if len(letters) % digits or not letters.isascii():
        raise InputError("the GXF grid is truncated or damaged: its numbers are not whole.")
    codes = np.frombuffer(letters.encode(), np.uint8).reshape(-1, digits).astype(np.int64)
    numbers = (codes - _FIRST_DIGIT) @ _BASE ** np.arange(digits)[::-1]
    marks = np.flatnonzero(codes[:-2, 0] == ord('"'))
    repeats = np.ones(len(codes), np.int64)
    repeats[marks + 2] = numbers[marks + 1].clip(0)
    repeats[marks] = repeats[marks + 1] = 0
    require_all_nodes(int(repeats.sum(dtype=float)), shape)
    return np.repeat(np.where(codes[:, 0] < _FIRST_DIGIT, np.nan, numbers), repeats).reshape(shape)
