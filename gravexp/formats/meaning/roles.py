"""Deciding which columns hold the coordinates, the anomaly and its error."""

from typing import Literal, NamedTuple

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.meaning.heights import HEIGHT_KEYS, height_roles
from gravexp.formats.meaning.labels import (
    MEASURED,
    Kind,
    bare_name,
    mentions,
    plain,
    tensor_component,
)
from gravexp.formats.meaning.units import LARGEST_ANOMALY, absolute_gravity_unit, is_total_field
from gravexp.formats.meaning.unlabelled_columns import (
    holds_spoilt_numbers,
    is_counter,
    roles_by_position,
)
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Column, Table, listing

Roles = dict[str, Column]
Wanted = Literal["anomaly", "magnetic", "observed", "elevations"]
"""What a file is read for. An `anomaly` is gravity, unless the file has only magnetic data."""

_KEYS = ("x", "y", "z", "value", "error", *HEIGHT_KEYS[1:])
_SURELY_COUNTS = 10
"""So many numbers that run 1, 2, 3 are no anomaly."""
_PLURALS = {"x": "eastings", "y": "northings", "z": "elevations", "error": "errors"}


class Assignment(NamedTuple):
    roles: Roles
    notes: list[str]
    warnings: list[str]


def assign_roles(table: Table, options: ReadOptions, wanted: Wanted = "anomaly") -> Assignment:
    """The column of each of x, y, z, value, error, ground and altimeter that has one.

    Options come first, then labels, then the order of the columns. A file of elevations has
    only x, y and z.
    """
    choice = _Choice(table, options, wanted)
    choice.horizontal_by_label()
    if wanted == "elevations":
        choice.by_label("z", Kind.GROUND, Kind.ELEVATION, Kind.VALUE, Kind.SEA_FLOOR, Kind.DEPTH)
    else:
        choice.value_by_label()
        choice.heights()
        choice.error_by_label()
    choice.rest_by_position()
    for key, column in choice.roles.items():
        if not column.is_numeric and key != "error":
            example = next(filter(None, column.cells), "")
            raise InputError(
                f"{column.title} should give {key}, but holds no numbers"
                + (f": it starts with {example[:40]!r}" if example else "")
                + f". Mend it, or set data.{key}."
            )
    return Assignment(choice.roles, choice.notes, choice.warnings)


def gradient_columns(table: Table, options: ReadOptions) -> list[Column]:
    """The gravity gradients that the options name, or else one for each labelled component."""
    if options.gradients is not None:
        return [_find_column(table.columns, "gradients", each) for each in options.gradients]
    if options.value is not None:
        return []
    return [
        column
        for column in table.columns
        if column.meaning.kind is Kind.GRADIENT
        and column.is_numeric
        and tensor_component(column.label)
        and (column.meaning.unit is None or column.meaning.unit.base == "gradient")
    ]


def _find_column(columns: list[Column], key: str, wanted: int | str) -> Column:
    def simple(label: str) -> str:
        return plain(label).casefold()

    if isinstance(wanted, str) and wanted.isdecimal():
        wanted = int(wanted)
    if isinstance(wanted, int):
        found = [column for column in columns if column.number == wanted]
    else:
        found = (
            [column for column in columns if column.label == wanted]
            or [column for column in columns if simple(column.label) == simple(wanted)]
            or [column for column in columns if bare_name(column.label) == simple(wanted)]
        )
    if len(found) != 1:
        problem = "several columns are named" if found else "there is no column"
        raise InputError(f"data.{key}: {problem} {wanted!r}. The columns are {listing(columns)}.")
    return found[0]


