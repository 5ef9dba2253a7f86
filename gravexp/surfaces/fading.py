"""Laws by which a contrast changes with depth, each turned into steps for `attraction`."""

import math
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from gravexp.arrays import Floats
from gravexp.physics.gravity import GRAVITY_CONSTANT

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
"""A contrast changes in steps at these Gauss points of each smooth stretch."""


class DepthLaw(Protocol):
    """The factor on a contrast at each depth below the ground, in metres."""

    def steps(self, ground: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """Faces (c, k) between two elevations, and the jumps of the factor, which sum to zero."""

    def thickness(self, plain: Floats) -> Floats:
        """The depth to which the factor integrates to `plain`; infinite if it never does."""


@dataclass(frozen=True)
class Constant:
    """The same contrast at all depths."""

    def steps(self, ground: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        return np.column_stack([start, end]), np.tile([1.0, -1.0], (len(start), 1))

    def thickness(self, plain: Floats) -> Floats:
        return plain


@dataclass(frozen=True)
class Decay:
    """A contrast that fades with depth d as exp(−d / length) or 1 / (1 + d / length)²."""

    length: float
    law: Literal["exponential", "hyperbolic"] = "exponential"

    def steps(self, ground: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        shares = np.concatenate([[0.0], (_NODES + 1) / 2, [1.0]])
        faces = start[:, None] + shares * (end - start)[:, None]
        depths = ground[:, None] - faces
        if self.law == "exponential":
            factors = np.exp(-depths / self.length)
            rates = factors / self.length
        else:
            factors = (1 + depths / self.length) ** -2
            rates = 2 * factors / (self.length + depths)
        first, last = factors[:, 0], factors[:, -1]
        falls = _WEIGHTS * rates[:, 1:-1] + 1e-300
        falls *= ((last - first) / falls.sum(axis=1))[:, None]
        return faces, np.column_stack([first, falls, -last])

    def thickness(self, plain: Floats) -> Floats:
        left = np.maximum(1 - plain / self.length, 0.0)
        with np.errstate(divide="ignore"):
            return plain / left if self.law == "hyperbolic" else -self.length * np.log(left)


@dataclass(frozen=True)
class FactorTable:
    """Positive factors at rising depths: linear between them, and constant beyond."""

    depths: tuple[float, ...]
    factors: tuple[float, ...]

    def steps(self, ground: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        start, end = ground - start, ground - end
        slopes = np.diff(self.factors) / np.diff(self.depths)
        tops, bottoms = (
            np.clip(at[:, None], self.depths[:-1], self.depths[1:]) for at in (start, end)
        )
        met = (tops != bottoms).any(axis=0)
        tops, lengths = tops[:, met, None], (bottoms - tops)[:, met, None]
        inner = (tops + lengths * (_NODES + 1) / 2).reshape(len(start), -1)
        changes = (slopes[met, None] * lengths * _WEIGHTS / 2).reshape(len(start), -1)
        first, last = (np.interp(at, self.depths, self.factors) for at in (start, end))
        faces = ground[:, None] - np.column_stack([start, inner, end])
        return faces, np.column_stack([first, changes, -last])

    def thickness(self, plain: Floats) -> Floats:
        from scipy.integrate import cumulative_trapezoid

        depths = np.union1d(np.linspace(0, self.depths[-1], 500), self.depths)
        sums = cumulative_trapezoid(np.interp(depths, self.depths, self.factors), depths, initial=0)
        below = np.maximum(plain - sums[-1], 0) / self.factors[-1]
        return np.interp(plain, sums, depths) + below + np.minimum(plain, 0) / self.factors[0]


CONSTANT = Constant()


def slab_thickness(anomaly: Floats, density: float, law: DepthLaw = CONSTANT) -> Floats:
    """How thick, in metres, a slab from the ground down must be to give each anomaly in mGal.

    It is negative where the signs of anomaly and density differ, and infinite where a fading
    contrast cannot give so much.
    """
    return law.thickness(anomaly / (2 * math.pi * GRAVITY_CONSTANT * density))
