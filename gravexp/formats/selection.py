"""Choosing the rows of a table that become stations."""

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.errors import InputError
from gravexp.formats.dummies import find_dummies
from gravexp.formats.labels import Kind
from gravexp.formats.numbers import is_missing, parse_number
from gravexp.formats.options import ReadOptions
from gravexp.formats.roles import Roles
from gravexp.formats.table import Skipped, Table


class Selection:
    """The rows that are still in, and why the others are out."""

    def __init__(self, table: Table, roles: Roles, options: ReadOptions) -> None:
        self._table = table
        self.kept = np.ones(len(roles["x"].values), bool)
        self.skipped = list(table.skipped)
        self.notes: list[str] = []
        self.line_names: list[str] = []
        self._keep_line(options.line, roles)
        self._drop_incomplete(roles, options.dummy)
        if options.window:
            self._keep_window(options.window, roles)

    def _drop(self, rows: Mask, reason: str) -> None:
        rows = rows & self.kept
        if rows.any():
            lines = () if self._table.lines is None else self._table.lines[rows].tolist()
            self.skipped.append(Skipped(reason, int(rows.sum()), lines))
            self.kept &= ~rows

    def _drop_incomplete(self, roles: Roles, dummy: float | None) -> None:
        needed = [column for key, column in roles.items() if key != "error"]
        for column in needed:
            unread = np.isnan(column.values)
            if column.cells:
                unread[unread] = [not is_missing(column.cells[i]) for i in np.flatnonzero(unread)]
                if (unread & self.kept).any():
                    example = column.cells[int(np.argmax(unread & self.kept))][:30]
                    self._drop(unread, f"with text such as {example!r} in {column.title}")
        self._drop(np.any([np.isnan(c.values) for c in needed], axis=0), "with a missing value")
        self._drop(np.any([find_dummies(c.values, dummy) for c in needed], axis=0), "with a dummy")
        if not self.kept.any():
            raise InputError(f"no row is complete: {'; '.join(map(str, self.skipped))}.")

    def _keep_line(self, wanted: float | str | None, roles: Roles) -> None:
        columns = [c for c in self._table.columns if c.meaning.kind is Kind.LINE]
        cells = (columns[-1].cells or [f"{v:.15g}" for v in columns[-1].values]) if columns else []
        names = [name for name in dict.fromkeys(cells) if name]
        listed = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
        if wanted is None:
            # A column that never repeats numbers the rows, not the lines.
            self.line_names = names if 2 * len(names) <= len(cells) else []
            if len(self.line_names) > 1:
                several = f"has {len(names)} lines ({listed})"
                if "y" not in roles:
                    raise InputError(f"the file {several} and no y. Choose one with data.line.")
                self.notes.append(f"The survey {several}; data.line=NAME keeps one.")
            return
        chosen = {name for name in names if _is_named(name, wanted)}
        if not chosen:
            choices = f"the lines are {listed}" if names else "the file names no lines"
            raise InputError(f"data.line: there is no line {wanted!r}; {choices}.")
        self._drop(np.array([cell not in chosen for cell in cells]), "on other lines")

    def _keep_window(self, window: tuple[float, ...], roles: Roles) -> None:
        if len(window) == 4 and "y" not in roles:
            raise InputError("data.window: the file has no y, so write [x0,x1].")
        for key, low, high in zip("xy", window[::2], window[1::2], strict=False):
            values = roles[key].values
            span = f"{values[self.kept].min():.10g} to {values[self.kept].max():.10g}"
            self._drop((values < low) | (values > high), f"outside data.window in {key}")
            if not self.kept.any():
                raise InputError(f"data.window holds no station: {key} runs from {span}.")


def _is_named(name: str, wanted: float | str) -> bool:
    return name.casefold() == str(wanted).casefold() or parse_number(name) == wanted


def merge_repeats(stations: Floats, readings: Floats) -> tuple[Floats, Floats]:
    """Sort stations by y and then x, and average the rows of `readings` taken at one place."""
    horizontal_first = np.roll(stations, 1, axis=1)
    order = np.lexsort([*readings.T, *horizontal_first.T])
    stations, readings = stations[order], readings[order]
    starts = np.flatnonzero(np.r_[True, (stations[1:] != stations[:-1]).any(axis=1)])
    counts = np.diff(np.r_[starts, len(stations)])
    # Averaging the departures from the first reading leaves equal readings exactly as they are.
    departures = readings - np.repeat(readings[starts], counts, axis=0)
    return stations[starts], readings[starts] + np.add.reduceat(departures, starts) / counts[
        :, None
    ]


def thin(positions: Floats, spacing: float) -> Ints:
    """The rising indices of the position nearest to the centre of each block of a given size."""
    scaled = (positions - positions.min(axis=0)) / spacing
    blocks = np.floor(scaled + 0.5)
    order = np.lexsort([((scaled - blocks) ** 2).sum(axis=1), *blocks.T])
    is_first = np.r_[True, np.diff(blocks[order], axis=0).any(axis=1)]
    return np.sort(order[is_first])
