"""The parts of an export that every method's trials have."""

from collections.abc import Mapping, Set
from typing import Any

from numpy.typing import NDArray

from gravexp.formats.output.npz import Archive
from gravexp.formats.output.position import placement_items
from gravexp.formats.output.product import Columns, Field, Points, Product
from gravexp.formats.survey import Placement
from gravexp.store.records import Row, TrialResult

_STATION_FIELDS = {
    "observed": "the anomaly, less the field of any known bodies",
    "fitted": "field of the chosen model, with its background",
    "background": "background of the chosen model",
    "known_field": "field of the known bodies",
    "host_field": "field of the uneven host rock",
    "neighbour_field": "field of neighbouring bodies",
    "blunder_field": "what is put down to blunders",
}
_STATION_LABELS = {
    "survey": "number of the survey",
    "sensor": "row of the table of sensors, from 0",
    "magnetic": "1 for nT, 0 for mGal",
}


def stored_arrays(result: TrialResult) -> Archive:
    """The trial's arrays as they are, its metrics and picks as scalars, and its map position."""
    picks = {f"pick_{pick.criterion}": pick.candidate for pick in result.picks}
    return {**result.metrics, **picks, **placement_items(placement_of(result)), **result.arrays}


def tables_product(result: TrialResult, title: str) -> Product:
    """The trial's tables, picks and metrics."""
    picks: list[Row] = [
        {"criterion": p.criterion, "candidate": p.candidate, "score": p.score, **p.metrics}
        for p in result.picks
    ]
    metrics: list[Row] = [{"name": name, "value": value} for name, value in result.metrics.items()]
    tables = {**result.tables, "picks": picks, "metrics": metrics}
    tables.pop("placement", None)
    by_column = {name: _by_column(rows) for name, rows in tables.items() if rows}
    return Product(title, tables=by_column, placement=placement_of(result))


def station_points(arrays: Mapping[str, NDArray[Any]], units: Set[str]) -> Points:
    """The observed and fitted fields. Where there are several, a label tells them apart."""
    unit = " or ".join(sorted(units))
    fields = {
        name: Field(arrays[name], unit, about)
        for name, about in _STATION_FIELDS.items()
        if name in arrays
    }
    if "fitted" in arrays:
        fields["residual"] = Field(arrays["observed"] - arrays["fitted"], unit, "observed - fitted")
    for name, about in _STATION_LABELS.items():
        if name in arrays and len(set(arrays[name])) > 1:
            fields[name] = Field(arrays[name].astype(int), "1", about)
    return Points.at_stations(arrays["stations"], fields)


def placement_of(result: TrialResult) -> Placement:
    return Placement.from_row(only_row(result, "placement"))


def only_row(result: TrialResult, table: str) -> dict[str, Any]:
    """The row of a table that has one; empty if the trial has no such table."""
    return next(iter(result.tables.get(table, [])), {})


def _by_column(rows: list[Row]) -> Columns:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}
