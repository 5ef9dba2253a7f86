"""Fuzzy sets of numbers, and Zadeh's and, or and not (min, max and 1 − μ)."""

import math
from dataclasses import dataclass
from functools import reduce
from typing import Protocol

Cut = list[tuple[float, float]]
"""Rising, disjoint intervals, whose ends may be infinite."""


class FuzzySet(Protocol):
    """How possible each value of one parameter is."""

    def grade(self, value: float) -> float:
        """The membership of a value, from 0 to 1."""

    def cut(self, level: float) -> Cut:
        """The values with a grade of at least `level`; for 0, those with any grade at all."""


@dataclass(frozen=True)
class Trapezoid:
    """0 outside [a, d], 1 on [b, c] and linear between.

    It is a triangle if b = c, and a crisp interval if a = b and c = d.
    """

    a: float
    b: float
    c: float
    d: float

    def grade(self, value: float) -> float:
        if not self.a <= value <= self.d:
            return 0.0
        if value < self.b:
            return (value - self.a) / (self.b - self.a)
        return (self.d - value) / (self.d - self.c) if value > self.c else 1.0

    def cut(self, level: float) -> Cut:
        return [(self.a + level * (self.b - self.a), self.d - level * (self.d - self.c))]


@dataclass(frozen=True)
class Bell:
    """exp(−½ ((value − centre) / spread)²)."""

    centre: float
    spread: float

    def grade(self, value: float) -> float:
        return math.exp(-0.5 * ((value - self.centre) / self.spread) ** 2)

    def cut(self, level: float) -> Cut:
        reach = self.spread * math.sqrt(-2 * math.log(level)) if level > 0 else math.inf
        return [(self.centre - reach, self.centre + reach)]


@dataclass(frozen=True)
class And:
    """The least grade of its parts."""

    parts: tuple[FuzzySet, ...]

    def grade(self, value: float) -> float:
        return min(part.grade(value) for part in self.parts)

    def cut(self, level: float) -> Cut:
        return reduce(_intersection, (part.cut(level) for part in self.parts))


@dataclass(frozen=True)
class Or:
    """The greatest grade of its parts."""

    parts: tuple[FuzzySet, ...]

    def grade(self, value: float) -> float:
        return max(part.grade(value) for part in self.parts)

    def cut(self, level: float) -> Cut:
        gaps = (_complement(part.cut(level)) for part in self.parts)
        return _complement(reduce(_intersection, gaps))


@dataclass(frozen=True)
class Not:
    """1 less the grade of its part."""

    part: FuzzySet

    def grade(self, value: float) -> float:
        return 1.0 - self.part.grade(value)

    def cut(self, level: float) -> Cut:
        return _complement(self.part.cut(1.0 - level))


def height(fuzzy: FuzzySet) -> float:
    """The greatest grade that any value has, to within 1e-9 and never above it."""
    reached, beyond = 0.0, 1.0
    while beyond - reached > 1e-9:
        level = (reached + beyond) / 2
        reached, beyond = (level, beyond) if fuzzy.cut(level) else (reached, level)
    return reached


def _intersection(first: Cut, second: Cut) -> Cut:
    overlaps = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return [(low, high) for low, high in overlaps if low < high]


def _complement(cut: Cut) -> Cut:
    ends = [-math.inf, *(end for interval in cut for end in interval), math.inf]
    return [(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True) if low < high]
