"""The starting model: one box for each body, fitted by least squares.

It takes a fraction of a second at any scale, and tells where the grid should lie, how fine its
cells should be, whether the data have a trend and whether the contrast has the right sign.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.bodies.settings.method import BodiesSettings, BodyBackground
from gravexp.methods.bodies.survey.materials import middle_material
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.material import Material

_MOST_STATIONS = 600
_PEAKS = 5
_DEPTHS = np.geomspace(0.004, 0.4, 9)
"""Of the trial sources, as shares of the survey's width."""
_ROUNDNESS = 0.005
"""A weak pull towards equal sides, for a body too deep for the data to tell its shape."""
_TREND = 0.85
"""A linear background is chosen if it cuts the misfit to this share of a constant one's."""
_CURVE = 0.5
"""Likewise for a quadratic one, which asks more since it can stand in for part of a body."""
_STATIONS_FOR_TREND = 12
_WELL_EXPLAINED = 0.95


@dataclass(frozen=True)
class BoxFit:
    boxes: Floats
    """(bodies, axes, 2): the limits of each box along each axis."""
    misfit: float
    """The RMS of what they leave unexplained."""
    explained: float
    """The share that they explain of the sum of squares of the data less their background."""
    peaks: Floats
    """(bodies, axes - 1): the place of the extreme reading from which each box was fitted."""


@dataclass(frozen=True)
class Source:
    """The small source that explains most of some data. Lengths are in survey widths."""

    station: int
    depth: float
    measure: float
    explained: float
    """The share of the data's sum of squares."""


def fit_boxes(
    observations: Observations, settings: BodiesSettings, background: BodyBackground | None
) -> tuple[BodyBackground, BoxFit]:
    """Fit a box to each body over the given background, or else over the simplest that will do.

    That is never `none`, since a survey's zero level is seldom the body's. Where the host is
    modelled it is linear: a box cannot tell whether there is a trend, and the host takes a curve.
    """
    if settings.models_host and len(observations.values) >= _STATIONS_FOR_TREND:
        background = background or "linear"
    kinds: list[BodyBackground] = [background or "constant"]
    if not background and len(observations.values) >= _STATIONS_FOR_TREND:
        kinds.append("linear")
    made_of = [middle_material(body) for body in settings.sought.values()]
    fits = {kind: BoxFitter(observations, kind).fit(made_of) for kind in kinds}
    has_trend = fits[kinds[-1]].misfit < _TREND * fits[kinds[0]].misfit
    chosen = kinds[-1] if has_trend else kinds[0]
    box_fit = fits[chosen]
    enough = _STATIONS_FOR_TREND * observations.stations.shape[1]
    if not background and len(observations.values) >= enough:
        curved = BoxFitter(observations, "quadratic").fit(made_of)
        if curved.misfit < _CURVE * box_fit.misfit and curved.explained >= _WELL_EXPLAINED:
            return "quadratic", curved
    return chosen, box_fit


