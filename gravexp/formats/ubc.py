"""The observation, mesh and model files of UBC-GIF's GRAV3D and MAG3D.

Their coordinates are easting, northing and elevation in metres, and their gravity is in mGal,
positive over excess mass: the conventions of gravexp, so no sign or axis changes.
"""

import re
from dataclasses import dataclass, replace
from itertools import islice
from typing import BinaryIO

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.files import MAX_VALUES
from gravexp.formats.meaning.labels import interpret
from gravexp.formats.meaning.unlabelled_columns import is_counter
from gravexp.formats.survey import InducingField
from gravexp.formats.table import Column, Table
from gravexp.formats.tables.delimited import read_delimited
from gravexp.formats.tables.numbers import parse_numbers

_MAX_CELLS_ALONG = MAX_VALUES // 100
_LABELS = ("easting", "northing", "elevation", "anomaly", "error")


class MeshError(InputError):
    """A mesh was given where a survey was expected."""


@dataclass(frozen=True)
class Mesh:
    """A rectilinear mesh, whose cells may differ in size."""

    edges: tuple[Floats, Floats, Floats]
    """The rising coordinates of the cell walls along x, y and z, in metres with z up."""


def _lines(text: str) -> list[str]:
    return [line.partition("!")[0].strip() for line in text.split("\n")]


def _opening(text: str) -> list[tuple[int, Floats]]:
    """The index and the numbers of each of the first four lines that hold anything."""
    filled = ((index, line) for index, line in enumerate(_lines(text[:100_000])) if line)
    return [(index, parse_numbers(line.split())) for index, line in islice(filled, 4)]


def is_mag3d(text: str) -> bool:
    """Whether the text opens with an inducing field, a direction of measurement and a count."""
    opening = [numbers for _, numbers in _opening(text)]
    return (
        [len(numbers) for numbers in opening[:3]] in ([3, 2, 1], [3, 3, 1])
        and all(np.isfinite(numbers).all() for numbers in opening[:3])
        and abs(opening[0][0]) <= 90
        and opening[0][2] > 1000
    )


def read_mag3d(text: str) -> Table:
    (_, field), (second, direction), *_ = _opening(text)
    table = read_delimited("\n" * (second + 1) + text.split("\n", second + 1)[-1], "point")
    columns = table.columns
    if len(columns) in (6, 7):
        direction = np.array([column.values for column in columns[3:5]]).T
        if (direction != direction[0]).any():
            raise InputError(
                "this MAG3D file gives each station its own direction of measurement, and "
                "gravexp needs one for all. Put each component in its own file."
            )
        direction, columns = direction[0], columns[:3] + columns[5:]
    if len(columns) not in (4, 5):
        raise InputError(
            f"a row of a MAG3D file has easting, northing, elevation, anomaly and optionally "
            f"error, but these have {len(columns)} fields."
        )
    return replace(
        table,
        format="UBC MAG3D observations",
        columns=_labelled(columns, (*_LABELS[:3], "anomaly (nT)", "error")),
        inducing_field=InducingField(*field.tolist()),
        component=(float(direction[0]), float(direction[1])),
    )


def is_grav3d(table: Table) -> bool:
    """Whether a table is a count and then four or five columns of numbers without labels."""
    return (
        table.count is not None
        and len(table.columns) in (4, 5)
        and all(column.is_numeric and not column.label for column in table.columns)
        and not is_counter(table.columns[0].numbers)
    )


def as_grav3d(table: Table) -> Table:
    return replace(table, format="UBC GRAV3D observations", columns=_labelled(table.columns))


def _labelled(columns: list[Column], labels: tuple[str, ...] = _LABELS) -> list[Column]:
    return [
        replace(column, label=label, meaning=interpret(label))
        for column, label in zip(columns, labels, strict=False)
    ]


def read_mesh(text: str) -> Mesh:
    """Read a 3D tensor mesh; `40*100.0` stands for forty widths of 100."""
    words = " ".join(_lines(text)).replace(",", " ").split()
    head = parse_numbers(words[:6])
    counts, corner = head[:3], head[3:]
    if len(head) < 6 or not np.isfinite(head).all() or (counts % 1).any() or counts.min() < 1:
        raise InputError(
            "a UBC mesh starts with its three numbers of cells and the easting, northing and "
            "elevation of its top south-west corner; this file does not."
        )
    if counts.max() > _MAX_CELLS_ALONG:
        raise InputError(f"the mesh is too large: the limit is {_MAX_CELLS_ALONG:,} cells an axis.")
    widths = _widths(words[6:], int(counts.sum()))
    east, north, down = (
        np.concatenate([[0.0], np.cumsum(part)])
        for part in np.split(widths, np.cumsum(counts[:2]).astype(int))
    )
    return Mesh((corner[0] + east, corner[1] + north, (corner[2] - down)[::-1]))


def is_mesh(text: str) -> bool:
    if [len(numbers) for _, numbers in _opening(text)[:2]] != [3, 3] or len(text) > 100_000:
        return False
    try:
        read_mesh(text)
    except InputError:
        return False
    return len({len(line.split()) for line in _lines(text) if line}) > 1


def _widths(words: list[str], expected: int) -> Floats:
    parts = [re.fullmatch(r"(?:([0-9]{1,9})\*)?(.*)", word) for word in words]
    repeats = [int(part[1] or 1) for part in parts if part]
    widths = parse_numbers([part[2] for part in parts if part])
    if not ((widths > 0) & (widths < 1e8)).all():
        raise InputError("the mesh has a cell width that is not a positive number of metres.")
    if sum(repeats) != expected:
        raise InputError(
            f"the mesh is truncated or damaged: it announces {expected} cell widths, and gives "
            f"{sum(repeats)}."
        )
    return np.repeat(widths, repeats)


def write_mesh(stream: BinaryIO, mesh: Mesh) -> None:
    east, north, up = mesh.edges
    head = np.array([[len(edges) - 1 for edges in mesh.edges], [east[0], north[0], up[-1]]])
    for row in (*head, np.diff(east), np.diff(north), np.diff(up)[::-1]):
        np.savetxt(stream, row[None], fmt="%.15g")


def write_model(stream: BinaryIO, values: Floats) -> None:
    """Write values indexed [x, y, z up] in UBC's order: downward, then east, then north."""
    np.savetxt(stream, values[:, :, ::-1].transpose(1, 0, 2).ravel(), fmt="%.9g")
