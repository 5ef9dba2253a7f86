"""Which logged intervals are a body, and which the host."""

from collections.abc import Sequence

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.drillholes import Intervals
from gravexp.formats.meaning.labels import bare_name
from gravexp.formats.meaning.roles import listing
from gravexp.formats.table import Column
from gravexp.methods.bodies.settings.priors import DrillholeTables

HOST, UNKNOWN = "the host", "not known"
Rock = str | None
"""`HOST`, `UNKNOWN`, the name of a body, or None for the only one."""

_KEY = "priors.drillholes"
_NOT_LOGGED = {"", "-", "?", "na", "n/a", "nan", "nr", "ns", "no recovery", "core loss", "lost"}
_ORE = {"ore", "hit", "body", "target", "руда"}
_YES, _NO = {"yes", "y", "true", "1", "да"}, {"no", "n", "false", "0", "нет"}
_FLAGS = _ORE | {"in_body", "is_ore", "mineralised", "mineralized"}
"""Labels of a column of yes and no."""


def rocks_of(intervals: Intervals, given: DrillholeTables, bodies: Sequence[str]) -> list[Rock]:
    """The rock of each interval. `bodies` has the names that the settings give."""
    columns = _chosen(intervals.logs, given.column)
    if given.cutoff is not None:
        return _by_grade([c for c in columns if c.is_numeric], given.cutoff, given.body)
    for column in columns:
        codes = [cell.strip().casefold() for cell in column.cells]
        if meanings := _meanings(column, set(codes), given, bodies):
            return [UNKNOWN if code in _NOT_LOGGED else meanings.get(code, HOST) for code in codes]
    raise _no_hits(columns, given)


def _by_grade(columns: list[Column], cutoff: float, body: str | None) -> list[Rock]:
    """A grade such as `<0.01`, below the limit of detection, is the host."""
    if len(columns) != 1:
        choices = f"one of {listing(columns)}" if columns else "a column of numbers"
        raise InputError(f"{_KEY}.cutoff needs {choices} in {_KEY}.column.")
    pairs = zip(columns[0].values.tolist(), columns[0].cells, strict=True)
    grades = [-np.inf if cell.startswith("<") else grade for grade, cell in pairs]
    return [UNKNOWN if np.isnan(grade) else body if grade >= cutoff else HOST for grade in grades]


def _meanings(
    column: Column, codes: set[str], given: DrillholeTables, bodies: Sequence[str]
) -> dict[str, Rock]:
    """The body that each code of a hit stands for; nothing if the column tells of no body."""
    if given.hit:
        return dict.fromkeys(codes & {hit.casefold() for hit in given.hit}, given.body)
    if named := {name.casefold(): name for name in bodies if name.casefold() in codes}:
        return dict(named)
    is_flag = given.column or bare_name(column.label) in _FLAGS
    if is_flag and codes - _NOT_LOGGED <= _YES | _NO:
        return dict.fromkeys(_YES, given.body)
    return dict.fromkeys(_ORE, given.body) if codes & (_ORE | {"miss"}) else {}


def _chosen(columns: list[Column], wanted: str | None) -> list[Column]:
    if wanted is None:
        return columns
    found = [c for c in columns if wanted.casefold() in (c.label.casefold(), bare_name(c.label))]
    if not found:
        raise InputError(f"{_KEY}.column: there is no {wanted!r} among {listing(columns)}.")
    return found[:1]


def _no_hits(columns: list[Column], given: DrillholeTables) -> InputError:
    worded = [column for column in columns if not column.is_numeric] or columns
    codes = "; ".join(
        f"{column.title} has {', '.join([*dict.fromkeys(filter(None, column.cells))][:12])}"
        for column in worded[:4]
    )
    cause = (
        f"no interval has the code {' or '.join(given.hit)}" if given.hit else "say which is ore"
    )
    return InputError(
        f"{cause}: {codes or 'there is no log'}. Give the codes of the body in {_KEY}.hit=[CODE], "
        f"or a least grade in {_KEY}.cutoff."
    )
