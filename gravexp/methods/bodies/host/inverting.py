"""From a scene to an ensemble, with the host rock, neighbours and blunders inferred on the way."""

from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes, Floats
from gravexp.bodies.collect import distinct, in_order, normalised
from gravexp.bodies.diagnostics import localization_error
from gravexp.bodies.ensemble import Ensemble, Supports, pack
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.bodies.shapes.chain import joined, rows_of
from gravexp.bodies.shapes.cutting import cut_consensus, cut_supports
from gravexp.bodies.shapes.explaining import fit_backgrounds, mean_draw
from gravexp.bodies.shapes.kernels.sweep import Trace
from gravexp.bodies.shapes.prior import contrasts_of, directions_of
from gravexp.bodies.shapes.surroundings import Surroundings
from gravexp.methods.bodies.host.drawing import Draws, draw_shapes, stage_of
from gravexp.methods.bodies.host.fields import support_fields
from gravexp.methods.bodies.host.grids import box_around, proportions_of
from gravexp.methods.bodies.host.pooling import Pools, pool
from gravexp.methods.bodies.host.solution import HostSolution
from gravexp.methods.bodies.problem.error_model import ErrorModel
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.shared.tolerance import noise_quantile

_SAMPLES = 1000
_LEFT_OUT, _MARGIN = 0.005, 0.03


@dataclass(frozen=True)
class Cut:
    """n supports of b bodies, each with the surroundings in which it was drawn."""

    bits: Bytes
    contrasts: Floats
    directions: Floats
    """(n, b, 3): unit vectors of magnetisation, of meaning where they were sampled."""
    trace: Trace

    def __add__(self, other: "Cut") -> "Cut":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        bits, contrasts, directions = map(np.concatenate, list(pairs)[:3])
        return Cut(bits, contrasts, directions, joined([self.trace, other.trace]))

    def typical(self, bits: Bytes, contrasts: Floats) -> "Cut":
        """Other supports (one at most), in the draws' mean direction and surroundings."""
        direction = self.directions.mean(axis=0, keepdims=True)
        direction /= np.linalg.norm(direction, axis=2, keepdims=True)
        rows = np.zeros(len(bits), int)
        return Cut(
            bits, contrasts[None][rows], direction[rows], rows_of(mean_draw(self.trace), rows)
        )


def invert_in_host(scene: Scene, rng: np.random.Generator, threads: int = 1) -> HostSolution:
    solver, pools = scene.settings.solver, pool(scene.observations)
    draws = draw_shapes(scene, pools.observations, rng, threads)
    count = len(draws.trace.energy)
    kept = np.unique(
        np.linspace(0, count - 1, max((solver.samples or _SAMPLES) - 1, 1)).astype(int)
    )
    trace = rows_of(draws.trace, kept)
    scene = _around(scene, draws.chains.outlines(trace.parameters), trace.sizes, draws.limits)
    return _solution(scene, pools, draws, _cut(scene, trace, threads), threads)


def _around(scene: Scene, outlines: Floats, sizes: Floats, limits: Floats) -> Scene:
    """On a grid close around the draws, as far as the grid is left to choose."""
    box = box_around(outlines, _LEFT_OUT, _MARGIN).clip(limits[:, :1], limits[:, 1:])
    bodies = proportions_of(outlines, sizes, scene.observations.stations)
    return scene.close_around(box, float(bodies.sizes.sum()), bodies.sides) or scene


def _cut(scene: Scene, trace: Trace, threads: int) -> Cut:
    """The draws that keep the priors as supports, and then their consensus."""
    stage, bodies, _ = stage_of(scene)
    least = scene.settings.priors.min_neighbours
    parameters = trace.parameters.reshape(len(trace.parameters), len(bodies), -1)
    contrasts = contrasts_of(stage.form, parameters, [body.contrast for body in bodies])
    bits, kept = cut_supports(stage, bodies, least, parameters, trace.sizes, contrasts, threads)
    directions = directions_of(stage.form, parameters[kept])
    cut = Cut(bits[kept], contrasts[kept], directions, rows_of(trace, kept))
    if not (kept.any() and scene.settings.solver.consensus):
        return cut
    usual = np.median(cut.contrasts, axis=0)
    return cut + cut.typical(cut_consensus(stage, bodies, least, cut.bits, usual), usual)


