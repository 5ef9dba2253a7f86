"""Turning a file's values and errors into mGal or nT."""

from dataclasses import dataclass, field

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.formats.meaning.labels import Kind
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.roles import Roles, gradient_error
from gravexp.formats.meaning.units import UNITS, Unit
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Column


@dataclass
class Anomaly:
    values: Floats
    unit: Unit | None
    """That of the file; None if nothing states it, and mGal were assumed."""
    errors: Floats | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def is_magnetic(self) -> bool:
        return self.unit is not None and self.unit.base == "nT"


def read_anomaly(roles: Roles, rows: Mask, options: ReadOptions) -> Anomaly:
    unit, notes = _unit_of(roles["value"], options.value_unit)
    anomaly = Anomaly(roles["value"].values[rows], unit, notes=notes)
    if unit:
        anomaly.values = unit.to_base(anomaly.values)
    if "error" in roles:
        _add_errors(anomaly, roles["error"], rows, options.dummy)
    return anomaly


def _unit_of(column: Column, option: str | None) -> tuple[Unit | None, list[str]]:
    kind, labelled = column.meaning
    is_gradient = labelled.base == "gradient" if labelled else kind is Kind.GRADIENT and not option
    if is_gradient:
        raise gradient_error(column)
    unit = UNITS[option] if option else labelled
    if unit is None:
        unit = UNITS["nT"] if kind is Kind.MAGNETIC else None
        taken = unit.name if unit else "mGal"
        return unit, [f"Values were taken as {taken}; data.value_unit changes that."]
    if unit.base not in ("mGal", "nT"):
        raise InputError(
            f"{column.title} is in {unit.name}, which is no known unit of an anomaly. Set "
            "data.value_unit, or choose another column with data.value."
        )
    notes = []
    if labelled not in (None, unit):
        notes.append(f"data.value_unit overrides the unit in the label of {column.title}.")
    if unit.name != unit.base:
        notes.append(f"Values were converted from {unit.name} to {unit.base}.")
    return unit, notes


def _add_errors(anomaly: Anomaly, column: Column, rows: Mask, dummy: float | None) -> None:
    errors, shared = column.values[rows], anomaly.unit or UNITS["mGal"]
    unit = column.meaning.unit or shared
    given = (errors > 0) & ~find_dummies(errors, dummy)
    if "%" in column.label or unit.base != shared.base:
        anomaly.notes.append(f"The errors in {column.title} are in another unit, and not used.")
    elif not given.any():
        anomaly.notes.append(f"The errors in {column.title} are all zero or missing, and not used.")
    else:
        anomaly.errors = unit.to_base(np.where(given, errors, np.median(errors[given])))
        if lacking := (~given).sum():
            anomaly.notes.append(f"Errors that are zero or missing ({lacking}) became the median.")
