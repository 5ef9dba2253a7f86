"""A measured field, and how a model of blocks fits it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.layout import DEPTH, VALUE, Layout
from gravexp.blocks.prisms import bottomless_gravity

PrismField = Callable[[Floats, Floats, Floats], Floats]
"""From walls, tops and stations, as `bottomless_gravity`."""


@dataclass(frozen=True)
class Forward:
    """The field of a layout's blocks at some stations."""

    layout: Layout
    stations: Floats
    prism_field: PrismField = bottomless_gravity

    def sensitivities(self, depths: Floats) -> Floats:
        """(2, blocks, stations): the field of a unit jump, and its change per metre of depth."""
        tops = (self.layout.ground - depths).ravel()
        fields = self.prism_field(self.layout.walls, tops, self.stations)
        fields[VALUE] -= self._below_floor
        return fields

    def field(self, model: Floats) -> Floats:
        return model[VALUE].ravel() @ self.sensitivities(model[DEPTH])[VALUE]

    @cached_property
    def _below_floor(self) -> Floats | float:
        walls, floor = self.layout.walls, self.layout.floor
        if floor is None:
            return 0.0
        return self.prism_field(walls, np.full(len(walls), floor), self.stations)[VALUE]


@dataclass(frozen=True)
class FieldMap:
    """One survey, on a map or a profile, in mGal or nT."""

    forward: Forward
    observed: Floats
    errors: Floats
    """The standard deviation of each value, by which its residual is divided."""
    background: Floats
    """(q, stations): the shapes of a regional field that is fitted with the blocks."""
    target: float = 1.0
    """The `Fit.misfit` that counts as fitting."""
    value_range: tuple[float, float] = (-np.inf, np.inf)
    """The limits of the jumps that explain it."""

    def confine(self, model: Floats) -> Floats:
        """A nearby model that keeps every limit."""
        depths = self.forward.layout.order_depths(model[DEPTH])
        return np.array([np.clip(model[VALUE], *self.value_range), depths])

    def fit(self, model: Floats, sensitivities: Floats | None = None) -> "Fit":
        """`sensitivities` are those of another fit with the same depths, if there is one."""
        if sensitivities is None:
            sensitivities = self._weighted(self.forward.sensitivities(model[DEPTH]))
        residual = model[VALUE].ravel() @ sensitivities[VALUE] - self._weighted(self.observed)
        return Fit(self, model, residual, sensitivities)

    def _weighted(self, fields: Floats) -> Floats:
        weighted = fields / self.errors
        if len(self.background):
            weighted -= weighted @ self._background_basis @ self._background_basis.T
        return weighted

    @cached_property
    def _background_basis(self) -> Floats:
        return np.linalg.qr((self.background / self.errors).T)[0]


@dataclass(frozen=True)
class Fit:
    """A model held against a map. Fields are in units of the errors, less the best background."""

    map: FieldMap
    model: Floats
    residual: Floats
    """Computed less observed."""
    sensitivities: Floats
    """As `Forward.sensitivities`."""

    @property
    def misfit(self) -> float:
        """The root mean square of the residual: 1 at the noise level."""
        return float(np.sqrt(np.mean(self.residual**2)))

    @property
    def is_close(self) -> bool:
        return self.misfit <= self.map.target

    @property
    def predicted(self) -> Floats:
        """The model's field with its background, in mGal or nT."""
        return self.map.observed + self.residual * self.map.errors

    def moved(self, change: Floats) -> "Fit":
        """The fit of the model plus a change, within the limits."""
        model = self.map.confine(self.model + change)
        same_depths = np.array_equal(model[DEPTH], self.model[DEPTH])
        return self.map.fit(model, self.sensitivities if same_depths else None)

    def response(self, changes: Floats) -> Floats:
        """The first-order change of the residual for each of some changes of the model."""
        flat = (changes * self._levers).reshape(len(changes), -1)
        return flat @ self.sensitivities.reshape(flat.shape[1], -1)

    def back_project(self, fields: Floats) -> Floats:
        """The transpose of `response`. Of the residual, it is half the gradient of its square."""
        rows = self.sensitivities.reshape(self.model.size, -1)
        return (fields @ rows.T).reshape(*fields.shape[:-1], *self.model.shape) * self._levers

    @property
    def _levers(self) -> Floats:
        """A top's depth acts on the field in proportion to its jump."""
        return np.array([np.ones_like(self.model[VALUE]), self.model[VALUE]])
