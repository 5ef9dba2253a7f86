"""Notes on why a result should not be trusted as it stands, and what to change."""

from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.ensemble import Convergence
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.priors.boreholes import cells_along
from gravexp.methods.bodies.problem.best_fit import rms
from gravexp.methods.bodies.settings.method import BodyBackground
from gravexp.methods.bodies.settings.priors import Borehole, LoggedHole
from gravexp.methods.bodies.space.gridding import Side
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.shared.round_sizes import round_size
from gravexp.methods.shared.tolerance import noise_quantile
from gravexp.methods.shared.wording import (
    exact,
    listed,
    misfit_text,
    place_text,
    rounded,
)
from gravexp.physics.grid import Grid
from gravexp.store.records import Note, TrialResult

_POOR_FIT = 0.1
"""The share of the anomaly's variance that may go unexplained without a warning."""
_HARDLY_A_FIT = 0.5
_NOTABLE_REDUNDANCY = 2.0
_BURIED_CELLS = 3
_COARSE_NOISES, _COARSE_SHARE = 3.0, 0.02
"""Too coarse cells leave a misfit over so many times the noise and this share of the peak."""
_FEWEST_ACROSS = 3


def warnings(solution: Solution, result: TrialResult) -> Iterator[Note]:
    scene, ensemble = solution.scene, solution.ensemble
    if ensemble:
        texts = [
            _unconverged(ensemble.convergence),
            _poor_fit(solution, result),
            _coarse_cells(solution, result),
            _correlated(solution, result),
        ]
    else:
        texts = [_nothing_admissible(solution)]
    texts.append(_pressing(scene.space.grid, solution.pressed_sides))
    texts += _idle_holes(scene.settings.priors.boreholes, scene.space, scene.observations.footprint)
    return (Note(text, "warning") for text in texts if text)


def _unconverged(state: Convergence | None) -> str | None:
    if state is None or state.converged:
        return None
    evidence = (
        f"R-hat is {state.r_hat:.2f} with {state.effective_samples:,.0f} effective samples, and "
        f"another seed would move the probabilities by about {state.localization_error:.2f}"
        if np.isfinite(state.r_hat)
        else "its chains met too few admissible supports to be compared"
    )
    return (
        f"The sampler has not converged: {evidence}. Take the probabilities and intervals as "
        f"rough. To do better, raise solver.budget (it took {state.steps:,} steps) or grid.cell."
    )


def _poor_fit(solution: Solution, result: TrialResult) -> str | None:
    """Set against the data less their background, which is the misfit of no body at all."""
    problem, weights = solution.problem, solution.scene.observations.forward.weights
    anomaly = problem.fit.observed
    if problem.tolerance.misfit(anomaly) <= _misfit_of_noise(solution):
        return (
            "The data are within the tolerance with no body at all, so they do not show that "
            "there is one. Check the noise level and its unit."
        )
    residual = (result.arrays["observed"] - result.arrays["fitted"]) * weights
    unexplained = (residual @ residual) / (anomaly @ anomaly)
    if solution.errors.source != "best_fit" or unexplained <= _POOR_FIT:
        return None
    if unexplained > _HARDLY_A_FIT and solution.scene.observations.redundancy_of(anomaly) == 1:
        return (
            "The data look like noise: neighbouring readings are unrelated, and the pick explains "
            f"only {max(1 - unexplained, 0):.0%} of their variance. They do not show that there "
            "is a body, so do not drill on this result."
        )
    return (
        f"The pick leaves {min(unexplained, 1):.0%} of the anomaly's variance unexplained. The "
        "intervals hold only if the rest is unrelated to this body: look at the residual, and "
        "consider more bodies, another contrast or background, or a smaller data.window."
    )


def _misfit_of_noise(solution: Solution) -> float:
    """In a modelled host the tolerance will not do, since it grows to hold the worst support."""
    tolerance = solution.problem.tolerance
    if not solution.scene.settings.models_host:
        return tolerance.upper
    levels = np.full(len(solution.scene.observations.values), solution.errors.level)
    return noise_quantile(tolerance.norm, "gaussian", levels, None)


