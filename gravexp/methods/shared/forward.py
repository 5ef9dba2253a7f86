"""The fields that cells give at a survey's stations: gravity, magnetic or both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.methods.shared.material import Material
from gravexp.physics.gravity import gravity_sensitivity, prism_gravity
from gravexp.physics.grid import Grid
from gravexp.physics.magnetics import Direction, Geomagnetic, magnetic_sensitivity, prism_magnetics
from gravexp.physics.prisms import Strike

_LARGEST_KEPT = 2_000_000
"""Matrices of up to so many entries are kept for the next trial."""
_PRISMS_AT_ONCE = 1024


@dataclass(frozen=True, eq=False)
class Sensor:
    """One field at a set of stations: magnetic if there is an inducing `field`, else gravity."""

    stations: Floats
    strike: Strike = None
    field: Geomagnetic | None = None
    component: Direction | None = None
    azimuth: float = 90.0
    weight: float = 1.0
    """The factor that brings its data to the scale of the other sensor's."""

    @property
    def unit(self) -> str:
        return "nT" if self.field else "mGal"

    def response(self, material: Material) -> float:
        """The weighted amount of the property that it senses."""
        return self.weight * (material.susceptibility if self.field else material.density)

    def of_cells(self, grid: Grid, threads: int = 1) -> Floats:
        """(cells, stations) at unit contrast; float32 under a map, where memory is the limit."""
        dtype = np.float32 if grid.ndim == 3 else np.float64
        if self.field is None:
            return gravity_sensitivity(
                grid, self.stations, strike=self.strike, dtype=dtype, threads=threads
            )
        return magnetic_sensitivity(
            grid,
            self.stations,
            self.field,
            component=self.component,
            azimuth=self.azimuth,
            strike=self.strike,
            dtype=dtype,
            threads=threads,
        )

    def of_prisms(self, bounds: Floats) -> Floats:
        """(prisms, stations) at unit contrast."""
        if self.field is None:
            return prism_gravity(bounds, self.stations, strike=self.strike)
        return prism_magnetics(
            bounds,
            self.stations,
            self.field,
            component=self.component,
            azimuth=self.azimuth,
            strike=self.strike,
        )


@dataclass(frozen=True, eq=False)
class Forward:
    """The sensors of a survey, whose weighted data stand side by side, gravity first."""

    sensors: tuple[Sensor, ...]

    @cached_property
    def stations(self) -> Floats:
        return np.vstack([sensor.stations for sensor in self.sensors])

    @cached_property
    def rows(self) -> list[slice]:
        """Where each sensor's data lie."""
        ends = np.cumsum([0, *(len(sensor.stations) for sensor in self.sensors)])
        return [slice(*pair) for pair in pairwise(ends)]

    @cached_property
    def weights(self) -> Floats:
        return self.for_each_datum([sensor.weight for sensor in self.sensors])

    @property
    def magnetic(self) -> Mask:
        return self.for_each_datum([bool(sensor.field) for sensor in self.sensors]) > 0

    def for_each_datum(self, values: Sequence[float]) -> Floats:
        """Repeat one value for each sensor over its stations."""
        return np.repeat(np.array(values, float), [len(s.stations) for s in self.sensors])

    def balanced(self, scales: Floats) -> "Forward":
        """Weighted so that `scales`, such as each datum's error, are alike for both sensors."""
        sizes = [np.sqrt(np.mean(scales[rows] ** 2)) for rows in self.rows]
        if len(sizes) == 1 or not all(sizes):
            return self
        gravity, magnetic = self.sensors
        return Forward((gravity, replace(magnetic, weight=float(sizes[0] / sizes[1]))))

    def subset(self, kept: Ints) -> "Forward":
        """With only the data at some rising indices."""
        parts = [self.stations[kept[(kept >= r.start) & (kept < r.stop)]] for r in self.rows]
        pairs = zip(self.sensors, parts, strict=True)
        return Forward(tuple(replace(sensor, stations=part) for sensor, part in pairs))

    def sensitivity(self, grid: Grid, materials: Sequence[Material], threads: int = 1) -> Floats:
        """(materials, cells, data), weighted. The caller may overwrite it."""
        if len(self.sensors) == 1:
            sensor = self.sensors[0]
            is_small = grid.size * len(sensor.stations) <= _LARGEST_KEPT
            return (_kept(sensor, grid).copy() if is_small else sensor.of_cells(grid, threads))[
                None
            ]
        parts = [sensor.of_cells(grid, threads) for sensor in self.sensors]
        matrices = np.empty((len(materials), grid.size, len(self.stations)), parts[0].dtype)
        for sensor, rows, part in zip(self.sensors, self.rows, parts, strict=True):
            for matrix, material in zip(matrices, materials, strict=True):
                np.multiply(part, sensor.response(material), out=matrix[:, rows])
        return matrices

    def of_prisms(self, bounds: Floats, material: Material) -> Floats:
        """(prisms, data), weighted."""
        return np.hstack([s.response(material) * s.of_prisms(bounds) for s in self.sensors])

    def field(self, bounds: Floats, factors: Floats, material: Material) -> Floats:
        """The total field of prisms, each with a factor on the material, in mGal and nT."""
        total = np.zeros(len(self.stations))
        for start in range(0, len(bounds), _PRISMS_AT_ONCE):
            rows = slice(start, start + _PRISMS_AT_ONCE)
            total += factors[rows] @ self.of_prisms(bounds[rows], material)
        return total / self.weights


_kept = lru_cache(maxsize=2)(Sensor.of_cells)
