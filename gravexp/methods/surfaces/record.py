"""What a trial of contact surfaces stores. Reports and exports read this and nothing else.

For m stations, s surfaces, p parameters, n models, f of them on the front, and c columns under the
survey, in C order. Depths are in metres below the ground. † needs a band, and ‡ a truth;
ᵇ is stored only under bumps, and ʳ only under a prior on the relief. There the population is the
kept draws, each of membership 1, so that the front and its knee are the one that fits best.

Arrays
    stations, observed      (m, 2|3) and (m)
    fitted, background      (m): the knee's field **with** its background, and that alone
    host ʳ                  (m): the part of that background that is the host rock's
    column_x, column_y      the centres of the columns along each axis; no y on a profile
    ground                  (c): their elevation
    depth_<pick>            (s, c): `depth_knee`, and that of each criterion's pick
    depth_low †, depth_median †, depth_high †, depth_true ‡     (s, c)
    front_depth, draws_depth ʳ      (f, s, c) and (n, s, c)
    front, draws            rows of the population: the front by rising misfit; admissible draws
    population_parameters   (n, p), in the order of the table `parameters`; ʳ of the nodes
    population_chi          (n): √(rᵀC⁻¹r / m), the misfit in units of the noise
    population_misfit, population_membership, population_admissible     (n); misfit in mGal
    population_stage        (n): 0 initial, 1 Voronoi, 2 refinement, 3 draws and the way to them
    population_runs         (n): the forward runs spent when it was found

Metrics
    misfit and membership (of the knee), best_misfit, tolerance, noise, noise_inflation, front_size,
    forward_runs (for the front), draw_runs, draws (admissible ones), band_width † (its mean)
    ᵇ search_misfit (the best before refinement), search_settled, hypervolume
    ʳ host_rms, roughness, r_hat, effective_draws
    ‡ relief_error and relief_error_max (the RMS and greatest depth error of the knee, or ʳ of the
    median, over the true relief's range, for the worst surface), band_coverage † (the share of
    columns where the band holds the truth)

Picks
    `knee` and the criteria; `candidate` is a row of the population. `metrics`: misfit,
    membership, relief_error ‡.

Tables
    setup       one row: norm, background, noise_source, epsilon, interval, datum, prior
    placement   one row: crs, origin_x, origin_y, azimuth
    surfaces    surface (from 1), name, kind, density, bumps
    wells ʳ     name, x, y, depth, deeper_than, and low, median, high of the draws there
    parameters ᵇ surface, quantity, bump (from 1; 0 for the level), prior, automatic, knee, truth ‡
"""

from collections.abc import Sequence
from typing import NamedTuple

from gravexp.arrays import Floats
from gravexp.bodies.problem import Tolerance
from gravexp.experiment.method import pairing_key
from gravexp.methods.shared.placement import placement_row
from gravexp.methods.shared.wording import place_text, rounded
from gravexp.methods.surfaces.depths import depth_metrics, relief_errors
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.site import Site
from gravexp.store.records import Note, Pick, Row, TrialResult
from gravexp.surfaces.bumps.model import Surface
from gravexp.surfaces.columns import Columns


class Fit(NamedTuple):
    """How the knee explains the data."""

    fitted: Floats
    background: Floats
    background_kind: str
    noise_source: str
    tolerance: Tolerance


def shared_record(
    settings: ContactParetoSettings,
    site: Site,
    surfaces: Sequence[Surface],
    fit: Fit,
    depths: dict[str, Floats],
    picks: list[Pick],
) -> TrialResult:
    """What is stored alike for either model. `depths` are those of the band and of each pick."""
    survey, columns = site.survey, site.terrain.columns
    if (truth := site.true_depths) is not None:
        depths = depths | {"depth_true": truth}
        for pick in picks:
            pick.metrics["relief_error"] = relief_errors(depths[f"depth_{pick.criterion}"], truth)[
                0
            ]
    arrays = {
        "stations": survey.stations,
        "observed": survey.values,
        "fitted": fit.fitted,
        "background": fit.background,
        **dict(zip(("column_x", "column_y"), columns.window_axes, strict=False)),
        "ground": site.terrain.ground[columns.inside],
    }
    setup: Row = {
        "norm": fit.tolerance.norm,
        "background": fit.background_kind,
        "noise_source": fit.noise_source,
        "epsilon": settings.search.epsilon,
        "interval": settings.band.interval,
        "datum": site.terrain.datum,
        "prior": "bumps" if settings.uses_bumps else "relief",
    }
    notes = _unknown_levels(settings, surfaces)
    if "depth_median" in depths and surfaces[0].kind == "basin":
        notes.insert(0, _deepest(columns, depths, settings.band.interval))
    estimate = "depth_knee" if settings.uses_bumps or "depth_low" not in depths else "depth_median"
    return TrialResult(
        metrics=depth_metrics(depths, estimate) | {"tolerance": fit.tolerance.upper},
        arrays=arrays | depths,
        tables={
            "setup": [setup],
            "placement": [placement_row(survey.placement)],
            "surfaces": _surface_rows(settings, surfaces),
        },
        picks=picks,
        notes=notes,
        pairing=pairing_key(survey.stations, survey.values),
    )


def _surface_rows(settings: ContactParetoSettings, surfaces: Sequence[Surface]) -> list[Row]:
    return [
        {
            "surface": number,
            "name": given.name or str(number),
            "kind": surface.kind,
            "density": surface.density,
            "bumps": len(surface.centres),
        }
        for number, (given, surface) in enumerate(
            zip(settings.sought.values(), surfaces, strict=True), 1
        )
    ]


def _unknown_levels(settings: ContactParetoSettings, surfaces: Sequence[Surface]) -> list[Note]:
    return [
        Note(
            f"Gravity barely fixes how deep a contact lies as a whole. Give {key}.level a prior, "
            "from a well or a seismic line; until then trust the band, not the knee.",
            "warning",
        )
        for (key, given), surface in zip(settings.sought.items(), surfaces, strict=True)
        if surface.kind == "contact" and given.level is None
        if all(well.depth is None for well in given.wells)
    ]


def _deepest(columns: Columns, depths: dict[str, Floats], interval: float) -> Note:
    at = depths["depth_median"][0].argmax()
    low, median, high = (rounded(depths[f"depth_{k}"][0, at]) for k in ("low", "median", "high"))
    place = place_text(columns.centres[columns.inside][at].round())
    return Note(
        f"The basin is deepest at {place}: {median} m, "
        f"in a {interval:.0%} band of {low} to {high} m."
    )
