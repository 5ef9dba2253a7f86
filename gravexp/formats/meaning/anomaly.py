"""Turning a file's values and errors into mGal, nT or Eötvös."""

from dataclasses import dataclass, field

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.formats.meaning.labels import Kind, tensor_component
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.roles import Roles, Wanted
from gravexp.formats.meaning.units import EOTVOS, UNITS, Unit, absolute_gravity_unit
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Column


@dataclass
class Anomaly:
    values: Floats
    unit: Unit
    """That of the file."""
    is_assumed: bool
    """Whether neither a label nor an option states the unit."""
    tensor: str | None = None
    errors: Floats | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def is_magnetic(self) -> bool:
        return self.unit.base == "nT"

    @property
    def is_gravity(self) -> bool:
        return self.unit.base == "mGal"


def read_anomaly(roles: Roles, rows: Mask, options: ReadOptions, wanted: Wanted) -> Anomaly:
    column = roles["value"]
    values = column.values[rows]
    stated, notes = _stated_unit(column, options)
    unit = stated or _usual_unit(column, values, options, wanted)
    if stated is None:
        notes.append(f"Values were taken as {unit.name}; data.value_unit changes that.")
    elif unit.factor != 1:
        base = EOTVOS.name if unit.base == "gradient" else unit.base
        notes.append(f"Values were converted from {unit.name} to {base}.")
    anomaly = Anomaly(unit.to_base(values), unit, stated is None, notes=notes)
    if unit.base == "gradient":
        anomaly.tensor = _tensor(column, options)
    if "error" in roles:
        _add_errors(anomaly, roles["error"], rows, options.dummy)
    return anomaly


def _stated_unit(column: Column, options: ReadOptions) -> tuple[Unit | None, list[str]]:
    labelled = column.meaning.unit
    unit = UNITS[options.value_unit] if options.value_unit else labelled
    is_gradient = labelled is not None and "gradient" in (labelled.base or "")
    if is_gradient and not (labelled and unit and labelled.base == unit.base == "gradient"):
        raise InputError(
            f"{column.title} holds a gradient, and of those only gravity's can be inverted, in "
            "Eotvos. Choose another column with data.value, or mend the label if it is wrong."
        )
    if unit and unit.base not in ("mGal", "nT", "gradient"):
        raise InputError(
            f"{column.title} is in {unit.name}, which is no known unit of an anomaly. Set "
            "data.value_unit, or choose another column with data.value."
        )
    overrides = f"data.value_unit overrides the unit in the label of {column.title}."
    return unit, [] if labelled in (None, unit) else [overrides]


def _usual_unit(column: Column, values: Floats, options: ReadOptions, wanted: Wanted) -> Unit:
    kind = column.meaning.kind
    if kind is Kind.GRADIENT or options.tensor:
        return EOTVOS
    if kind is Kind.MAGNETIC or (wanted == "magnetic" and kind is not Kind.GRAVITY):
        return UNITS["nT"]
    return (absolute_gravity_unit(values) if wanted == "observed" else None) or UNITS["mGal"]


def _tensor(column: Column, options: ReadOptions) -> str:
    axes = options.tensor or tensor_component(column.label)
    if axes is None and options.value_unit is None:
        raise InputError(
            f"{column.title} holds a gradient, and does not say which. If it is gravity's, name "
            "its component, as in data.tensor=zz; else choose another column with data.value."
        )
    return "".join(sorted(axes or "zz"))


def _add_errors(anomaly: Anomaly, column: Column, rows: Mask, dummy: float | None) -> None:
    errors = column.values[rows]
    unit = column.meaning.unit or anomaly.unit
    given = (errors > 0) & ~find_dummies(errors, dummy)
    if "%" in column.label or unit.base != anomaly.unit.base:
        anomaly.notes.append(f"The errors in {column.title} are in another unit, and not used.")
    elif not given.any():
        anomaly.notes.append(f"The errors in {column.title} are all zero or missing, and not used.")
    else:
        anomaly.errors = unit.to_base(np.where(given, errors, np.median(errors[given])))
        if lacking := (~given).sum():
            anomaly.notes.append(f"Errors that are zero or missing ({lacking}) became the median.")
