"""What a trial of contact surfaces stores. Reports and exports read this and nothing else.

For m stations, s surfaces, p parameters, n models, f of them on the front, and c columns under the
survey, in C order. Depths are in metres below the ground. † needs a band, and ‡ a truth.

Arrays
    stations, observed      (m, 2|3) and (m)
    fitted, background      (m): the knee's field **with** its background, and that alone
    column_x, column_y      the centres of the columns along each axis; no y on a profile
    ground                  (c): their elevation
    depth_<pick>            (s, c): `depth_knee`, and that of each criterion's pick
    depth_low †, depth_median †, depth_high †, depth_true ‡     (s, c)
    front_depth             (f, s, c)
    front, draws            rows of the population: the front by rising misfit; admissible draws
    population_parameters   (n, p), in the order of the table `parameters`
    population_chi          (n): √(rᵀC⁻¹r / m), the misfit in units of the noise
    population_misfit, population_membership, population_admissible     (n); misfit in mGal
    population_stage        (n): 0 initial, 1 Voronoi, 2 refinement, 3 draws and the way to them
    population_runs         (n): the forward runs spent when it was found

Metrics
    misfit and membership (of the knee), best_misfit, search_misfit (the best before refinement),
    search_settled, tolerance, noise, noise_inflation, front_size, hypervolume, forward_runs (for
    the front), draw_runs, draws (admissible ones), band_width † (its mean); ‡ relief_error and
    relief_error_max (the knee's RMS and greatest depth error over the true relief's range, for
    the worst surface), band_coverage † (the share of columns where the band holds the truth)

Picks
    `knee` and the criteria; `candidate` is a row of the population. `metrics`: misfit,
    membership, relief_error ‡.

Tables
    setup       one row: norm, background, noise_source, epsilon, interval, datum
    placement   one row: crs, origin_x, origin_y, azimuth
    surfaces    surface (from 1), name, kind, density, bumps
    parameters  surface, quantity, bump (from 1; 0 for the level), prior, automatic, knee, truth ‡
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gravexp.experiment.method import pairing_key
from gravexp.methods.shared.placement import placement_row
from gravexp.methods.surfaces.choice import choose_surfaces
from gravexp.methods.surfaces.findings import findings
from gravexp.methods.surfaces.measures import (
    depth_band,
    depth_metrics,
    relief_errors,
    search_metrics,
)
from gravexp.methods.surfaces.solve import Setup, Solution
from gravexp.store.records import Pick, Row, TrialResult
from gravexp.surfaces.population import Member


def build_result(setup: Setup, solution: Solution) -> TrialResult:
    survey, members = setup.site.survey, solution.population.members
    depths = depth_band(setup, solution)
    if setup.site.true_model and setup.site.true_parameters is not None:
        depths["depth_true"] = setup.site.true_model.depths(setup.site.true_parameters)
    knee = Pick("knee", members.index(solution.knee), solution.knee.membership)
    picks = [knee, *choose_surfaces(setup, solution)]
    for pick in picks:
        member = members[pick.candidate]
        depth = depths[f"depth_{pick.criterion}"] = setup.problem.depths(member.point)
        pick.metrics.update(misfit=solution.misfit(member), membership=member.membership)
        if "depth_true" in depths:
            pick.metrics["relief_error"] = relief_errors(depth, depths["depth_true"])[0]
    metrics = depth_metrics(depths) | search_metrics(setup, solution)
    return TrialResult(
        metrics=metrics,
        arrays=_survey_arrays(setup, solution.knee) | depths | _population_arrays(setup, solution),
        tables=_tables(setup, solution),
        picks=picks,
        notes=[*setup.notes, *findings(setup, solution, metrics, depths)],
        pairing=pairing_key(survey.stations, survey.values),
    )


def _survey_arrays(setup: Setup, knee: Member) -> dict[str, NDArray[Any]]:
    problem, model = setup.problem, setup.problem.model
    fitted = problem.observed - knee.residual
    own = model.field(problem.space.values(knee.point))
    return {
        "stations": model.stations,
        "observed": problem.observed,
        "fitted": fitted,
        "background": np.zeros_like(own) if setup.background == "none" else fitted - own,
        **dict(zip(("column_x", "column_y"), model.columns.window_axes, strict=False)),
        "ground": model.ground[model.columns.inside],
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


def _tables(setup: Setup, solution: Solution) -> dict[str, list[Row]]:
    settings, model = setup.settings, setup.problem.model
    named = enumerate(zip(settings.sought.values(), model.surfaces, strict=True), 1)
    values = setup.problem.space.values(solution.knee.point).tolist()
    return {
        "setup": [
            {
                "norm": solution.verdict.tolerance.norm,
                "background": setup.background,
                "noise_source": solution.verdict.source,
                "epsilon": settings.search.epsilon,
                "interval": settings.band.interval,
                "datum": model.datum,
            }
        ],
        "placement": [placement_row(setup.site.survey.placement)],
        "surfaces": [
            {
                "surface": number,
                "name": given.name or str(number),
                "kind": surface.kind,
                "density": surface.density,
                "bumps": len(surface.centres),
            }
            for number, (given, surface) in named
        ],
        "parameters": [
            row | {"knee": value, "truth": truth}
            for row, value, truth in zip(setup.beliefs.rows, values, _truths(setup), strict=True)
        ],
    }


def _truths(setup: Setup) -> list[float | None]:
    """The true parameters, which mean something only if the bumps stand where the truth's do."""
    true_model, parameters = setup.site.true_model, setup.site.true_parameters
    if true_model and parameters is not None:
        pairs = zip(true_model.surfaces, setup.problem.model.surfaces, strict=True)
        if all(np.array_equal(true.centres, sought.centres) for true, sought in pairs):
            return parameters.tolist()
    return [None] * len(setup.beliefs.rows)
