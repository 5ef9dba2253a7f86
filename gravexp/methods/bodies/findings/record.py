"""The account of a trial that needs no appraisal: what was asked, and how the search went."""

import numpy as np

from gravexp.bodies.ensemble import Supports
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.findings.drilling import borehole_rows
from gravexp.methods.bodies.problem.best_fit import rms
from gravexp.methods.bodies.settings.body import BodySettings
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.sensors import record_sensors
from gravexp.methods.shared.placement import placement_row
from gravexp.methods.shared.settings.contrasts import span_of
from gravexp.store.records import Row, SupportRows, TrialResult


def record_scene(scene: Scene) -> TrialResult:
    observations, space = scene.observations, scene.space
    arrays = {
        "grid": space.grid.to_array(),
        "ground": space.ground,
        "stations": observations.stations,
        "observed": observations.values,
    }
    if observations.known_field is not None:
        arrays["known_field"] = observations.known_field
    metrics: dict[str, float] = {"cells": space.grid.size, "stations": len(observations.values)}
    tables = {
        "placement": [placement_row(observations.placement)],
        "bodies": [_body(*each) for each in enumerate(scene.settings.sought.values(), 1)],
        "boreholes": borehole_rows(scene.settings.priors.boreholes, space),
    }
    for part in (record_sensors(observations.forward), observations.reduction):
        metrics, arrays, tables = metrics | part.metrics, arrays | part.arrays, tables | part.tables
    return TrialResult(metrics, arrays, tables)


def record_search(solution: Solution) -> TrialResult:
    ensemble, errors, found = solution.ensemble, solution.errors, solution.ensemble.supports
    metrics = {
        "supports": len(ensemble),
        "tolerance": errors.tolerance.upper,
        "tolerance_lower": errors.tolerance.lower,
        "best_misfit": (found + ensemble.closest).misfit.min(initial=np.inf),
        "noise": errors.level,
        "noise_derived": errors.source == "best_fit",
        "noise_inflation": errors.inflation,
        "redundancy": 1,
        "complete": ensemble.complete,
        "compactness": ensemble.compactness,
        "edge_contact": solution.probability_of_touching(list(solution.contacts)),
    }
    if ensemble and (convergence := ensemble.convergence):
        metrics["converged"], metrics["steps"] = convergence.converged, convergence.steps
        metrics["r_hat"], metrics["ess"] = convergence.r_hat, convergence.effective_samples
        metrics["localization_error"] = convergence.localization_error
    weights = solution.scene.observations.forward.weights
    rows = SupportRows(found.bits, found.misfit, ensemble.weights, found.contrast, found.background)
    return TrialResult(
        metrics,
        arrays={"background_basis": solution.background_basis / weights},
        tables={"setup": [_setup(solution)]},
        supports=rows if ensemble else None,
    )


def record_fit(solution: Solution, row: int | None) -> TrialResult:
    """The field of a row's support or else the closest, with each misfit in its own unit."""
    ensemble, observations = solution.ensemble, solution.scene.observations
    forward, weighted = observations.forward, solution.residual(row)
    residual = weighted / forward.weights
    metrics = {
        f"{sensor.name}_misfit": rms(residual[rows])
        for sensor, rows in zip(forward.sensors, forward.rows, strict=True)
    }
    is_rounding = np.abs(weighted).max() < 1e-5 * np.ptp(observations.weighted_values)
    is_judged = not (solution.scene.settings.is_synthetic or is_rounding)
    metrics["redundancy"] = observations.redundancy_of(weighted) if is_judged else 1.0
    terms = ensemble.closest.background[0] if row is None else ensemble.supports.background[row]
    background = terms @ solution.background_basis / forward.weights
    return TrialResult(
        metrics, {"fitted": observations.values - residual, "background": background}
    )


def record_truth(truth: Supports, cell_measure: float) -> TrialResult:
    size = truth.sizes.sum() * cell_measure
    metrics = {"truth_size": size, "truth_misfit": truth.misfit[0]}
    return TrialResult(metrics, {"truth": truth.labels(0)})


def _setup(solution: Solution) -> Row:
    scene, settings = solution.scene, solution.scene.settings
    strike_from, strike_to = settings.grid.strike or (None, None)
    return {
        "solver": settings.solver.kind,
        "host": "auto" if settings.models_host else "uniform",
        "likelihood": settings.solver.chosen_likelihood,
        "norm": solution.problem.tolerance.norm,
        "unit": scene.observations.unit,
        "background": scene.background,
        "noise_source": solution.errors.source,
        "interval": settings.appraisal.interval,
        "strike_from": strike_from,
        "strike_to": strike_to,
    }


def _body(number: int, body: BodySettings) -> Row:
    row: Row = {"body": number, "name": body.name}
    for name in ("density", "susceptibility", "magnetisation"):
        contrast = getattr(body, name)
        row[f"{name}_low"], row[f"{name}_high"] = span_of(contrast) if contrast else (None, None)
    row["remanence"], *direction = body.remanence or (None, *(body.direction or (None, None)))
    row["inclination"], row["declination"] = direction
    return row | {"varies_with_depth": bool(body.depth_factors)}
