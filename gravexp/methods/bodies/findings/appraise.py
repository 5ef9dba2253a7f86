"""What an ensemble says, in the form in which it is stored. It must not be empty."""

import numpy as np

from gravexp.appraisal import maps
from gravexp.appraisal.decision import decide
from gravexp.appraisal.game import Game
from gravexp.appraisal.intervals import Interval, body_geometry, excess_mass, interval
from gravexp.appraisal.probabilities import state_probabilities
from gravexp.appraisal.soundings import sound
from gravexp.appraisal.truth import agreement
from gravexp.arrays import Floats
from gravexp.bodies.ensemble import Supports
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.findings.drilling import map_detection, plan_holes
from gravexp.methods.bodies.findings.preference import rank_cells
from gravexp.methods.bodies.host.solution import HostSolution
from gravexp.methods.bodies.survey.materials import contrast_unit
from gravexp.methods.shared.wording import mass_unit, size_unit
from gravexp.physics.magnetics import unit_vector
from gravexp.store.records import Pick, Row, TrialResult


def build_game(solution: Solution) -> Game:
    """Its candidates and states are the supports `solution.drawn`."""
    ensemble, criteria = solution.ensemble, solution.scene.settings.criteria
    return Game(
        ensemble.supports.bits[solution.drawn],
        ensemble.supports.misfit[solution.drawn],
        ensemble.weights[solution.drawn],
        state_probabilities(criteria.probabilities, solution.problem, ensemble)[solution.drawn],
        cell_measure=solution.scene.space.grid.cell_measure,
        gain=solution.scene.settings.gain,
        alpha=criteria.alpha,
        confidence=criteria.confidence,
        group_alphas=criteria.group_alphas,
    )


def pick_supports(solution: Solution, threads: int = 1) -> TrialResult:
    """Each criterion's pick, Laplace's first."""
    game, names = build_game(solution), solution.scene.settings.criteria.names
    decision = decide(game, names and ["laplace", *names], threads)
    measures = {row: _measures(solution, game, row) for row in set(decision.picks.values())}
    picks = [
        Pick(
            name,
            int(solution.drawn[row]),
            decision.claimed(name),
            judged={judge: float(scores[row]) for judge, scores in decision.scores.items()},
            metrics=measures[row],
        )
        for name, row in decision.picks.items()
    ]
    labels = solution.ensemble.supports.labels
    return TrialResult(
        metrics={"iou": picks[0].metrics["iou"]} if solution.truth else {},
        arrays={f"pick_{pick.criterion}": labels(pick.candidate) for pick in picks},
        picks=picks,
    )


def localize(solution: Solution) -> TrialResult:
    """The localization, the envelope and the core, and how they compare with any truth."""
    ensemble, grid = solution.ensemble, solution.scene.space.grid
    bits = ensemble.supports.union_bits()
    shares = maps.localization(bits, ensemble.weights, grid.size)
    envelope, core = maps.envelope(bits, grid.size), maps.core(bits, grid.size)
    arrays = {"localization": shares, "envelope": envelope, "core": core}
    if len(solution.problem.bodies) > 1:
        of_bodies = maps.localization(ensemble.supports.bits, ensemble.weights, grid.size)
        arrays["body_localization"] = of_bodies
    metrics = {
        "envelope_size": envelope.sum() * grid.cell_measure,
        "core_size": core.sum() * grid.cell_measure,
        "peak_localization": shares.max(),
    }
    if solution.truth:
        truth = solution.truth.labels(0) > 0
        metrics["brier"] = np.square(shares - truth).sum() / truth.sum()
        metrics["core_in_truth"] = truth[core].all()
        metrics["truth_in_envelope"] = envelope[truth].all()
    return TrialResult(metrics, arrays)