class _Choice:
    """The roles given out so far."""

    def __init__(self, table: Table, options: ReadOptions, wanted: Wanted) -> None:
        self.table, self.options, self.wanted = table, options, wanted
        self.main = "z" if wanted == "elevations" else "value"
        self.roles: Roles = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.open = set(_KEYS[:3] if wanted == "elevations" else _KEYS)
        for key in _KEYS:
            self._follow_option(key, getattr(options, key))

    def _follow_option(self, key: str, wanted: int | str | None) -> None:
        if wanted is None:
            return
        if key == "value":
            key = self.main
        if wanted == "none" and key not in ("x", self.main):
            self.open.discard(key)
            return
        column = _find_column(self.table.columns, key, wanted)
        if other := next((k for k, taken in self.roles.items() if taken is column), None):
            raise InputError(f"data.{other} and data.{key} both name {column.title}.")
        self.give(key, column)

    def give(self, key: str, column: Column) -> None:
        self.roles[key] = column
        self.open.discard(key)

    def free(self, *kinds: Kind) -> list[Column]:
        taken = {column.number for column in self.roles.values()}
        return [c for c in self.table.columns if c.meaning.kind in kinds and c.number not in taken]

    def by_label(self, key: str, *kinds: Kind) -> None:
        """Give a role to the column of the first kind that the table has."""
        for kind in kinds:
            self._give_to_only(key, self.free(kind))

    def _give_to_only(self, key: str, columns: list[Column]) -> None:
        if key not in self.open or not columns:
            return
        columns = [column for column in columns if column.is_numeric] or columns[:1]
        if not all(_are_same(columns[0], other) for other in columns[1:]):
            raise InputError(
                f"several columns may hold the {_PLURALS.get(key, 'anomaly')}: "
                f"{listing(columns)}. Choose one with data.{key}=NAME or NUMBER."
            )
        self.give(key, columns[0])

    def horizontal_by_label(self) -> None:
        initials = {bare_name(column.label): column for column in self.free(Kind.UNKNOWN)}
        if {"e", "n"} <= initials.keys() and not self.free(Kind.EASTING):
            self._give_to_only("x", [initials["e"]])
            self._give_to_only("y", [initials["n"]])
        if self.free(Kind.LONGITUDE) and self.free(Kind.LATITUDE) and not self.free(Kind.NORTHING):
            self.by_label("x", Kind.LONGITUDE)
        self.by_label("x", Kind.EASTING, Kind.LONGITUDE, Kind.DISTANCE)
        along = self.roles["x"].meaning.kind if "x" in self.roles else None
        if along is Kind.LONGITUDE:
            self.by_label("y", Kind.LATITUDE)
        elif along in (Kind.DISTANCE, Kind.STATION):
            self.open.discard("y")
        elif along is not None:
            self.by_label("y", Kind.NORTHING)

    def value_by_label(self) -> None:
        if "value" not in self.open:
            return
        self._give_to_only("value", self._observed() or self._anomalies())
        if "value" in self.roles and (others := [c for c in self.free(*MEASURED) if c.is_numeric]):
            self.notes.append(
                f"The values were taken from {self.roles['value'].title}, not from column "
                f"{listing(others)}; data.value chooses another."
            )

    def _observed(self) -> list[Column]:
        if self.wanted != "observed":
            return []
        columns = [c for c in self.free(*MEASURED, Kind.UNKNOWN) if c.is_numeric]
        absolute = [column for column in columns if absolute_gravity_unit(column.numbers)]
        # Without a label, a northing near the equator may be as large.
        return [c for c in absolute if c.label and mentions(c.label, r"\w*obs\w*|abs\w*")] or [
            column for column in absolute if column.label
        ]

    def _anomalies(self) -> list[Column]:
        gravity, magnetic = self.free(Kind.GRAVITY), self.free(Kind.MAGNETIC)
        unnamed = self.free(Kind.VALUE)
        columns = gravity + unnamed
        if magnetic and (self.wanted == "magnetic" or not gravity):
            columns = magnetic + [column.taken_as(Kind.MAGNETIC) for column in unnamed]
        # Of what `gravexp reduce` writes, the Bouguer anomaly is the end result.
        by_name = {column.label: column for column in self.table.columns}
        if {"free_air", "bouguer", "normal_gravity"} <= by_name.keys() and self.wanted == "anomaly":
            return [by_name["bouguer"]]
        anomalies = [*filter(_is_anomaly, columns)]
        return anomalies or self._gradient() or columns

    def _gradient(self) -> list[Column]:
        named = [] if self.wanted == "magnetic" else gradient_columns(self.table, self.options)
        has_rival = any(column.is_numeric for column in self.free(*MEASURED, Kind.UNKNOWN))
        return named[:1] or ([] if has_rival else self.free(Kind.GRADIENT)[:1])

    def heights(self) -> None:
        """Columns without a known label count only if the order of columns is not needed."""
        is_settled = {"x", "value"} <= self.roles.keys() and self.roles["x"].label
        spare = [c for c in self.free(*Kind) if c.is_numeric]
        if not is_settled or self.options.elevation is not None or self.table.elevation is not None:
            spare = [column for column in spare if column.meaning.kind is not Kind.UNKNOWN]
        found = height_roles(spare, self.roles, self.open)
        for key, column in found.roles.items():
            self.give(key, column)
        if found.roles:
            self.open.discard("z")
        self.warnings += found.warnings
        self.notes += found.notes

    def error_by_label(self) -> None:
        """The error of one component of the gradient is not that of another, nor of gravity."""
        axes = tensor_component(self.roles["value"].label) if "value" in self.roles else None
        errors = [column for column in self.free(Kind.ERROR) if column.is_numeric]
        columns = [column for column in errors if tensor_component(column.label) == axes]
        if axes and not columns and not self.free(*MEASURED):
            columns = [column for column in errors if not tensor_component(column.label)]
        if "error" in self.open and len(columns) > 1:
            self.open.discard("error")
            self.notes.append(
                f"Columns {listing(columns)} all look like errors, so none was used; choose one "
                "with data.error."
            )
        self._give_to_only("error", columns)

    def rest_by_position(self) -> None:
        unknown = [column for column in self.free(Kind.UNKNOWN) if column.is_numeric]
        if "x" in self.roles and self.main in self.roles:
            if unknown and {"y", "z"} & self.open and "z" not in self.roles:
                self.notes.append(
                    f"Column {listing(unknown)} was not used; if it is a coordinate, set data.y "
                    "or data.z."
                )
            return
        if self.table.stray_header:
            raise self._unsettled(
                f"the header {self.table.stray_header[:80]!r} does not match the "
                f"{len(self.table.columns)} fields of each row. If a comma is both the decimal "
                "mark and the separator, save the file with semicolons."
            )
        guessed = self._value_beside_coordinates(unknown) or self._by_order(unknown)
        self.roles |= guessed
        said = ", ".join(f"{column.title} as {key}" for key, column in guessed.items())
        keys = ", ".join(f"data.{key}" for key in guessed)
        self.notes.append(f"No label says so, but the file was read with {said}; see {keys}.")

    def _value_beside_coordinates(self, unknown: list[Column]) -> Roles:
        """With labelled coordinates, the anomaly is the one column left, or the last of x, y, z."""
        if "x" not in self.roles or not self.roles["x"].label:
            return {}
        left = [c for c in unknown if not is_counter(c.numbers)]
        left = left or [column for column in unknown if len(column.numbers) < _SURELY_COUNTS]
        if not left:  # Lines and stations have whole numbers, so such a label must mean more.
            numbered = [c for c in self.free(Kind.LINE, Kind.STATION) if c.is_numeric]
            left = [column for column in numbered if np.mean(column.numbers % 1 != 0) > 0.5]
            left = [column.taken_as(Kind.VALUE) for column in left if "z" not in self.roles]
        if len(left) == 1:
            return {self.main: left[0]}
        if left:
            raise self._unsettled(f"no label says which column holds the {self._main_name}.")
        last = "z" if "z" in self.roles else "y"
        if (
            "y" in self.roles
            and self.roles[last].label.lower() == last
            and getattr(self.options, last) is None
        ):
            return {self.main: self.roles.pop(last).taken_as(Kind.VALUE)}
        raise self._unsettled(f"no column seems to hold the {self._main_name}.")

    def _by_order(self, unknown: list[Column]) -> Roles:
        guessed = roles_by_position(unknown, self.roles, self.open, self.main)
        numbers = [column for column in self.free(Kind.STATION) if column.is_numeric]
        if "x" in self.open and numbers and not unknown:
            raise InputError(
                f"no column is labelled as a coordinate. If {numbers[-1].title} is the distance "
                f"along the profile, set data.x={numbers[-1].number}, with data.length_unit unless "
                "it is in metres. If it only numbers the stations, add a column of distances."
            )
        if guessed is None or any(map(holds_spoilt_numbers, self.free(Kind.UNKNOWN))):
            raise self._unsettled("it is not clear what each column holds.")
        return guessed

    @property
    def _main_name(self) -> str:
        return "anomaly" if self.main == "value" else "elevations"

    def _unsettled(self, cause: str) -> InputError:
        starts = ", ".join(
            f"{listing([c])} starts with {c.cells[0][:20] if c.cells else c.values[0]}"
            for c in self.table.columns[:12]
        )
        needed = self.open & {"x", self.main}
        # y and z are worth naming only if a column is left over for them.
        has_spare = len(self.free(*Kind)) > len(needed)
        offered = self.open if has_spare else needed
        keys = ", ".join(f"data.{key}" for key in _KEYS[:4] if key in offered)
        return InputError(f"{cause} Column {starts}. Name or number them with {keys}.")


def _are_same(first: Column, second: Column) -> bool:
    """Whether two columns hold one quantity, perhaps rounded in two units."""
    own, other = first.meaning.unit, second.meaning.unit
    if not (own and other and own != other and own.base == other.base):
        return np.array_equal(first.values, second.values, equal_nan=True)
    gaps = np.abs(own.to_base(first.values) - other.to_base(second.values))
    gaps = gaps[np.isfinite(gaps)]
    return len(gaps) > 0 and np.median(gaps) <= 0.005 * own.factor * np.ptp(first.genuine)


def _is_anomaly(column: Column) -> bool:
    if not column.is_numeric:
        return False
    kind, unit = column.meaning
    numbers = unit.to_base(column.numbers) if unit else column.numbers
    if kind is Kind.MAGNETIC:
        return not is_total_field(numbers)
    # A meter's readings count from an arbitrary level.
    is_reading = mentions(column.label, r"\w*(?:grav|obs)\w*") and not mentions(
        column.label, r"an|\w*anom\w*|resid\w*"
    )
    is_raw = is_reading and np.percentile(numbers, 25) > LARGEST_ANOMALY
    return not (is_raw or absolute_gravity_unit(column.numbers))
