"""Reducing a file of observed gravity to a table of anomalies."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gravexp.errors import InputError
from gravexp.experiment.config.composition import read_overrides
from gravexp.experiment.inputs import load_observed, reading_notes
from gravexp.experiment.settings.base import Settings, input_files
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.files import read_input
from gravexp.formats.observed import ObservedGravity
from gravexp.formats.output.saving import save
from gravexp.methods.shared.reduction import Reduction, reduce_gravity
from gravexp.methods.shared.settings.reduction import ReductionSettings
from gravexp.methods.shared.settings.topography import TopographySettings
from gravexp.methods.shared.wording import counted
from gravexp.store.records import Note

_DECIMALS = 4


class _ReduceKeys(Settings):
    data: DataSettings
    topography: TopographySettings = TopographySettings()
    reduce: ReductionSettings = ReductionSettings()


def reduce_file(file: str, to: str | Path, overrides: Sequence[str] = (), **settings: Any) -> str:
    """Write the rows of `file` with their anomalies in mGal, and return an account of it.

    A row that lacks a position, a height or gravity keeps its place, with blank anomalies.
    """
    data = {"data": {**settings.pop("data", {}), "file": file}}
    keys, path = read_overrides(_ReduceKeys, overrides, settings | data), Path(to).expanduser()
    files = {name: read_input(name) for _, name in input_files(keys)}
    if path.suffix.lower() != ".csv":
        raise InputError(f"{to}: the anomalies are written as CSV, so name a .csv file.")
    if path.exists() and any(path.samefile(Path(name).expanduser()) for name in files):
        raise InputError(f"{to} is an input; write the anomalies under another name.")
    observed = load_observed(keys.data, files)
    reduction = reduce_gravity(observed, keys.reduce, keys.topography, files)
    save({path: partial(_table(observed, reduction).to_csv, index=False)})
    notes = [*reading_notes(observed.survey), *reduction.notes]
    if blank := int((~observed.rows).sum()):
        reasons = "; ".join(map(str, observed.reading.selection.skipped))
        notes.append(Note(f"No anomaly for {counted(blank, 'row')}: {reasons}.", "warning"))
    spans = [
        f"  {name:<19} {values.min():.3f} to {values.max():.3f} mGal"
        for name, values in reduction.columns.items()
    ]
    return "\n".join(
        [
            *(f"{'Note' if n.level == 'info' else 'Warning'}: {n.text}" for n in notes),
            f"Wrote {counted(len(observed.rows), 'row')} to {to}, with the columns",
            *spans,
        ]
    )


def _table(observed: ObservedGravity, reduction: Reduction) -> pd.DataFrame:
    """A column of the input keeps its label, unless that is taken."""
    heights = {} if observed.survey.has_elevation else {"elevation": reduction.heights}
    added, table = heights | reduction.columns, {}
    for (label, cells), column in zip(
        observed.columns, observed.reading.table.columns, strict=True
    ):
        while label in table or label.casefold() in added:
            label += "_input"
        table[label] = [_as_read(*pair) for pair in zip(cells, column.values.tolist(), strict=True)]
    for name, values in added.items():
        full = np.full(len(observed.rows), np.nan)
        full[observed.rows] = values.round(_DECIMALS)
        table[name] = full.tolist()
    return pd.DataFrame(table)


def _as_read(cell: str, value: float) -> str:
    """A cell as it was typed, unless it is a number with a decimal comma, say, or with minutes."""
    return cell if np.isnan(value) or re.fullmatch(r"-?[\d.]+", cell) else repr(value)
