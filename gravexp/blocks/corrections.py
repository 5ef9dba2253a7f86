"""Corrections to a model: its gradient, scaled by powers of the sensitivities' sums."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.layout import DEPTH, VALUE
from gravexp.blocks.maps import Fit

Exponents = tuple[float, float]
"""α, the power of each block's sum over stations, and β, of each station's sum over blocks."""

_LEAST_SUM = 0.05
"""Of the mean sum, so that a block which no station sees is not thrown about."""


@dataclass(frozen=True)
class Schedule:
    """Exponents that move evenly from `early` to `late` over the first `length` iterations."""

    early: Exponents = (0.0, 2.0)
    late: Exponents = (2.0, 0.0)
    length: int = 20

    def at(self, iteration: int) -> Exponents:
        share = min(iteration / self.length, 1.0) if self.length else 1.0
        alpha, beta = (1 - share) * np.array(self.early) + share * np.array(self.late)
        return alpha, beta


@dataclass(frozen=True)
class Scaling:
    """The operator that turns a residual into corrections B of the values and C of the depths."""

    fit: Fit
    of_blocks: Floats
    """Shaped as a model."""
    of_stations: Floats
    """(2, stations): for B and for C."""

    @classmethod
    def of(cls, fit: Fit, exponents: Exponents) -> "Scaling":
        alpha, beta = exponents
        sizes = np.abs(fit.sensitivities)
        of_blocks = _inverse_power(sizes.sum(axis=2), alpha).reshape(fit.model.shape)
        return cls(fit, of_blocks, _inverse_power(sizes.sum(axis=1), beta))

    def corrections(self, residual: Floats) -> Floats:
        """B and C, shaped as a model. They are to be subtracted from it."""
        both = self.fit.back_project(residual * self.of_stations)
        return self.of_blocks * np.array([both[VALUE, VALUE], both[DEPTH, DEPTH]])


def _inverse_power(sums: Floats, exponent: float) -> Floats:
    """Sums are taken relative to their mean, so that no exponent changes the units."""
    means = np.maximum(sums.mean(axis=1, keepdims=True), np.finfo(float).tiny)
    return np.maximum(sums / means, _LEAST_SUM) ** -exponent
