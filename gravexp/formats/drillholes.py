"""The tables of a drilling campaign: collars, downhole surveys and logged intervals.

Each has a column that names the hole. Columns are known by their labels, lengths are converted to
metres, and angles are in degrees.
"""

import re
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.meaning.labels import Kind, bare_name, plain
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.roles import listing
from gravexp.formats.meaning.units import split_unit
from gravexp.formats.options import ReadOptions
from gravexp.formats.recognition import read_table
from gravexp.formats.table import Column

_LABELS = {
    "hole": r"(drill|bore|dh|bh)?(hole|well|dh|bh|ddh|site)(id|name|no|number)?|(collar)?(id|name)"
    r"|скв(ажина)?",
    "x": r"(collar|loc)?x(collar|pt)?|e",
    "y": r"(collar|loc)?y(collar|pt)?|n",
    "z": r"(collar|loc)?z(collar|pt)?|collar",
    "from": r"(depth|sample|samp|geol|m)?(from|top|start)(depth)?|от|кровля",
    "to": r"(depth|sample|samp|geol|m)?(to|bottom|base|end)(depth)?|до|подошва",
    "depth": r"(survey|measured|downhole)?depth|at|md|dist(ance)?|глубина",
    "length": r"(max|total|final|end|hole|eoh)?(depth|length)|eoh|td|глубина",
    "azimuth": r"(collar)?(az|azi|azim|azm|azimuth|brg|bearing)(grid|utm|true)?|азимут",
    "dip": r"(collar)?(dip|plunge)|наклон",
    "inclination": r"inc|incl|inclination",
    "zenith": r"zenith(angle)?|зенит(ныйугол)?",
}
"""Without spaces, signs and units."""
_NO_DATA = ("above the data", "with totals", "with no numbers")


@dataclass(frozen=True)
class Collars:
    """One entry for each hole; NaN where the table has no number."""

    names: list[str]
    places: Floats
    """Rows x, (y)."""
    in_degrees: bool
    elevation: Floats
    length: Floats
    azimuth: Floats
    dip: Floats
    """Below the horizontal, with the sign that the table gives it."""


@dataclass(frozen=True)
class Intervals:
    names: list[str]
    """The hole of each row."""
    spans: Floats
    """Rows of from and to."""
    logs: list[Column]
    """The other columns."""


def read_collars(content: bytes) -> Collars:
    table = _Labelled(content)
    names = table.names()
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise InputError(f"the hole {repeated!r} has several collars; keep one.")
    x = table.of_kind(Kind.EASTING, Kind.LONGITUDE, Kind.DISTANCE) or table.find("x")
    if x is None:
        raise table.lacks("the collars' x", "x, easting or longitude")
    in_degrees = x.meaning.kind is Kind.LONGITUDE
    y = table.of_kind(Kind.LATITUDE if in_degrees else Kind.NORTHING) or table.find("y")
    z = table.of_kind(Kind.ELEVATION, Kind.GROUND) or table.find("z")
    places = np.column_stack([table.numbers(column) for column in (x, y) if column])
    table.require(places, "position")
    elevation, length, azimuth = map(
        table.numbers, (z, table.find("length"), table.find("azimuth"))
    )
    return Collars(names, places, in_degrees, elevation, length, azimuth, table.dips())


def read_surveys(content: bytes) -> dict[str, Floats]:
    """For each hole, rows of rising depth, azimuth and dip."""
    table = _Labelled(content)
    depth, azimuth = table.numbers(table.get("depth")), table.numbers(table.get("azimuth"))
    dip, names = table.dips(required=True), np.array(table.names())
    rows = np.column_stack(
        [depth, np.where(np.abs(dip) == 90, np.nan_to_num(azimuth), azimuth), dip]
    )
    table.require(np.where(rows[:, :1] < 0, np.nan, rows), "depth, azimuth or dip")
    own = {name: rows[names == name] for name in dict.fromkeys(names.tolist())}
    return {name: each[np.unique(each[:, 0], return_index=True)[1]] for name, each in own.items()}


def read_intervals(content: bytes) -> Intervals:
    table = _Labelled(content)
    limits = [table.get("from"), table.get("to")]
    spans = np.column_stack([table.numbers(column) for column in limits])
    is_sound = (spans[:, :1] >= 0) & (spans[:, :1] <= spans[:, 1:])
    table.require(np.where(is_sound, spans, np.nan), "interval, from less to more")
    logs = [column for column in table.columns if column not in (*limits, table.get("hole"))]
    return Intervals(table.names(), spans, logs)


class _Labelled:
    """A table whose columns are looked up by what their labels mean."""

    def __init__(self, content: bytes) -> None:
        table = read_table(content, ReadOptions())
        self.columns, self._lines = table.columns, table.lines
        if self._lines is None:
            raise InputError("the file is a grid, and not a table of holes.")
        if lost := [each for each in table.skipped if each.reason not in _NO_DATA]:
            raise InputError(f"some rows cannot be read: {'; '.join(map(str, lost))}.")

    def find(self, role: str) -> Column | None:
        """The first column with such a label."""
        for column in self.columns:
            if re.fullmatch(_LABELS[role], re.sub(r"[\W_]", "", bare_name(column.label))):
                return column
        return None

    def get(self, role: str) -> Column:
        if column := self.find(role):
            return column
        raise self.lacks(f"the {role!r} of each row", "hole_id" if role == "hole" else role)

    def of_kind(self, *kinds: Kind) -> Column | None:
        return next((c for kind in kinds for c in self.columns if c.meaning.kind is kind), None)

    def lacks(self, what: str, label: str) -> InputError:
        return InputError(
            f"no column gives {what}; label one {label}. The columns are {listing(self.columns)}."
        )

    def names(self) -> list[str]:
        """In capitals, as a campaign's tables may differ in that. A blank repeats the last."""
        name, column = "", self.get("hole")
        names = [name := cell.strip().upper() or name for cell in column.cells]
        if not names[0]:
            raise InputError(f"{column.title} does not name the hole of the first row.")
        return names

    def numbers(self, column: Column | None) -> Floats:
        if column is None:
            return np.full(len(self.columns[0].values), np.nan)
        values = np.where(find_dummies(column.values, None), np.nan, column.values)
        unit = column.meaning.unit or split_unit(plain(column.label))[1]
        return unit.to_base(values) if unit and unit.base == "m" else values

    def dips(self, required: bool = False) -> Floats:
        """An inclination counts from the vertical in oil wells, and is a dip in mines."""
        if column := self.find("dip"):
            dips = self.numbers(column)
        elif column := self.find("zenith"):
            dips = 90 - self.numbers(column)
        elif column := self.find("inclination"):
            dips = self.numbers(column)
            if not (dips < 0).any():
                raise InputError(
                    f"{column.title} may count from the horizontal or from the vertical. Label it "
                    "dip if 90 is straight down, or zenith if 0 is."
                )
        else:
            dips = self.numbers(self.get("dip") if required else None)
        self.require(np.where(np.abs(dips) > 90, np.nan, 0)[:, None], "dip within ±90°")
        return dips

    def require(self, rows: Floats, what: str) -> None:
        assert self._lines is not None
        if (faulty := np.isnan(rows).any(axis=1)).any():
            raise InputError(f"line {self._lines[faulty][0]} has no valid {what}.")
