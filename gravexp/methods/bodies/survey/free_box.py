"""The leaning box that best explains some data, when what it is made of is not known.

Its field is linear in the amounts of some materials, so these are solved for at every step. It may
lean, since otherwise the dip of a body would be taken for a turn of its magnetisation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.material import Material

_MOST_DATA = 400
_CENTRES = 8
_DEPTHS = np.geomspace(0.01, 0.3, 6)
"""Of the trial sources, in survey widths, like all lengths here."""
_SLICES = 4
_RESTRAINT = 0.002
"""A weak pull towards an upright box with equal sides."""


@dataclass(frozen=True)
class FreeBox:
    amounts: Floats
    """Of each material."""
    misfit: float
    prisms: Floats
    """The bounds of its slices."""


def fit_free_box(
    observations: Observations, materials: Sequence[Material], *, positive: bool = False
) -> FreeBox:
    """Over a linear background. With `positive`, no amount is below zero."""
    count = len(observations.values)
    rows = np.sort(np.random.default_rng(0).permutation(count)[:_MOST_DATA])
    fit = _Fit(observations.subset(rows), materials, positive)
    return min(map(fit.refine, fit.starts()), key=lambda box: box.misfit)


class _Fit:
    """A shape is the centre, the leans, and the logarithms of the sides and of the depth to top."""

    def __init__(self, data: Observations, materials: Sequence[Material], positive: bool) -> None:
        self._forward, self._materials, self._positive = data.forward, materials, positive
        self._corner, self._width = data.footprint[:, 0], data.width
        self._places = (data.stations[:, :-1] - self._corner) / self._width
        self._across = self._places.shape[1]
        kind = "linear" if len(data.values) >= 12 else "constant"
        self._basis = np.linalg.qr(data.background_shapes(kind).T)[0]
        self._data = self._detrended(data.weighted_values)
        strongest = data.stations[[np.abs(self._data).argmax()]]
        self._ground = min(data.ground_at(strongest[:, :-1])[0], strongest[0, -1])

    def starts(self) -> list[Floats]:
        """A small cube where it explains most, and a wide box above it."""
        cubes = [
            np.r_[
                centre, np.zeros(self._across), np.log([depth / 2] * (self._across + 1) + [depth])
            ]
            for centre in self._centres()
            for depth in _DEPTHS
        ]
        cube = min(cubes, key=lambda shape: np.linalg.norm(self._solve(self._slices(shape, 1))[1]))
        swell = np.log([4] * self._across + [2, 0.4])
        return [cube, cube + np.r_[np.zeros(2 * self._across), swell]]

    def refine(self, start: Floats) -> FreeBox:
        from scipy.optimize import least_squares

        scale, across = max(float(np.linalg.norm(self._data)), 1e-300), self._across

        def residuals(shape: Floats) -> Floats:
            sides = shape[2 * across : -1]
            pulls = _RESTRAINT * np.r_[shape[across : 2 * across], sides - sides.mean()]
            return np.r_[self._solve(self._slices(shape))[1] / scale, pulls]

        low = np.r_[[-0.1] * across, [-4] * across, np.log([1e-3] * (across + 2))]
        high = np.r_[[1.1] * across, [4] * across, np.log([1.2] * across + [0.6, 0.6])]
        found = least_squares(
            residuals, start.clip(low, high), bounds=(low, high), ftol=1e-3, max_nfev=25
        )
        prisms = self._slices(found.x)
        amounts, left = self._solve(prisms)
        power = float(np.sum(left**2))
        return FreeBox(amounts, (power / len(left)) ** 0.5, prisms)

    def _centres(self) -> list[Floats]:
        """The strongest stations that are apart, and the point between the high and the low."""
        left = np.abs(self._data)
        centres = [self._places[[self._data.argmax(), self._data.argmin()]].mean(axis=0)]
        while len(centres) < _CENTRES:
            centres.append(self._places[left.argmax()])
            left[np.linalg.norm(self._places - centres[-1], axis=1) < 0.05] = 0
        return centres

    def _slices(self, shape: Floats, count: int = _SLICES) -> Floats:
        centre, lean, logs = np.split(shape, [self._across, 2 * self._across])
        *sides, height, depth = self._width * np.exp(logs)
        levels = self._ground - depth - height * np.linspace(0, 1, count + 1)
        below = height * ((np.arange(count) + 0.5) / count - 0.5)
        middles = self._corner + self._width * centre + below[:, None] * lean
        walls = middles[..., None] + np.outer(sides, [-0.5, 0.5])
        return np.column_stack([walls.reshape(count, -1), levels[1:], levels[:-1]])

    def _solve(self, prisms: Floats) -> tuple[Floats, Floats]:
        """The best amounts, and what they leave unexplained."""
        fields = [self._forward.of_prisms(prisms, each).sum(axis=0) for each in self._materials]
        columns = self._detrended(np.column_stack(fields))
        amounts = np.linalg.lstsq(columns, self._data, rcond=1e-8)[0]
        amounts = amounts.clip(0) if self._positive else amounts
        return amounts, self._data - columns @ amounts

    def _detrended(self, values: Floats) -> Floats:
        return values - self._basis @ (self._basis.T @ values)
