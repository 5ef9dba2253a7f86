"""Observed gravity, with all that its reduction to an anomaly needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.formats.georeferencing.frames import to_map
from gravexp.formats.georeferencing.projection import unproject
from gravexp.formats.meaning.labels import HEIGHTS, Kind, mentions
from gravexp.formats.meaning.vocabulary import ELLIPSOIDAL, ORTHOMETRIC
from gravexp.formats.options import ReadOptions
from gravexp.formats.reading import Reading, degrees_beside, read_rows, tidied
from gravexp.formats.survey import Survey
from gravexp.formats.table import Table


@dataclass(frozen=True)
class ObservedGravity:
    """Arrays have an entry for each complete row, in the order of the file."""

    reading: Reading
    options: ReadOptions
    longitude: Floats
    latitude: Floats

    @property
    def survey(self) -> Survey:
        """Stations x, y, height in metres, and the whole of gravity at each, in mGal."""
        return self.reading.survey

    @property
    def rows(self) -> Mask:
        """Which rows of `columns` are complete."""
        return self.reading.selection.kept

    @property
    def columns(self) -> list[tuple[str, Sequence[str]]]:
        """The label and the cells of every column of the file."""
        keys = {column.number: key for key, column in self.reading.roles.items()}
        return [
            (
                column.label or keys.get(column.number, f"column_{column.number}"),
                column.cells or ["" if np.isnan(v) else f"{v:.15g}" for v in column.values],
            )
            for column in self.reading.table.columns
        ]

    @property
    def datum(self) -> Literal["ellipsoid", "geoid"] | None:
        """What the heights count from, if their label says."""
        label = self.reading.roles["z"].label if "z" in self.reading.roles else ""
        if mentions(label, ELLIPSOIDAL):
            return "ellipsoid"
        return "geoid" if mentions(label, ORTHOMETRIC) else None

    @property
    def geoid(self) -> Floats | None:
        """The geoid's height (m) above the ellipsoid, if a column has it for every station."""
        for column in self.reading.table.columns:
            kind, unit = column.meaning
            if kind not in HEIGHTS and mentions(column.label, r"geoid\w*|undulation|n val\w*"):
                values = unit.to_base(column.values) if unit else column.values
                if (np.abs(values[self.rows]) < 150).all():
                    return values[self.rows]
        return None

    def with_anomaly(self, values: Floats) -> Survey:
        """The survey to invert, from the anomaly (mGal) at each station."""
        survey = replace(self.survey, values=values, is_observed=False)
        return tidied(replace(self.reading, survey=survey), self.options).survey


def read_observed(content: bytes, options: ReadOptions) -> ObservedGravity:
    """Read stations with the whole of gravity, in any unit, and their places on the Earth."""
    reading = read_rows(content, options, "observed")
    survey = reading.survey
    if not survey.is_observed:
        raise InputError(
            f"the values in {reading.roles['value'].title}, near {np.median(survey.values):.7g}, "
            "are not observed gravity, which is near 980,000 mGal. Choose another column with "
            "data.value; a meter's readings must first be tied to a base station."
        )
    degrees = _degrees(reading.table, reading.selection.kept, survey)
    return ObservedGravity(reading, options, *degrees.T)


def _degrees(table: Table, rows: Mask, survey: Survey) -> Floats:
    if survey.placement.crs and survey.stations.shape[1] == 3:
        return unproject(to_map(survey.stations[:, :2], survey.placement), survey.placement.crs)
    degrees = degrees_beside(table, rows)
    if degrees is None:  # Normal gravity does not depend on longitude.
        latitudes = [c.values[rows] for c in table.columns if c.meaning.kind is Kind.LATITUDE]
        degrees = np.column_stack([np.zeros(rows.sum()), *latitudes[:1]])
    if degrees.shape[1] < 2 or not (np.abs(degrees[:, 1]) <= 90).all():
        raise InputError(
            "normal gravity needs the latitude of every station. Give a column of latitudes, or "
            "name the projection of x and y with data.crs."
        )
    return degrees