def _solution(scene: Scene, pools: Pools, draws: Draws, cut: Cut, threads: int) -> HostSolution:
    observations, grid = scene.observations, scene.space.grid
    surroundings = draws.chains.surroundings
    _, bodies, materials = stage_of(scene)
    data, shapes = observations.weighted_values, observations.background_shapes(scene.background)
    fit = prepare_fit(np.zeros((0, 0, len(data))), data, shapes)
    norm = scene.settings.tolerance.chosen_norm
    least, apart = scene.settings.priors.min_neighbours, scene.priors.apart
    problem = Problem(
        grid.shape, fit, tuple(bodies), Tolerance(np.inf, norm=norm), None, least, apart
    )
    count = len(cut.bits)
    if scene.truth is not None and count:
        planes = scene.truth == np.arange(1, len(bodies) + 1)[:, None]
        middles = np.array([sum(body.contrast) / 2 for body in bodies])
        cut += cut.typical(in_order(problem, pack(planes)[None]), middles)
    fields, terms, basis = np.zeros((0, len(data))), np.zeros((0, len(fit.basis))), fit.basis
    if count:
        is_sampled = np.array([body.kinds > 1 for body in bodies])[:, None]
        amounts = cut.contrasts[..., None] * np.where(is_sampled, cut.directions, 1)
        fields = support_fields(
            observations.forward, grid, bodies, materials, cut.bits, amounts, threads
        )
        backgrounds = fit_backgrounds(surroundings, cut.trace, pools.means(fields))
        terms, basis = backgrounds.terms, pools.spread(backgrounds.basis)
    residuals = data - fields - terms @ basis
    everything = Supports(
        grid.size, cut.bits, problem.tolerance.misfit(residuals), cut.contrasts, terms
    )
    first, group = distinct(cut.bits[:count])
    supports = everything[first]
    errors = _errors(scene, surroundings, pools, draws.trace, supports.misfit)
    spread = localization_error(np.array_split(cut.bits[:count], 4)) if count >= 8 else 1.0
    ensemble = Ensemble(
        supports,
        normalised(np.bincount(group).astype(float)),
        supports.best(),
        likelihood_weighted=True,
        convergence=replace(draws.convergence, localization_error=spread),
    )
    return HostSolution(
        scene,
        replace(problem, tolerance=errors.tolerance),
        errors,
        ensemble,
        basis,
        residuals[first],
        cut.directions[first],
        everything[count:] or None,
        surroundings,
        pools,
        draws.trace,
    )


def _errors(
    scene: Scene, surroundings: Surroundings, pools: Pools, trace: Trace, misfits: Floats
) -> ErrorModel:
    """The likelihood has judged the fit, so the tolerance only describes it: it is what the noise
    explains, or more if whole cells cannot fit that well."""
    observations = scene.observations
    errors, source = observations.errors, observations.error_source
    if errors is None:
        variances = np.median(surroundings.noise_variances(trace.spectra), axis=0)
        sizes = len(observations.values) / len(pools.observations.values)
        weighted = np.sqrt(sizes * variances[surroundings.backdrop.channel_of[pools.of_datum]])
    else:
        weighted = errors * observations.forward.weights
    norm, level = scene.settings.tolerance.chosen_norm, float(np.sqrt(np.mean(weighted**2)))
    upper = misfits.max(initial=noise_quantile(norm, "gaussian", weighted, None))
    tolerance = Tolerance(float(upper), norm=norm)
    return ErrorModel(tolerance, level, level, "best_fit" if errors is None else source)