def plan_drilling(solution: Solution) -> TrialResult:
    """The maps of what a hole would meet, the preference map, and the holes to drill."""
    scene, supports = solution.scene, solution.ensemble.supports[solution.drawn]
    space, site, wanted = scene.space, scene.observations, scene.settings.appraisal
    bits, weights = supports.union_bits(), solution.ensemble.weights[solution.drawn]
    drilled = scene.settings.priors.boreholes
    plan = plan_holes(bits, weights, space, site.terrain, site.placement, wanted, drilled)
    ranks = rank_cells(
        bits, supports.misfit, wanted.misfit_intervals, solution.problem.tolerance, space.grid.size
    )
    return TrialResult(
        arrays=map_detection(bits, weights, space).arrays | ranks.arrays,
        tables=plan.tables | ranks.tables,
        notes=plan.notes + ranks.notes,
    )


def find_intervals(solution: Solution) -> TrialResult:
    """How deep, where, how large and how heavy each body is."""
    settings, ensemble = solution.scene.settings, solution.ensemble
    axes, rows = len(solution.problem.shape), []
    for index, body in enumerate(settings.sought.values()):
        units = {
            "size": size_unit(axes),
            "mass": mass_unit(axes),
            "contrast": contrast_unit(body),
            "inclination": "°",
            "declination": "°",
        }
        truth = _quantities(solution, solution.truth, index) if solution.truth else {}
        quantities = _quantities(solution, ensemble.supports, index)
        if isinstance(solution, HostSolution) and index in solution.scene.sampled_directions:
            quantities |= _angles(solution.directions[:, index])
            if truth and body.truth.direction:
                true = np.array([unit_vector(body.truth.direction)])
                truth |= _angles(true, float(np.median(quantities["declination"])))
        for name, values in quantities.items():
            row: Row = {"body": index + 1, "name": body.name, "quantity": name}
            row["unit"] = units.get(name, "m")
            span = interval(values, ensemble.weights, settings.appraisal.interval)
            if isinstance(solution, HostSolution) and name in ("top_depth", "bottom_depth"):
                span = _within_a_cell(span, solution.scene.space.grid.spacing[-1])
            row |= span._asdict()
            rows.append(row | {"truth": float(truth[name][0]) if name in truth else None})
    return TrialResult(tables={"intervals": rows})


def _within_a_cell(depths: Interval, height: float) -> Interval:
    """A shape is cut at the nearest face of a cell, so its own depth may be half a cell off."""
    return depths._replace(low=max(depths.low - height / 2, 0.0), high=depths.high + height / 2)


def _angles(vectors: Floats, about: float | None = None) -> dict[str, Floats]:
    """Declinations are given within half a turn of `about`, by default of their mean."""
    east, north, up = vectors.T
    about = np.degrees(np.arctan2(east.mean(), north.mean())) if about is None else about
    turns = np.degrees(np.arctan2(east, north)) - about
    inclinations = np.degrees(np.arcsin(-up.clip(-1, 1)))
    return {"inclination": inclinations, "declination": about + (turns + 180) % 360 - 180}


def _measures(solution: Solution, game: Game, row: int) -> dict[str, float]:
    support, measure = solution.ensemble.supports[solution.drawn[[row]]], game.cell_measure
    measures = {
        "misfit": float(support.misfit[0]),
        "size": float(support.sizes.sum() * measure),
        "claimed_iou": float(game.weights @ game.gains_of(row, "iou")),
    }
    if solution.truth:
        shared = agreement(support.labels(0), solution.truth.labels(0), measure)
        measures |= {"iou": shared.iou, **shared._asdict()}
    return measures


def _quantities(solution: Solution, supports: Supports, index: int) -> dict[str, Floats]:
    """One body's geometry in each support, its mass, and its contrast if that is not known."""
    space, body = solution.scene.space, solution.problem.bodies[index]
    wanted = list(solution.scene.settings.sought.values())[index]
    bits, contrast = supports.bits[:, index], supports.contrast[:, index]
    if supports is solution.truth:
        contrast = contrast * wanted.truth.contrast_factor
    quantities = body_geometry(sound(bits, np.ones(len(bits)), space.grid, space.ground))
    if wanted.density:
        factors = body.factors(space.grid.size)
        quantities["mass"] = excess_mass(bits, contrast, factors, space.grid.cell_measure)
    if body.contrast[0] != body.contrast[1]:
        quantities["contrast"] = contrast
    return quantities
