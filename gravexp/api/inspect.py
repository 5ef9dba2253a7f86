"""Showing how a file is read, without running anything."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.inputs import named_in_doubts
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.archives import unpack
from gravexp.formats.decoding import decode_text
from gravexp.formats.files import errors_in, read_input
from gravexp.formats.georeferencing.frames import to_map
from gravexp.formats.georeferencing.projection import crs_title
from gravexp.formats.meaning.roles import gradient_columns
from gravexp.formats.reading import Reading, read_survey
from gravexp.formats.survey import Survey
from gravexp.formats.table import Column
from gravexp.formats.ubc import Mesh, MeshError, read_mesh


@dataclass(frozen=True)
class Inspection:
    """What gravexp understood of a file."""

    path: str
    reading: Reading
    gradients: tuple[Column, ...] = ()
    """The columns of gravity gradients that an inversion would use."""

    @property
    def survey(self) -> Survey:
        return named_in_doubts(self.reading.survey, self.path)

    @property
    def remarks(self) -> list[str]:
        """What was assumed or skipped, then what may be wrong or would stop an inversion."""
        warnings = (*self.survey.warnings, *self.survey.doubts)
        return [*self._plain_notes, *(f"Warning: {text}" for text in warnings)]

    @property
    def _plain_notes(self) -> list[str]:
        return [note for note in self.survey.notes if note not in self.survey.warnings]

    def to_csv(self) -> str:
        """The columns x, (y,) z and value, in metres and mGal (or nT), at full precision."""
        columns = _survey_columns(self.survey)
        rows = np.column_stack(list(columns.values())).tolist()
        return "".join(f"{','.join(map(str, row))}\n" for row in [columns, *rows])

    def __str__(self) -> str:
        """A page of plain text on the format, columns, units, ranges and rows skipped."""
        reading = self.reading
        sections = {
            "Columns, as the file has them": _aligned(
                [self._column_row(column) for column in reading.table.columns]
            ),
            f"Survey: {_summary(self.survey)}": _survey_lines(self.survey),
            "Rows skipped": list(map(str, reading.selection.skipped)),
            "Notes": [note for note in self._plain_notes if not note.startswith("Rows skipped")],
            "Warnings": list(self.survey.warnings),
            "Warning: as it was read, this survey cannot be inverted": list(self.survey.doubts),
        }
        parts = [f"{self.path}: {reading.table.format}; {reading.selection.kept.sum()} rows read"]
        parts += ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
        return "\n\n".join(parts)

    def _column_row(self, column: Column) -> list[str]:
        roles = {used.number: "gradient" for used in self.gradients}
        roles |= {used.number: key for key, used in self.reading.roles.items()}
        unit = column.meaning.unit
        span = _span(column.values[self.reading.selection.kept]) + (f" {unit.name}" if unit else "")
        return [
            str(column.number),
            column.label,
            roles.get(column.number, "unused"),
            span if column.is_numeric else "text",
        ]


@dataclass(frozen=True)
class MeshInspection:
    """What gravexp understood of a UBC mesh."""

    path: str
    mesh: Mesh
    remarks: tuple[str, ...] = ()

    def to_csv(self) -> str:
        raise InputError(f"{self.path}: the file is a UBC mesh, so it has no stations to print.")

    def __str__(self) -> str:
        rows = [
            [
                axis,
                f"{len(edges) - 1} cells",
                f"{_span(edges)} m",
                f"{_span(np.diff(edges))} m wide",
            ]
            for axis, edges in zip("xyz", self.mesh.edges, strict=True)
        ]
        return "\n  ".join([f"{self.path}: UBC mesh, for grid.mesh", *_aligned(rows)])


def inspect_file(settings: DataSettings) -> Inspection | MeshInspection:
    """Read `settings.file` as an inversion would, but show what it would refuse."""
    if settings.file is None:
        raise InputError("data.file: name the file to inspect.")
    content = read_input(settings.file)
    with errors_in(settings.file):
        try:
            reading = read_survey(content, settings)
        except MeshError:
            return MeshInspection(
                settings.file, read_mesh(decode_text(unpack(content).content).text)
            )
        is_magnetic = reading.survey.unit == "nT"
        gradients = [] if is_magnetic else gradient_columns(reading.table, settings)
    return Inspection(settings.file, reading, tuple(gradients))


def _survey_columns(survey: Survey) -> dict[str, Floats]:
    axes = "xyz" if survey.stations.shape[1] == 3 else "xz"
    places, z = survey.stations[:, :-1], survey.stations[:, -1]
    places = to_map(places, survey.placement) if "y" in axes else places
    return dict(zip([*axes, "value"], [*places.T, z, survey.values], strict=True))


def _summary(survey: Survey) -> str:
    kind = "map" if survey.stations.shape[1] == 3 else "profile"
    field = {"mGal": "gravity", "nT": "magnetic"}.get(survey.unit, f"gradient ({survey.tensor})")
    return f"a {field} {kind} of {len(survey.values)} stations"


def _survey_lines(survey: Survey) -> list[str]:
    columns = _survey_columns(survey) | ({} if survey.errors is None else {"error": survey.errors})
    rows = [
        [name, f"{_span(values)} {'m' if len(name) == 1 else survey.unit}"]
        for name, values in columns.items()
    ]
    if field := survey.inducing_field:
        direction = f"inclination {field.inclination:g}°, declination {field.declination:g}°"
        rows.append(["field", f"{field.strength:g} nT, {direction}"])
    if survey.placement.crs:
        rows.append(["map", crs_title(survey.placement.crs)])
    if north := survey.placement.true_north:
        rows.append(["north", f"true north is {north:.2f}° clockwise from the map's y axis"])
    return _aligned(rows)


def _span(values: Floats) -> str:
    known = values[np.isfinite(values)]
    return f"{known.min():.10g} to {known.max():.10g}" if len(known) else "none"


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width
        ).rstrip()
        for row in rows
    ]