def _coarse_cells(solution: Solution, result: TrialResult) -> str | None:
    """Shapes fit to the noise, so what their supports leave beyond it comes of whole cells.

    Cells too large to draw a shape at all leave nothing: the host takes up their error.
    """
    if not solution.scene.settings.models_host:
        return None
    if np.median(solution.ensemble.supports.sizes) < _FEWEST_ACROSS ** len(solution.problem.shape):
        return (
            "The body spans too few cells to show its shape, so its size and depths may be off, "
            "and the host may seem rougher than it is. Use a smaller grid.cell."
        )
    observations, arrays = solution.scene.observations, result.arrays
    misfit = rms((arrays["observed"] - arrays["fitted"]) * observations.forward.weights)
    peak = np.abs((arrays["fitted"] - arrays["background"]) * observations.forward.weights).max()
    if misfit <= max(_COARSE_NOISES * solution.errors.level, _COARSE_SHARE * peak):
        return None
    reached = misfit_text(misfit, observations.unit, "rms")
    return (
        f"Whole cells of this size fit the data only to {reached}, far above the noise, so the "
        "size and the depths may be off. Use a smaller grid.cell."
    )


def _idle_holes(holes: Sequence[Borehole], space: Space, footprint: Floats) -> Iterator[str]:
    """A dry hole off the grid may be a distant one, but more often has the wrong coordinates."""
    spans = zip("xy", footprint.round(), strict=False)
    extent = listed(f"{axis}={exact(span)}" for axis, span in spans)
    for number, hole in enumerate(holes):
        if not isinstance(hole, LoggedHole) and not len(cells_along(hole, space, 1e6)[0]):
            yield (
                f"priors.boreholes.{number}, at {place_text(hole.position)}, is off the grid and "
                "has no effect. Give a hole in metres, in the coordinates that `gravexp inspect` "
                f"shows: the stations span {extent}."
            )


def _correlated(solution: Solution, result: TrialResult) -> str | None:
    """Noise that is taken as independent, and is not, makes the data seem better than they are."""
    settings, redundancy = solution.scene.settings, result.metrics["redundancy"]
    is_assumed = not (
        settings.models_host or settings.noise.inflation or settings.noise.is_correlated
    )
    if not (
        is_assumed and solution.ensemble.likelihood_weighted and redundancy > _NOTABLE_REDUNDANCY
    ):
        return None
    count = len(solution.scene.observations.values)
    return (
        f"The residual is correlated from station to station, so the {count:,} stations are worth "
        f"about {max(count / redundancy, 1):,.0f} independent ones, and the intervals are too "
        "narrow. The host is not uniform: host=auto allows for that."
    )


def _pressing(grid: Grid, sides: list[Side]) -> str | None:
    if not sides:
        return None
    walls = listed(_wall(grid, side) for side in sides)
    return (
        f"The body presses on the grid's edge at {walls}, so it may go on beyond it. Unless that "
        "is a known limit, widen the grid, or try a stronger contrast or another background."
    )


def _wall(grid: Grid, side: Side) -> str:
    axis, end = side
    name = "z" if axis == grid.ndim - 1 else "xy"[axis]
    return f"{name} = {round(grid.edges(axis)[-end], 2):.10g} m"


def _nothing_admissible(solution: Solution) -> str:
    closest, tolerance = solution.ensemble.closest, solution.problem.tolerance
    if not closest:
        return (
            "Nothing is admissible: the search met no body that keeps all the priors, whatever "
            "its fit. Relax them one at a time, or use a smaller grid.cell."
        )
    unit, misfit = solution.scene.observations.unit, float(closest.misfit[0])
    reached = misfit_text(misfit, unit, tolerance.norm)
    opening = f"Nothing is admissible: the best misfit reached is {reached}"
    if misfit < tolerance.lower:
        return f"{opening}, below the least allowed. Reduce tolerance.lower."
    enough = round_size(1.15 * max(misfit, tolerance.upper), up=True)
    remedies = listed(_remedies(solution.scene), "or")
    return (
        f"{opening}, and the tolerance is {rounded(tolerance.upper)} {unit}. Set "
        f"tolerance.{tolerance.norm}={enough:g}, or give neither noise nor tolerance to have them "
        f"derived. To fit better, try {remedies}.{_buried(solution.scene.space)}"
    )


def _buried(space: Space) -> str:
    """Depths given for elevations put the grid far below a high ground."""
    top = space.grid.edges(-1)[-1]
    cover = float(space.ground.min() - top)
    if cover < _BURIED_CELLS * space.grid.spacing[-1]:
        return ""
    return (
        f" Check grid.z too: it is elevation, not depth, so the grid's top at {top:g} m lies "
        f"{rounded(cover)} m or more below the ground."
    )


def _remedies(scene: Scene) -> Iterator[str]:
    kinds = get_args(BodyBackground)
    if scene.settings.solver.kind == "sampler":
        yield "host=auto without a tolerance"
    yield from (f"background={kind}" for kind in kinds[kinds.index(scene.background) + 1 :][:1])
    yield "another contrast"
    yield "more bodies"
    if any(body.required is not None or body.meets for body in scene.priors.bodies):
        yield "fewer priors (whose positions are in metres)"
    yield "a smaller grid.cell"
