"""The fields that cells give at a survey's stations: gravity, its gradients and magnetics."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.methods.shared.material import Material
from gravexp.physics.gradients import Axes, gradient_sensitivity, prism_gradient
from gravexp.physics.gravity import gravity_sensitivity, prism_gravity
from gravexp.physics.grid import Grid
from gravexp.physics.magnetics import (
    Direction,
    Geomagnetic,
    induced,
    magnetic_sensitivity,
    prism_magnetics,
)
from gravexp.physics.prisms import Strike

_LARGEST_KEPT = 2_000_000
"""Matrices of up to so many entries are kept for the next trial."""
_PRISMS_AT_ONCE = 1024


@dataclass(frozen=True, eq=False)
class Sensor:
    """One field at a set of stations.

    It is magnetic if there is an inducing `field`, a gravity gradient if there is a `gradient`, and
    else gravity.
    """

    stations: Floats
    strike: Strike = None
    field: Geomagnetic | None = None
    component: Direction | None = None
    azimuth: float = 90.0
    """The direction of rising x, in degrees east of north."""
    weight: float = 1.0
    """The factor that brings its data to the scale of the first sensor's."""
    gradient: str | None = None
    """The component, as `physics/gradients.py` names it."""
    axes: Axes = "end"

    @property
    def unit(self) -> str:
        return "nT" if self.field else "E" if self.gradient else "mGal"

    @property
    def name(self) -> str:
        """`gravity`, `magnetic`, or a gradient such as `gzz`."""
        return "magnetic" if self.field else f"g{self.gradient}" if self.gradient else "gravity"

    def of_cells(self, grid: Grid, material: Material, threads: int = 1) -> Floats:
        """(cells, stations), weighted; float32 under a map, where memory is the limit."""
        dtype = np.float32 if grid.ndim == 3 else np.float64
        kernels = gravity_sensitivity, gradient_sensitivity, magnetic_sensitivity
        return self._evaluate(kernels, grid, material, dtype=dtype, threads=threads)

    def of_prisms(self, bounds: Floats, material: Material) -> Floats:
        """(prisms, stations), weighted."""
        return self._evaluate((prism_gravity, prism_gradient, prism_magnetics), bounds, material)

    def _evaluate(
        self, kernels: Sequence[Callable[..., Floats]], cells: Any, material: Material, **how: Any
    ) -> Floats:
        gravity, gradient, magnetic = (
            partial(kernel, cells, self.stations, strike=self.strike, **how) for kernel in kernels
        )
        if self.field:
            own = np.array(material.magnetisation or 0.0)
            vector = own + material.susceptibility * induced(self.field)
            return magnetic(
                self.field,
                magnetisation=self.weight * vector,
                component=self.component,
                azimuth=self.azimuth,
            )
        if self.gradient:
            matrix = gradient(self.gradient, axes=self.axes, azimuth=self.azimuth)
        else:
            matrix = gravity()
        if (factor := self.weight * material.density) != 1:
            matrix *= factor
        return matrix


@dataclass(frozen=True, eq=False)
class Forward:
    """A survey's sensors, whose weighted data stand side by side: g_z, gradients, magnetics."""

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

    @property
    def kept_clear(self) -> Floats:
        """The stations that no body may hold, since their field jumps at its faces."""
        return self.stations[self.for_each_datum([s.unit != "mGal" for s in self.sensors]) > 0]

    def for_each_datum(self, values: Sequence[float]) -> Floats:
        """Repeat one value for each sensor over its stations."""
        return np.repeat(np.array(values, float), [len(s.stations) for s in self.sensors])

    def balanced(self, scales: Floats) -> "Forward":
        """Weighted so that `scales`, such as each datum's error, are alike for all sensors."""
        sizes = [np.sqrt(np.mean(scales[rows] ** 2)) for rows in self.rows]
        if len(sizes) == 1 or not all(sizes):
            return self
        pairs = zip(self.sensors, sizes, strict=True)
        return Forward(tuple(replace(each, weight=float(sizes[0] / size)) for each, size in pairs))

    def subset(self, kept: Ints) -> "Forward":
        """With only the data at some rising indices."""
        parts = [self.stations[kept[(kept >= r.start) & (kept < r.stop)]] for r in self.rows]
        pairs = zip(self.sensors, parts, strict=True)
        return Forward(tuple(replace(sensor, stations=part) for sensor, part in pairs))

    def sensitivity(self, grid: Grid, materials: Sequence[Material], threads: int = 1) -> Floats:
        """(materials, cells, data), weighted. The caller may overwrite it."""
        if len(self.sensors) == len(materials) == 1:
            (sensor,), (material,) = self.sensors, materials
            if grid.size * len(sensor.stations) <= _LARGEST_KEPT:
                return _kept(sensor, grid, material)[None].copy()
            return sensor.of_cells(grid, material, threads)[None]
        dtype = np.float32 if grid.ndim == 3 else np.float64
        matrices = np.empty((len(materials), grid.size, len(self.stations)), dtype)
        for sensor, rows in zip(self.sensors, self.rows, strict=True):
            for matrix, material in zip(matrices, materials, strict=True):
                matrix[:, rows] = sensor.of_cells(grid, material, threads)
        return matrices

    def of_prisms(self, bounds: Floats, material: Material) -> Floats:
        """(prisms, data), weighted."""
        return np.hstack([sensor.of_prisms(bounds, material) for sensor in self.sensors])

    def field(self, bounds: Floats, factors: Floats, material: Material) -> Floats:
        """The total field of prisms, each with a factor on the material, in the data's units."""
        total = np.zeros(len(self.stations))
        for start in range(0, len(bounds), _PRISMS_AT_ONCE):
            rows = slice(start, start + _PRISMS_AT_ONCE)
            total += factors[rows] @ self.of_prisms(bounds[rows], material)
        return total / self.weights


_kept = lru_cache(maxsize=2)(Sensor.of_cells)
