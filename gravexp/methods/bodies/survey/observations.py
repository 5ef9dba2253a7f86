"""The data of a trial, whether they were read or made."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.formats.survey import Placement
from gravexp.methods.shared.correlation import redundancy
from gravexp.methods.shared.forward import Forward, Sensor
from gravexp.methods.shared.material import Material
from gravexp.physics.background import background_shapes
from gravexp.physics.ground import elevation_at
from gravexp.physics.point_sources import fitted_response
from gravexp.store.records import TrialResult


@dataclass(frozen=True, eq=False)
class Observations:
    """Arrays have one entry for each datum, in its own unit."""

    forward: Forward
    terrain: Floats
    """A row x, (y,) z for each known point of the ground."""
    values: Floats
    """The anomaly to be explained: what was observed, less `known_field`."""
    errors: Floats | None = None
    """Standard deviations, all above zero, if they are known."""
    error_source: Literal["given", "file", "none"] = "none"
    known_field: Floats | None = None
    placement: Placement = field(default_factory=Placement)
    reduction: TrialResult = field(default_factory=TrialResult)
    """The steps from observed gravity to these values, as they are stored."""

    @property
    def stations(self) -> Floats:
        return self.forward.stations

    @property
    def unit(self) -> str:
        """Of misfits: that of the first field, into which the others are weighted."""
        return self.forward.sensors[0].unit

    @property
    def weighted_values(self) -> Floats:
        return self.values * self.forward.weights

    @property
    def footprint(self) -> Floats:
        """(axes - 1, 2): the limits of the stations on the map."""
        places = self.stations[:, :-1]
        return np.column_stack([places.min(axis=0), places.max(axis=0)])

    @property
    def width(self) -> float:
        return float(np.ptp(self.footprint, axis=1).max())

    @property
    def channels(self) -> list[Ints]:
        """The data that each rock property explains: gravity with its gradients, then magnetics."""
        groups = (np.flatnonzero(self.forward.magnetic == each) for each in (False, True))
        return [rows for rows in groups if len(rows)]

    @cached_property
    def response(self) -> Floats:
        """Of each datum to a point source, as in `physics.point_sources`, weighted."""
        return np.hstack([_response(sensor, self.width) for sensor in self.forward.sensors])

    def ground_at(self, places: Floats) -> Floats:
        return elevation_at(places, self.terrain)

    def background_shapes(self, kind: str) -> Floats:
        """(q, m): each field has a background of its own."""
        blocks = []
        for sensor, rows in zip(self.forward.sensors, self.forward.rows, strict=True):
            shapes = background_shapes(sensor.stations, kind)
            blocks.append(np.pad(shapes, ((0, 0), (rows.start, len(self.values) - rows.stop))))
        return np.vstack(blocks)

    def redundancy_of(self, values: Floats) -> float:
        """How many stations repeat one independent value, in the field where that is most."""
        places = self.stations[:, :-1]
        return max(redundancy(places[rows], values[rows]) for rows in self.forward.rows)

    def balanced(self) -> "Observations":
        """With its fields weighted by their errors, or if those are unknown, by their spreads."""
        spreads = [float(self.values[rows].std()) for rows in self.forward.rows]
        scales = self.forward.for_each_datum(spreads) if self.errors is None else self.errors
        return replace(self, forward=self.forward.balanced(scales))

    def subset(self, kept: Ints) -> "Observations":
        """With only the data at some rising indices."""
        return replace(
            self,
            forward=self.forward.subset(kept),
            values=self.values[kept],
            errors=None if self.errors is None else self.errors[kept],
            known_field=None if self.known_field is None else self.known_field[kept],
        )


def _response(sensor: Sensor, width: float) -> Floats:
    """From the sensor's own fields of small cubes, so that it serves any kind of sensor."""
    stations, side = sensor.stations, width / 200
    top = np.r_[stations[:, :-1].mean(axis=0), stations[:, -1].min()]
    centres = top + width * np.outer([0.1, 0.2, 0.4], np.r_[[0.3, 0.2][: len(top) - 1], -1])
    cubes = (centres[:, :, None] + np.array([-side, side]) / 2).reshape(len(centres), -1)
    fields = replace(sensor, strike=None).of_prisms(cubes, Material(1.0, 1.0))
    return fitted_response(stations, centres, fields / side ** len(top))
