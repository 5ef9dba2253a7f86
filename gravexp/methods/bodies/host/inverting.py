"""From a scene to an ensemble, with the host rock, neighbours and blunders inferred on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.collect import distinct, in_order, normalised
from gravexp.bodies.diagnostics import localization_error
from gravexp.bodies.ensemble import Convergence, Ensemble, Supports, pack
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Body, Norm, Problem, Tolerance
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
from gravexp.methods.bodies.problem.best_fit import rms
from gravexp.methods.bodies.problem.error_model import ErrorModel
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.observations import Observations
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

    def amounts(self, bodies: Sequence[Body]) -> Floats:
        """(n, b, 3): how much of each of its kinds of material a body holds."""
        is_sampled = np.array([body.kinds > 1 for body in bodies])[:, None]
        return self.contrasts[..., None] * np.where(is_sampled, self.directions, 1)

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
    """Any truth is fitted as one more row after the `count` drawn, and then set apart."""
    surroundings, count = draws.chains.surroundings, len(cut.bits)
    _, bodies, materials = stage_of(scene)
    problem = _problem(scene, bodies)
    if scene.truth is not None and count:
        cut += _true_cut(cut, scene.truth, problem)
    data, grid = scene.observations.weighted_values, scene.space.grid
    if count:
        forward, amounts = scene.observations.forward, cut.amounts(bodies)
        fields = support_fields(forward, grid, bodies, materials, cut.bits, amounts, threads)
        backgrounds = fit_backgrounds(surroundings, cut.trace, pools.means(fields))
        terms, basis = backgrounds.terms, pools.spread(backgrounds.basis)
    else:
        basis = problem.fit.basis
        fields, terms = np.zeros((0, len(data))), np.zeros((0, len(basis)))
    residuals = data - fields - terms @ basis
    fitted = Supports(
        grid.size, cut.bits, problem.tolerance.misfit(residuals), cut.contrasts, terms
    )
    ensemble, rows = _ensemble(fitted[:count], draws.convergence)
    norm, misfits = problem.tolerance.norm, ensemble.supports.misfit
    levels = _noise_levels(scene.observations, surroundings, pools, draws.trace)
    errors = _errors(scene.observations, levels, misfits, norm)
    return HostSolution(
        scene,
        replace(problem, tolerance=errors.tolerance),
        errors,
        ensemble,
        shapes=basis,
        residuals=residuals[rows],
        directions=cut.directions[rows],
        true_support=fitted[count:] or None,
        surroundings=surroundings,
        pools=pools,
        trace=draws.trace,
    )


def _problem(scene: Scene, bodies: Sequence[Body]) -> Problem:
    """Without sensitivities, which no step needs on this grid, and as yet without a tolerance."""
    observations, settings = scene.observations, scene.settings
    data, shapes = observations.weighted_values, observations.background_shapes(scene.background)
    return Problem(
        scene.space.grid.shape,
        prepare_fit(np.zeros((0, 0, len(data))), data, shapes),
        tuple(bodies),
        Tolerance(np.inf, norm=settings.tolerance.chosen_norm),
        min_neighbours=settings.priors.min_neighbours,
        apart=scene.priors.apart,
    )


def _true_cut(drawn: Cut, labels: Bytes, problem: Problem) -> Cut:
    """The true bodies at the middle of their contrasts, numbered as the drawn ones are."""
    planes = labels == np.arange(1, len(problem.bodies) + 1)[:, None]
    middles = np.array([sum(body.contrast) / 2 for body in problem.bodies])
    return drawn.typical(in_order(problem, pack(planes)[None]), middles)


def _ensemble(drawn: Supports, convergence: Convergence) -> tuple[Ensemble, Ints]:
    """Each distinct support, weighted by how often it was drawn; and its row in `drawn`."""
    rows, group = distinct(drawn.bits)
    spread = localization_error(np.array_split(drawn.bits, 4)) if len(drawn) >= 8 else 1.0
    ensemble = Ensemble(
        drawn[rows],
        normalised(np.bincount(group).astype(float)),
        drawn[rows].best(),
        likelihood_weighted=True,
        convergence=replace(convergence, localization_error=spread),
    )
    return ensemble, rows


def _noise_levels(
    observations: Observations, surroundings: Surroundings, pools: Pools, trace: Trace
) -> Floats:
    """The weighted standard deviation of each datum: as stated, or else as the draws infer it."""
    if observations.errors is not None:
        return observations.errors * observations.forward.weights
    variances = np.median(surroundings.noise_variances(trace.spectra), axis=0)
    pooled = len(observations.values) / len(pools.observations.values)
    return np.sqrt(pooled * variances[surroundings.backdrop.channel_of[pools.of_datum]])


def _errors(observations: Observations, levels: Floats, misfits: Floats, norm: Norm) -> ErrorModel:
    """The likelihood has judged the fit, so the tolerance only describes it: it is what the noise
    explains, or more if whole cells cannot fit that well."""
    upper = misfits.max(initial=noise_quantile(norm, "gaussian", levels, None))
    tolerance, level = Tolerance(float(upper), norm=norm), rms(levels)
    if observations.errors is None:
        return ErrorModel(tolerance, level, level, "best_fit")
    return ErrorModel(tolerance, level, level, observations.error_source)
