"""The result of a search over bumps; `../record.py` lists what is stored."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gravexp.methods.surfaces.bumps.notes import findings
from gravexp.methods.surfaces.bumps.solve import Setup, Solution
from gravexp.methods.surfaces.depths import depth_band
from gravexp.methods.surfaces.picks import choose_surfaces
from gravexp.methods.surfaces.record import Fit, shared_record
from gravexp.store.records import Pick, Row, TrialResult
from gravexp.surfaces.bumps.population import Member, Stage
from gravexp.surfaces.front import hypervolume


def bumps_result(setup: Setup, solution: Solution) -> TrialResult:
    problem, members = setup.problem, solution.population.members
    draws = np.array([problem.depths(draw.point) for draw in solution.draws])
    depths = depth_band(draws, setup.settings.band.interval)
    picks = _picks(setup, solution)
    for pick in picks:
        member = members[pick.candidate]
        depths[f"depth_{pick.criterion}"] = problem.depths(member.point)
        pick.metrics.update(misfit=solution.misfit(member), membership=member.membership)
    fitted = problem.observed - solution.knee.residual
    own = problem.model.field(problem.space.values(solution.knee.point))
    regional = np.zeros_like(own) if setup.background == "none" else fitted - own
    fit = Fit(
        fitted, regional, setup.background, solution.verdict.source, solution.verdict.tolerance
    )
    shared = shared_record(setup.settings, setup.site, problem.model.surfaces, fit, depths, picks)
    metrics = shared.metrics | _search_metrics(setup, solution)
    return replace(
        shared,
        metrics=metrics,
        arrays=shared.arrays | _population_arrays(setup, solution),
        tables=shared.tables | {"parameters": _parameter_rows(setup, solution.knee)},
        notes=[*setup.notes, *findings(setup, solution, metrics), *shared.notes],
    )


def _picks(setup: Setup, solution: Solution) -> list[Pick]:
    """The knee, then the criteria's among the admissible draws and points of the front."""
    row_of = solution.population.members.index
    candidates = [*solution.draws, *filter(solution.admits, solution.front)]
    chosen = choose_surfaces(
        [row_of(member) for member in candidates],
        np.array([setup.problem.depths(member.point) for member in candidates]),
        np.array([solution.misfit(member) for member in candidates]),
        len(solution.draws),
        setup.problem.model.columns.window_measure,
        setup.settings.criteria,
    )
    return [Pick("knee", row_of(solution.knee), solution.knee.membership), *chosen]


def _search_metrics(setup: Setup, solution: Solution) -> dict[str, float]:
    problem, population, verdict = setup.problem, solution.population, solution.verdict
    searched = [member for member in population.members if member.stage <= Stage.VORONOI]
    chi, membership = np.array([(each.misfit, each.membership) for each in solution.front]).T
    return {
        "misfit": solution.misfit(solution.knee),
        "membership": solution.knee.membership,
        "best_misfit": min(map(solution.misfit, solution.front)),
        "search_misfit": min(map(solution.misfit, searched)),
        "search_settled": float(solution.settled),
        "noise": verdict.scale * setup.errors.level,
        "noise_inflation": verdict.inflation,
        "front_size": len(solution.front),
        "hypervolume": hypervolume(chi, membership, problem.signal, problem.space.epsilon),
        "forward_runs": solution.front_runs,
        "draw_runs": population.runs - solution.front_runs,
        "draws": len(solution.draws),
    }


def _population_arrays(setup: Setup, solution: Solution) -> dict[str, NDArray[Any]]:
    members = solution.population.members
    row_of = {member: row for row, member in enumerate(members)}
    points = np.array([member.point for member in members])
    return {
        "front": np.array([row_of[member] for member in solution.front]),
        "draws": np.array([row_of[member] for member in solution.draws], dtype=int),
        "front_depth": np.array(
            [setup.problem.depths(member.point) for member in solution.front], dtype=np.float32
        ),
        "population_parameters": setup.problem.space.values(points),
        "population_chi": np.array([member.misfit for member in members]) / solution.verdict.scale,
        "population_misfit": np.array([solution.misfit(member) for member in members]),
        "population_membership": np.array([member.membership for member in members]),
        "population_admissible": np.array([solution.admits(member) for member in members]),
        "population_stage": np.array([member.stage for member in members], dtype=np.uint8),
        "population_runs": np.array([member.runs for member in members]),
    }


def _parameter_rows(setup: Setup, knee: Member) -> list[Row]:
    values = setup.problem.space.values(knee.point).tolist()
    return [
        row | {"knee": value, "truth": truth}
        for row, value, truth in zip(setup.beliefs.rows, values, _truths(setup), strict=True)
    ]


def _truths(setup: Setup) -> list[float | None]:
    """The true parameters, which mean something only if the bumps stand where the truth's do."""
    true_model, parameters = setup.site.true_model, setup.site.true_parameters
    if true_model and parameters is not None:
        pairs = zip(true_model.surfaces, setup.problem.model.surfaces, strict=True)
        if all(np.array_equal(true.centres, sought.centres) for true, sought in pairs):
            return parameters.tolist()
    return [None] * len(setup.beliefs.rows)
