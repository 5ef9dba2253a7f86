"""What a solver is asked: which supports fit the data and meet the priors?"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.bodies.fit import Fit

Norm = Literal["rms", "max", "l1"]
Range = tuple[float, float]
ANY: Range = (0.0, math.inf)


@dataclass(frozen=True)
class Tolerance:
    """Bounds on the misfit of an admissible support. `l1` is the mean absolute residual."""

    upper: float
    lower: float = 0.0
    norm: Norm = "rms"

    def misfit(self, residuals: Floats) -> Floats:
        """The norm of each residual along the last axis."""
        if self.norm == "rms":
            return np.sqrt(np.mean(np.square(residuals), axis=-1))
        return np.abs(residuals).max(axis=-1) if self.norm == "max" else np.abs(residuals).mean(-1)

    def admits(self, misfit: Floats) -> Mask:
        return (misfit >= self.lower) & (misfit <= self.upper)


@dataclass(frozen=True)
class Body:
    """One connected body and its priors. Arrays have one entry for each cell of the grid."""

    contrast: Range
    """The least and greatest contrast, of one sign; equal when it is known."""
    kind: int = 0
    """Which matrix of `Fit.sensitivity` gives its field."""
    profile: Floats | None = None
    """A positive factor on the contrast in each cell, for one that varies with depth."""
    allowed: Mask | None = None
    """The only cells that it may hold."""
    required: Mask | None = None
    """Cells that it must hold."""
    meets: tuple[Mask, ...] = ()
    """Regions of which it must hold at least one cell each."""
    size: Range = ANY
    """Its number of cells."""
    mass: Range = ANY
    """The sum of |contrast| over its cells."""
    extent: tuple[Range, ...] = ()
    """The number of cells that it spans along each axis, if that is limited."""
    guess: Mask | None = None
    """A rough outline from which some searches start. It is no prior."""
    kinds: int = 1
    """3 if the matrices from `kind` on are those of a magnetisation east, north and up, whose
    direction is sought. Only the shape sampler can."""

    def factors(self, cells: int) -> Floats:
        """The factor on the contrast in each cell."""
        return np.ones(cells) if self.profile is None else self.profile


@dataclass(frozen=True)
class Problem:
    """An inverse problem on a grid of `shape` cells, numbered in C order."""

    shape: tuple[int, ...]
    fit: Fit
    bodies: tuple[Body, ...]
    tolerance: Tolerance
    noise: Floats | float | None = None
    """For the Gaussian likelihood: one standard deviation, one for each datum, or a covariance."""
    min_neighbours: int = 2
    """A cell with fewer face neighbours in its body is a spur, which is not admissible."""
    apart: tuple[tuple[int, int], ...] = ()
    """Pairs of bodies that must not touch, even at a corner."""

    @property
    def cells(self) -> int:
        return math.prod(self.shape)