class BoxFitter:
    """Fits boxes to one survey.

    A box is described by its centre on the map, and the logarithms of its sides and of the depth
    to its top, all in survey widths.
    """

    def __init__(self, observations: Observations, background: BodyBackground) -> None:
        count = len(observations.values)
        rows = np.random.default_rng(0).permutation(count)[:_MOST_STATIONS]
        part = observations.subset(np.sort(rows))
        self._forward, self._places = part.forward, part.stations[:, :-1]
        self._ground = observations.ground_at(self._places)
        self._width, self._axes = observations.width, part.stations.shape[1]
        self._basis = np.linalg.qr(part.background_shapes(background).T)[0].T
        self._data = self._detrended(part.weighted_values)

    def scan(self, material: Material, data: Floats | None = None) -> Source:
        """Try small sources at several depths under the extremes of the data."""
        data = self._data if data is None else data
        stations = np.repeat([*self._peaks(data), *self._peaks(-data)], len(_DEPTHS))
        depths = np.resize(_DEPTHS, len(stations))
        shapes = np.log(np.column_stack([depths / 2] * self._axes + [0.75 * depths]))
        cubes = np.array(
            [self._box(s, np.r_[self._zero, x]) for s, x in zip(stations, shapes, strict=True)]
        )
        fields = self._detrended(self._forward.of_prisms(cubes.reshape(len(cubes), -1), material))
        powers = np.square(fields).sum(axis=1).clip(1e-300)
        amounts = (fields @ data / powers).clip(1e-12)
        best = int(np.argmax(amounts**2 * powers))
        explained = amounts[best] ** 2 * powers[best] / max(data @ data, 1e-300)
        measure = amounts[best] * (depths[best] / 2) ** self._axes
        return Source(int(stations[best]), depths[best], measure, explained)

    def fit(self, materials: Sequence[Material]) -> BoxFit:
        """Add the boxes one by one, each where the others leave most unexplained."""
        anchors: list[int] = []
        shapes: Floats = np.empty(0)
        residual = self._data
        for count, material in enumerate(materials, 1):
            source = self.scan(material, residual)
            anchors.append(source.station)
            fits = [
                self._refine(np.r_[shapes, start], anchors, materials[:count])
                for start in self._starts(source)
            ]
            shapes, residual = min(fits, key=lambda fit: fit[1] @ fit[1])
        explained = 1 - residual @ residual / max(float(self._data @ self._data), 1e-300)
        misfit = np.sqrt(np.mean(residual**2))
        boxes, peaks = self._boxes(anchors, shapes), self._places[anchors]
        return BoxFit(boxes, float(misfit), max(float(explained), 0.0), peaks)

    @property
    def _zero(self) -> Floats:
        return np.zeros(self._axes - 1)

    def _peaks(self, data: Floats) -> list[int]:
        """The stations with the highest values, kept apart from each other."""
        left, peaks = data.copy(), []
        for _ in range(_PEAKS):
            peaks.append(int(left.argmax()))
            distance = np.linalg.norm(self._places - self._places[peaks[-1]], axis=1)
            left[distance < 0.08 * self._width] = -np.inf
        return peaks

    def _starts(self, source: Source) -> list[Floats]:
        """A cube and a shallow slab, each with the source's size."""
        side, across = source.measure ** (1 / self._axes), self._axes - 1
        cube = [side] * self._axes + [max(source.depth - side / 2, source.depth / 10)]
        breadth = 2 * source.depth
        slab = [breadth] * across + [source.measure / breadth**across, source.depth / 10]
        return [np.r_[self._zero, np.log(shape)] for shape in (cube, slab)]

    def _refine(
        self, start: Floats, anchors: list[int], materials: Sequence[Material]
    ) -> tuple[Floats, Floats]:
        """The best shapes near a start, and the residual that they leave."""
        from scipy.optimize import least_squares

        scale = max(float(np.linalg.norm(self._data)), 1e-300)

        def residuals(shapes: Floats) -> Floats:
            pairs = zip(self._boxes(anchors, shapes), materials, strict=True)
            fields = [self._forward.of_prisms(box.reshape(1, -1), m)[0] for box, m in pairs]
            misfits = np.subtract(self._data, self._detrended(np.sum(fields, axis=0))) / scale
            sides = shapes.reshape(len(anchors), -1)[:, self._axes - 1 : -1]
            roundness = _ROUNDNESS * (sides - sides.mean(axis=1, keepdims=True))
            return np.r_[misfits, roundness.ravel()]

        low, high = np.hstack([self._limits(anchor) for anchor in anchors])
        found = least_squares(
            residuals, start.clip(low, high), bounds=(low, high), ftol=1e-4, max_nfev=40
        )
        return found.x, found.fun[: len(self._data)] * scale

    def _limits(self, anchor: int) -> Floats:
        """A box is centred under the survey, and is no deeper than the survey can sense."""
        offsets = (self._places - self._places[anchor]) / self._width
        across = self._axes - 1
        low = np.r_[offsets.min(axis=0) - 0.05, np.log([1e-4] * self._axes + [5e-4])]
        high = np.r_[offsets.max(axis=0) + 0.05, np.log([1.2] * across + [0.5, 0.5])]
        return np.array([low, high])

    def _boxes(self, anchors: list[int], shapes: Floats) -> Floats:
        rows = shapes.reshape(len(anchors), -1)
        return np.array([self._box(*pair) for pair in zip(anchors, rows, strict=True)])

    def _box(self, anchor: int, shape: Floats) -> Floats:
        """Its centre counts from the anchor station, and its depth from the ground there."""
        across = self._axes - 1
        centre = self._places[anchor] + self._width * shape[:across]
        *sides, height, depth = self._width * np.exp(shape[across:])
        top = self._ground[anchor] - depth
        spans = [(x - side / 2, x + side / 2) for x, side in zip(centre, sides, strict=True)]
        return np.array([*spans, (top - height, top)])

    def _detrended(self, values: Floats) -> Floats:
        return values - values @ self._basis.T @ self._basis
