"""The result of sampling a relief; `../record.py` lists what is stored."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gravexp.arrays import Floats, Ints
from gravexp.bodies.problem import Tolerance
from gravexp.methods.surfaces.depths import depth_band
from gravexp.methods.surfaces.noise import tolerance_for
from gravexp.methods.surfaces.picks import choose_surfaces
from gravexp.methods.surfaces.record import Fit, shared_record
from gravexp.methods.surfaces.relief.notes import findings
from gravexp.methods.surfaces.relief.posing import Posed
from gravexp.methods.surfaces.relief.solve import Reliefs
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.settings.wells import Well
from gravexp.methods.surfaces.site import Site
from gravexp.store.records import Pick, Row, TrialResult
from gravexp.surfaces.bumps.population import Stage


def relief_result(
    settings: ContactParetoSettings, site: Site, posed: Posed, reliefs: Reliefs
) -> TrialResult:
    tolerance = _tolerance(settings, posed, reliefs)
    misfits = np.array([tolerance.misfit(residual) for residual in reliefs.residuals])
    admitted = np.flatnonzero(tolerance.admits(misfits))
    spaced = np.linspace(0, len(admitted) - 1, min(settings.band.draws, len(admitted)))
    kept = admitted[spaced.round().astype(int)]
    population = kept if len(kept) else np.array([misfits.argmin()])
    best = int(misfits[population].argmin())
    measure = posed.mesh.columns.window_measure
    chosen = choose_surfaces(
        range(len(kept)), reliefs.depths[kept], misfits[kept], len(kept), measure, settings.criteria
    )
    picks = [Pick("knee", best, 1.0), *chosen]
    depths = depth_band(reliefs.depths[admitted], settings.band.interval) if len(kept) else {}
    for pick in picks:
        depths[f"depth_{pick.criterion}"] = reliefs.depths[population[pick.candidate]]
        pick.metrics.update(misfit=float(misfits[population[pick.candidate]]), membership=1.0)

    knee = population[best]
    fitted = site.survey.values - reliefs.residuals[knee]
    background = reliefs.regionals[knee] + reliefs.hosts[knee]
    is_inferred = posed.errors.source == "file" and reliefs.noise > 1.5 * posed.errors.level
    source = "best_fit" if is_inferred else posed.errors.source
    fit = Fit(fitted, background, posed.background, source, tolerance)
    shared = shared_record(settings, site, [posed.surface], fit, depths, picks)
    metrics = shared.metrics | _metrics(settings, reliefs, float(misfits[knee]), len(admitted))
    arrays = _population_arrays(reliefs, population, best, misfits, tolerance)
    arrays |= {"draws": np.arange(len(kept)), "host": reliefs.hosts[knee]}
    [given] = settings.sought.values()
    wells = _well_rows(given.wells, reliefs.well_depths, settings.band.interval)
    remarks = findings(settings, metrics, source, reliefs.peak, given.wells, wells)
    return replace(
        shared,
        metrics=metrics,
        arrays=shared.arrays | arrays,
        tables=shared.tables | ({"wells": wells} if wells else {}),
        notes=[*posed.notes, *remarks, *shared.notes],
    )


def _tolerance(settings: ContactParetoSettings, posed: Posed, reliefs: Reliefs) -> Tolerance:
    """One that follows from an inferred noise only describes the draws, and rules none out."""
    tolerance = tolerance_for(settings, posed.errors, reliefs.noise / posed.errors.level)
    if settings.tolerance.is_given or posed.errors.source == "given":
        return tolerance
    worst = max(float(tolerance.misfit(residual)) for residual in reliefs.residuals)
    return replace(tolerance, upper=max(tolerance.upper, worst))


def _metrics(
    settings: ContactParetoSettings, reliefs: Reliefs, misfit: float, admitted: int
) -> dict[str, float]:
    return {
        "misfit": misfit,
        "best_misfit": misfit,
        "membership": 1.0,
        "front_size": 1,
        "noise": reliefs.noise,
        "noise_inflation": settings.noise.inflation or 1.0,
        "forward_runs": reliefs.forward_runs,
        "draw_runs": reliefs.forward_runs,
        "draws": admitted,
        "host_rms": float(np.median(np.sqrt(np.mean(reliefs.hosts**2, axis=1)))),
        "roughness": reliefs.roughness,
        "r_hat": reliefs.r_hat,
        "effective_draws": reliefs.effective_draws,
    }


def _population_arrays(
    reliefs: Reliefs, rows: Ints, best: int, misfits: Floats, tolerance: Tolerance
) -> dict[str, NDArray[Any]]:
    depths = reliefs.depths[rows].astype(np.float32)
    return {
        "front": np.array([best]),
        "front_depth": depths[[best]],
        "draws_depth": depths,
        "population_parameters": reliefs.nodes[rows],
        "population_chi": np.sqrt(np.mean(reliefs.residuals[rows] ** 2, axis=1)) / reliefs.noise,
        "population_misfit": misfits[rows],
        "population_membership": np.ones(len(rows)),
        "population_admissible": np.asarray(tolerance.admits(misfits[rows])),
        "population_stage": np.full(len(rows), Stage.SPREAD, np.uint8),
        "population_runs": (rows + 1) * reliefs.forward_runs // len(misfits),
    }


def _well_rows(wells: tuple[Well, ...], depths: Floats, interval: float) -> list[Row]:
    band = depth_band(depths, interval)
    return [
        {
            "name": well.name or str(index + 1),
            "x": well.x,
            "y": well.y,
            "depth": well.depth,
            "deeper_than": well.deeper_than,
            **{name.removeprefix("depth_"): float(values[index]) for name, values in band.items()},
        }
        for index, well in enumerate(wells)
    ]
