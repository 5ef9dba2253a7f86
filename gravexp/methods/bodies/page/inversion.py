"""One stored trial of cell bodies, as `findings/result.py` lays it out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.physics.grid import Grid
from gravexp.report.language import percent, tr
from gravexp.report.trial import ShownTrial
from gravexp.store.records import Pick


@dataclass(frozen=True)
class Field:
    """The data of one kind. `fitted` is None if no support was met."""

    key: str
    """`gravity`, `magnetic`, or a gradient such as `gzz`."""
    unit: str
    stations: Floats
    observed: Floats
    fitted: Floats | None
    background: Floats | None
    tolerance: float
    """The tolerance in this field's unit."""

    @property
    def name(self) -> str:
        if self.unit == "nT":
            return tr("Magnetic field", "Магнитное поле")
        if self.unit == "E":
            return tr("Gravity gradient ", "Градиент силы тяжести ") + self.key.capitalize()
        return tr("Gravity", "Поле силы тяжести")


@dataclass(frozen=True)
class Inversion(ShownTrial):
    @cached_property
    def grid(self) -> Grid:
        return Grid.from_array(self.arrays["grid"])

    @property
    def is_profile(self) -> bool:
        return self.grid.ndim == 2

    @property
    def setup(self) -> dict[str, Any]:
        return self.result.tables["setup"][0]

    @property
    def supports(self) -> int:
        return int(self.metrics["supports"])

    @property
    def enumerated(self) -> bool:
        """Whether every admissible support was found, so that envelope and core are exact."""
        return bool(self.metrics.get("complete"))

    @property
    def unconverged(self) -> bool:
        return self.metrics.get("converged") == 0

    @property
    def truth(self) -> Mask | None:
        return self.arrays["truth"] > 0 if "truth" in self.arrays else None

    @property
    def body_names(self) -> list[str]:
        rows = self.result.tables["bodies"]
        return [str(row["name"] or tr("Body ", "Тело ") + str(row["body"])) for row in rows]

    @property
    def main_pick(self) -> Pick | None:
        """Laplace's, or the first if that criterion was not asked for."""
        picks = self.result.picks
        return min(picks, key=lambda pick: pick.criterion != "laplace", default=None)

    @property
    def model(self) -> Bytes | None:
        """The labels of the main pick, or of the best fit if nothing is admissible."""
        return self.labels(self.main_pick) if self.main_pick else self.arrays.get("closest")

    @cached_property
    def fields(self) -> list[Field]:
        if "sensor" in self.arrays:
            sensors = enumerate(self.result.tables["sensors"])
            return [self._field(row, self.arrays["sensor"] == number) for number, row in sensors]
        # The first database format tells only which data are magnetic.
        magnetic, weight = self.arrays["magnetic"], self.metrics.get("magnetic_weight", 1.0)
        kinds = [
            ({"name": "gravity", "unit": "mGal", "weight": 1.0}, ~magnetic),
            ({"name": "magnetic", "unit": "nT", "weight": weight}, magnetic),
        ]
        return [self._field(sensor, rows) for sensor, rows in kinds if rows.any()]

    def with_truth(self, mask: Mask) -> Mask:
        """A set of cells together with any true body: what a close-up must show."""
        return mask if self.truth is None else mask | self.truth

    def from_above(self, values: NDArray[Any]) -> NDArray[Any]:
        """The greatest value in each column of cells."""
        return values.reshape(self.grid.shape).max(axis=-1)

    def chance(self, probability: Any) -> str:
        """As a percentage. Only enumeration can prove a hit certain; a sample cannot."""
        return percent(probability if self.enumerated else min(probability, 0.999))

    def labels(self, pick: Pick) -> Bytes:
        return self.arrays[f"pick_{pick.criterion}"]

    def table(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(self.result.tables.get(name, []))

    def holes(self, name: str) -> pd.DataFrame:
        """The table `boreholes` or `drilling`. In the first database format, holes are vertical."""
        holes = self.table(name)
        ends = {f"{end}_{axis}": axis for end in ("top", "bottom") for axis in "xy"}
        missing = {
            key: holes[axis] for key, axis in ends.items() if axis in holes and key not in holes
        }
        return holes.assign(**missing)

    def _field(self, sensor: dict[str, Any], rows: Mask) -> Field:
        fitted, background = (
            np.asarray(self.arrays[name])[rows] if name in self.arrays else None
            for name in ("fitted", "background")
        )
        stations, observed = self.arrays["stations"][rows], self.arrays["observed"][rows]
        tolerance = self.metrics["tolerance"] / sensor["weight"]
        return Field(
            sensor["name"], sensor["unit"], stations, observed, fitted, background, tolerance
        )
