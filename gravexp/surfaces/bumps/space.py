"""The parameters that a search may move, with their priors, on a unit cube."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.surfaces.fuzzy import FuzzySet, height

_INSET = 1e-9
"""Cuts are drawn in by this much, so that rounding never carries a point over a crisp edge."""
_DRAW_LEVELS = 9


@dataclass(frozen=True)
class Parameter:
    """One number of the model, and what is believed about it."""

    name: str
    prior: FuzzySet | float
    """A number fixes it."""
    power: float = 1.0
    """Its axis of the cube is linear in value ** power."""
    start: float | None = None
    """The value about which the first trial points are drawn; by default, anywhere."""


class Space:
    """The smallest box that holds every model with a membership above `epsilon`.

    A point has one coordinate from 0 to 1 for each free parameter. The membership of a model is
    the least grade of its parameters, so each cut of it is a union of boxes.
    """

    def __init__(self, parameters: Sequence[Parameter], epsilon: float) -> None:
        self.parameters = tuple(parameters)
        self.epsilon = epsilon
        free = {
            i: p.prior for i, p in enumerate(parameters) if not isinstance(p.prior, float | int)
        }
        if not free:
            raise InputError("Every parameter is fixed: give at least one of them a fuzzy prior.")
        for parameter in parameters:
            if parameter.power < 0 and _least(parameter.prior, epsilon) <= 0:
                raise InputError(f"{parameter.name}: a width must be above zero; raise this prior.")
        self.free = np.array(list(free))
        self.priors = list(free.values())
        self._fixed = np.array([0.0 if i in free else p.prior for i, p in enumerate(parameters)])
        self._powers = np.array([parameters[i].power for i in free])
        limits = np.array([_limits(parameters[i], prior, epsilon) for i, prior in free.items()])
        self._origin, end = limits.T**self._powers
        self._span = end - self._origin
        self.height = min(height(prior) for prior in set(self.priors))
        """The greatest membership that a model can have."""

    def __len__(self) -> int:
        return len(self.free)

    def values(self, points: Floats) -> Floats:
        """All parameters of the model, fixed ones too, at one point or at each of many."""
        values = np.tile(self._fixed, (*points.shape[:-1], 1))
        values[..., self.free] = (self._origin + points * self._span) ** (1 / self._powers)
        return values

    def slopes(self, point: Floats) -> Floats:
        """The derivative of each free parameter by its coordinate."""
        scaled = self._origin + point * self._span
        return self._span / self._powers * scaled ** (1 / self._powers - 1)

    def locate(self, free_values: Floats) -> Floats:
        """The coordinates of values of the free parameters, given along the last axis."""
        return (free_values**self._powers - self._origin) / self._span

    def membership(self, point: Floats) -> float:
        values = self.values(point)[self.free].tolist()
        return min(prior.grade(value) for prior, value in zip(self.priors, values, strict=True))

    def cuts(self, level: float) -> Floats:
        """(axes, k, 2): the intervals of each axis that have a grade of at least `level`.

        An axis with fewer than k intervals repeats its last.
        """
        cuts = [prior.cut(level) for prior in self.priors]
        most = max(map(len, cuts))
        ends = np.array([cut + cut[-1:] * (most - len(cut)) for cut in cuts])
        ends = np.sort(self.locate(ends.T).T, axis=2)
        inset = np.minimum(_INSET, np.ptp(ends, axis=2, keepdims=True) / 4)
        return ends + inset * [1.0, -1.0]

    def box(self, level: float, point: Floats) -> tuple[Floats, Floats]:
        """The low and high corners of the box of the cut at `level` that is nearest to a point."""
        cuts = self.cuts(level)
        gaps = np.maximum(cuts[:, :, 0] - point[:, None], point[:, None] - cuts[:, :, 1])
        low, high = cuts[np.arange(len(self)), gaps.argmin(axis=1)].T
        return low, high

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Random points, each coordinate uniform in a cut at a random level above epsilon."""
        cuts = [self.cuts(level) for level in np.linspace(self.epsilon, self.height, _DRAW_LEVELS)]
        levels = rng.integers(len(cuts), size=(count, len(self)))
        points = rng.random(levels.shape)
        for (row, axis), share in np.ndenumerate(points.copy()):
            points[row, axis] = _along(cuts[levels[row, axis]][axis], float(share))
        return points


def _along(cut: Floats, share: float) -> float:
    """The coordinate that lies a share of the way through some intervals, skipping their gaps."""
    intervals = np.unique(cut, axis=0) if len(cut) > 1 else cut
    widths = intervals[:, 1] - intervals[:, 0]
    rests = share * widths.sum() - (widths.cumsum() - widths)
    inside = np.flatnonzero(rests >= 0)[-1]
    return intervals[inside, 0] + rests[inside]


def _least(prior: FuzzySet | float, epsilon: float) -> float:
    if isinstance(prior, float | int):
        return prior
    return min((low for low, _ in prior.cut(epsilon)), default=np.inf)


def _limits(parameter: Parameter, prior: FuzzySet, epsilon: float) -> tuple[float, float]:
    """The least and greatest value with a grade above epsilon."""
    if (best := height(prior)) <= epsilon:
        raise InputError(
            f"{parameter.name}: no value has a membership above search.epsilon = {epsilon:g} "
            f"(the greatest is {best:.2g}). Make the parts of this prior overlap, or lower epsilon."
        )
    cut = prior.cut(epsilon)
    low, high = cut[0][0], cut[-1][1]
    if not np.isfinite([low, high]).all():
        raise InputError(
            f"{parameter.name}: this prior allows values without limit. "
            "Join it to an `interval` with `and`."
        )
    return low, high
