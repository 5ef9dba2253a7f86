"""Choosing the rows of a table that become stations."""

import numpy as np

from gravexp.arrays import Ints, Mask
from gravexp.errors import InputError
from gravexp.formats.georeferencing.remote_stations import find_unfixed
from gravexp.formats.meaning.labels import Kind
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.roles import Roles
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Skipped, Table
from gravexp.formats.tables.numbers import is_missing, parse_number


class Selection:
    """The rows that are still in, and why the others are out."""

    def __init__(self, table: Table, roles: Roles, options: ReadOptions) -> None:
        self._table = table
        self.kept = np.ones(len(roles["x"].values), bool)
        self.skipped = list(table.skipped)
        self.notes: list[str] = []
        self.lines: Ints = np.zeros(len(self.kept), int)
        """For each row, a number that stands for its survey line."""
        if options.line is None:
            self._note_lines(_line_names(table, roles), "y" in roles)
        else:
            self._keep_line(_line_names(table, roles), options.line)
        self._drop_incomplete(roles, options.dummy)
        if "y" in roles:
            self._drop_unfixed(roles)
        if options.window:
            self._keep_window(options.window, roles)

    def _drop(self, rows: Mask, reason: str) -> None:
        rows = rows & self.kept
        if rows.any():
            lines = () if self._table.lines is None else self._table.lines[rows].tolist()
            self.skipped.append(Skipped(reason, int(rows.sum()), lines))
            self.kept &= ~rows

    def _drop_incomplete(self, roles: Roles, dummy: float | None) -> None:
        optional = ("error", "ground", "altimeter") if "z" in roles else ("error",)
        needed = [column for key, column in roles.items() if key not in optional]
        for column in needed:
            unread = np.isnan(column.values)
            if column.cells:
                unread[unread] = [
                    not is_missing(column.cells[i]) for i in unread.nonzero()[0].tolist()
                ]
                if (unread & self.kept).any():
                    example = column.cells[int(np.argmax(unread & self.kept))][:30]
                    self._drop(unread, f"with text such as {example!r} in {column.title}")
            self._drop(np.isnan(column.values), f"with a missing value in {column.title}")
            self._drop(find_dummies(column.values, dummy), f"with a dummy in {column.title}")
        if not self.kept.any():
            raise InputError(
                f"no row is complete: {'; '.join(map(str, self.skipped))}. Choose other columns "
                "with data.value, or data.z=none."
            )

    def _drop_unfixed(self, roles: Roles) -> None:
        unfixed = np.zeros_like(self.kept)
        points = np.column_stack([roles[key].values[self.kept] for key in "xy"])
        unfixed[self.kept] = find_unfixed(points)
        self._drop(unfixed, "with the dummy position 0, 0")

    def _note_lines(self, names: list[str], has_y: bool) -> None:
        distinct, codes = np.unique(names, return_inverse=True)
        # A column that hardly repeats numbers the rows, not the lines.
        if not 1 < len(distinct) <= len(names) / 2:
            return
        several = f"has {len(distinct)} lines ({_listed(names)})"
        if not has_y:
            raise InputError(f"the file {several} and no y. Choose one with data.line.")
        self.notes.append(f"The survey {several}; data.line=NAME keeps one.")
        self.lines = codes

    def _keep_line(self, names: list[str], wanted: float | str) -> None:
        chosen = {name for name in set(names) if _is_named(name, wanted)}
        if not chosen:
            choices = f"the lines are {_listed(names)}" if names else "the file names no lines"
            raise InputError(f"data.line: there is no line {wanted!r}; {choices}.")
        self._drop(np.array([name not in chosen for name in names]), "on other lines")

    def _keep_window(self, window: tuple[float, ...], roles: Roles) -> None:
        if len(window) == 4 and "y" not in roles:
            raise InputError("data.window: the file has no y, so write [x0,x1].")
        for key, low, high in zip("xy", window[::2], window[1::2], strict=False):
            values = roles[key].values
            span = f"{values[self.kept].min():.10g} to {values[self.kept].max():.10g}"
            self._drop((values < low) | (values > high), f"outside data.window in {key}")
            if not self.kept.any():
                raise InputError(f"data.window holds no station: {key} runs from {span}.")


def _line_names(table: Table, roles: Roles) -> list[str]:
    """The survey line of each row. A name that is written only once holds for the rows below."""
    used = {column.number for column in roles.values()}
    columns = [c for c in table.columns if c.meaning.kind is Kind.LINE and c.number not in used]
    if not columns:
        return []
    cells = columns[-1].cells or [f"{value:.15g}" for value in columns[-1].values]
    name = ""
    return [name := cell[:100] or name for cell in cells]


def _listed(names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:20]) + (", ..." if len(distinct) > 20 else "")


def _is_named(name: str, wanted: float | str) -> bool:
    return name.casefold() == str(wanted).casefold() or parse_number(name) == wanted
