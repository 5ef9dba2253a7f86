"""Deciding which columns hold the coordinates, the anomaly and its error."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.meaning.labels import MEASURED, Kind, bare_name, plain
from gravexp.formats.meaning.units import is_absolute_gravity, is_total_field
from gravexp.formats.meaning.unlabelled_columns import (
    holds_spoilt_numbers,
    is_counter,
    roles_by_position,
)
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Column, Table

Roles = dict[str, Column]

_KEYS = ("x", "y", "z", "value", "error")
_PLURALS = {"x": "eastings", "y": "northings", "z": "elevations", "error": "errors"}


def assign_roles(
    table: Table, options: ReadOptions, *, for_elevations: bool = False
) -> tuple[Roles, list[str]]:
    """The column of each of x, y, z, value and error that has one, and notes on any guess.

    Options come first, then labels, then the order of the columns. A file of elevations has
    only x, y and z.
    """
    choice = _Choice(table, options, for_elevations)
    choice.horizontal_by_label()
    if for_elevations:
        choice.by_label("z", Kind.GROUND, Kind.ELEVATION, Kind.VALUE)
    else:
        choice.value_by_label()
        choice.by_label("z", Kind.ELEVATION, Kind.GROUND, Kind.DEPTH)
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
    return choice.roles, choice.notes


def listing(columns: Iterable[Column]) -> str:
    parts = [f"{c.number} ({c.label!r})" if c.label else str(c.number) for c in columns]
    return ", ".join(parts[:30]) + (", ..." if len(parts) > 30 else "")


def gradient_error(column: Column) -> InputError:
    return InputError(
        f"{column.title} holds a gradient, and only an anomaly in mGal or nT can be inverted. "
        "Choose another column with data.value, or mend the label if it is wrong."
    )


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

    def __init__(self, table: Table, options: ReadOptions, for_elevations: bool) -> None:
        self.table, self.options = table, options
        self.main = "z" if for_elevations else "value"
        self.roles: Roles = {}
        self.notes: list[str] = []
        self.open = set(_KEYS[:3] if for_elevations else _KEYS)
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
            columns = self.free(kind)
            if key == "z" and self.main != "z":  # Elevations are optional.
                columns = [column for column in columns if column.is_numeric]
            self._give_to_only(key, columns)

    def _give_to_only(self, key: str, columns: list[Column]) -> None:
        if key not in self.open or not columns:
            return
        columns = [column for column in columns if column.is_numeric] or columns[:1]
        first = columns[0]
        if any(not np.array_equal(first.values, c.values, equal_nan=True) for c in columns[1:]):
            raise InputError(
                f"several columns may hold the {_PLURALS.get(key, 'anomaly')}: "
                f"{listing(columns)}. Choose one with data.{key}=NAME or NUMBER."
            )
        self.give(key, first)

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
        gravity, magnetic = self.free(Kind.GRAVITY), self.free(Kind.MAGNETIC)
        unnamed = self.free(Kind.VALUE)
        columns = gravity + unnamed
        if magnetic and (self.options.value_unit == "nT" or not gravity):
            columns = magnetic + [_as(Kind.MAGNETIC, column) for column in unnamed]
        has_rival = columns or any(column.is_numeric for column in self.free(Kind.UNKNOWN))
        if not has_rival and (gradients := self.free(Kind.GRADIENT)):
            raise gradient_error(gradients[0])
        self._give_to_only("value", [*filter(_is_anomaly, columns)] or columns)
        if "value" in self.roles and (others := [c for c in self.free(*MEASURED) if c.is_numeric]):
            self.notes.append(
                f"The anomaly was taken from {self.roles['value'].title}, not from column "
                f"{listing(others)}; data.value chooses another."
            )

    def error_by_label(self) -> None:
        columns = [column for column in self.free(Kind.ERROR) if column.is_numeric]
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
        left = [column for column in unknown if not is_counter(column.numbers)] or unknown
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
            return {self.main: _as(Kind.VALUE, self.roles.pop(last))}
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


def _as(kind: Kind, column: Column) -> Column:
    return replace(column, meaning=column.meaning._replace(kind=kind))


def _is_anomaly(column: Column) -> bool:
    is_absolute = is_total_field if column.meaning.kind is Kind.MAGNETIC else is_absolute_gravity
    return column.is_numeric and not is_absolute(column.numbers)
