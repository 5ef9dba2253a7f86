"""Small problems, and their admissible supports by brute force that shares no solver code."""

import functools
import itertools

import numpy as np
from scipy import ndimage

from gravexp.bodies.ensemble import unpack
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Body, Problem, Tolerance
from gravexp.physics.gravity import gravity_sensitivity
from gravexp.physics.grid import Grid

NORMS = {
    "rms": lambda r: np.sqrt((r**2).mean(-1)),
    "max": lambda r: np.abs(r).max(-1),
    "l1": lambda r: np.abs(r).mean(-1),
}


class Scene:
    """Boxes of cells, given as slices, under a few stations, with Gaussian noise."""

    def __init__(self, shape, boxes, contrasts=(0.3,), noise=0.1, seed=0, background=0, count=0):
        axes, rng = len(shape), np.random.default_rng(seed)
        grid = Grid((0.0,) * (axes - 1) + (-100.0 * (shape[-1] + 1),), (100.0,) * axes, shape)
        lines = [
            np.linspace(-200, 100 * n + 200, count or (15 if axes == 2 else 5)) for n in shape[:-1]
        ]
        stations = np.array([(*place, 0.0) for place in itertools.product(*lines)])
        self.shape, self.contrasts = shape, contrasts
        self.rows = gravity_sensitivity(grid, stations)
        self.truth = np.zeros(shape, np.uint8)
        for label, box in enumerate(boxes, start=1):
            self.truth[box] = label
        clean = np.r_[0, contrasts][self.truth.ravel()] @ self.rows
        self.noise = noise * np.abs(clean).max()
        self.shapes = np.array([np.ones(len(stations)), stations[:, 0] / 1000])[:background]
        self.observed = clean + rng.normal(0, self.noise, len(clean)) + self.shapes.sum(axis=0)

    def problem(self, factor=2.0, norm="rms", lower=0.0, priors=None, **options):
        priors = priors or [{}] * len(self.contrasts)
        pairs = zip(self.contrasts, priors, strict=True)
        bodies = tuple(Body(**{"contrast": (contrast,) * 2} | own) for contrast, own in pairs)
        fit = prepare_fit(self.rows.copy(), self.observed, self.shapes)
        tolerance = Tolerance(factor * self.noise, lower * self.noise, norm)
        return Problem(self.shape, fit, bodies, tolerance, **{"noise": self.noise} | options)

    def residuals(self, problem, labels, covariance=None):
        """Less the best background, and whitened if there is a covariance."""
        contrast = sum(
            (labels == k) * body.contrast[0] * (1 if body.profile is None else body.profile)
            for k, body in enumerate(problem.bodies, start=1)
        )
        residuals, shapes = (self.observed - contrast @ self.rows).T, self.shapes.T
        if covariance is not None:
            root = np.linalg.cholesky(covariance)
            residuals, shapes = np.linalg.solve(root, residuals), np.linalg.solve(root, shapes)
        return (residuals - shapes @ np.linalg.lstsq(shapes, residuals)[0]).T

    def admits(self, problem, labels):
        """For each row of labels, whether it is admissible."""
        misfit = NORMS[problem.tolerance.norm](self.residuals(problem, labels))
        verdicts = (misfit >= problem.tolerance.lower) & (misfit <= problem.tolerance.upper)
        for k in range(1, len(problem.bodies) + 1):  # spurs for all rows at once, to be quick
            bodies = (labels[verdicts] == k).reshape(-1, *self.shape)
            spurs = bodies & (_neighbours(bodies, len(self.shape)) < problem.min_neighbours)
            verdicts[verdicts] = ~spurs.reshape(-1, problem.cells).any(axis=1)
        for row in np.flatnonzero(verdicts):
            verdicts[row] = keeps_priors(problem, labels[row].reshape(self.shape))
        return verdicts

    def brute_force(self, problem):
        labels = _all_labellings(problem.cells, len(problem.bodies) + 1)
        return labels[self.admits(problem, labels)]

    def probabilities(self, problem, labels, compactness, gaussian):
        energy = compactness * np.array([faces(row.reshape(self.shape)) for row in labels])
        if gaussian:
            noise = problem.noise
            full = noise if np.ndim(noise) == 2 else np.eye(len(self.observed)) * noise**2
            energy = energy + (self.residuals(problem, labels, full) ** 2).sum(axis=1) / 2
        weights = np.exp(energy.min() - energy)
        return weights / weights.sum()


@functools.cache
def _all_labellings(cells, labels):
    return (np.arange(labels**cells)[:, None] // labels ** np.arange(cells) % labels).astype("u1")


def _neighbours(bodies, axes=None):
    """Face neighbours along the last axes."""
    last = range(-(axes or bodies.ndim), 0)
    held = bodies.astype(np.int8)
    return sum(ndimage.correlate1d(held, [1, 0, 1], axis, mode="constant") for axis in last)


def faces(labels):
    bodies = [np.pad(labels == k, 1) for k in range(1, labels.max() + 1)]
    return sum((2 * body.ndim - _neighbours(body))[body].sum() for body in bodies)


def is_well_shaped(body, min_neighbours):
    body = np.pad(body, 1)
    return (
        body.any()
        and _neighbours(body)[body].min() >= min_neighbours
        and ndimage.label(body)[1] == 1
        and ndimage.label(~body, np.ones((3,) * body.ndim))[1] == 1
    )


def keeps_priors(problem, labels):
    for k, body in enumerate(problem.bodies, start=1):
        if not is_well_shaped(labels == k, problem.min_neighbours):
            return False
        held, spans = (labels == k).ravel(), np.ptp(np.argwhere(labels == k), axis=0) + 1
        mass = abs(body.contrast[0]) * (held * (1 if body.profile is None else body.profile)).sum()
        if not (
            (body.allowed is None or body.allowed[held].all())
            and (body.required is None or held[body.required].all())
            and all(held[region].any() for region in body.meets)
            and body.size[0] <= held.sum() <= body.size[1]
            and body.mass[0] <= mass <= body.mass[1]
            and all(low <= n <= high for n, (low, high) in zip(spans, body.extent, strict=False))
        ):
            return False
    block = np.ones((3,) * labels.ndim)
    return not any(
        ndimage.binary_dilation(labels == first + 1, block)[labels == second + 1].any()
        for first, second in problem.apart
    )


def region(shape, where):
    mask = np.zeros(shape, bool)
    mask[where] = True
    return mask.ravel()


def as_set(labels):
    return {row.tobytes() for row in labels}


def localization(ensemble):
    return ensemble.weights @ unpack(ensemble.supports.union_bits(), ensemble.supports.cells)


def small_problems():
    """Named pairs of a scene and a problem, which between them use every prior."""
    s = np.s_
    plain = Scene((4, 4), [s[1:3, 1:4]], noise=0.12)
    sloped = Scene((4, 4), [s[0:3, 1:3]], noise=0.06, seed=1, background=2)
    solid = Scene((3, 3, 2), [s[0:2, 0:2, :]], noise=0.1, seed=2)
    pair = Scene((6, 2), [s[0:2], s[4:6]], contrasts=(0.3, -0.2), noise=0.3, seed=3)
    count = len(plain.observed)
    lags = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    anchored = {"required": region((4, 4), s[1, 2]), "allowed": ~region((4, 4), s[3, 3])}
    reaching = {"meets": (region((4, 4), s[:, 0]),), "size": (6, 9)}
    graded = {"profile": np.tile(np.linspace(1.4, 0.8, 4), 4), "mass": (1.7, 2.6)}
    return {
        "plain": (plain, plain.problem()),
        "spurs allowed": (plain, plain.problem(1.1, min_neighbours=1)),
        "max norm": (plain, plain.problem(3.5, "max")),
        "l1 norm": (plain, plain.problem(1.6, "l1")),
        "lower bound": (plain, plain.problem(2.2, lower=1.3)),
        "background": (sloped, sloped.problem()),
        "station errors": (sloped, sloped.problem(noise=sloped.noise * np.linspace(1, 4, count))),
        "correlated": (sloped, sloped.problem(noise=(3 * sloped.noise) ** 2 * 0.6**lags)),
        "anchored": (plain, plain.problem(2.5, priors=[anchored])),
        "reaching": (plain, plain.problem(2.5, priors=[reaching])),
        "extent": (plain, plain.problem(2.5, priors=[{"extent": ((3, 4), (1, 3))}])),
        "graded": (plain, plain.problem(2.5, priors=[graded])),
        "3D": (solid, solid.problem(1.3)),
        "two bodies": (pair, pair.problem(1.6, min_neighbours=1)),
        "apart": (pair, pair.problem(1.6, min_neighbours=1, apart=((0, 1),))),
    }


SMALL = small_problems()


@functools.cache
def all_supports(name):
    scene, problem = SMALL[name]
    return scene.brute_force(problem)
