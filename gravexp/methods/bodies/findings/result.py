"""What a trial of cell bodies stores. Reports and exports read this and nothing else.

For c cells, m data and b bodies. Lengths are in m, sizes in m² (a profile) or m³, masses in
tonnes (per metre, on a profile), and each datum in its own unit. "Labels" are uint8 (c): 0 for
host rock and k for body k. What needs a support is absent when nothing is admissible; † is absent
with `appraisal.maps=false`.

Arrays
    grid                `Grid.to_array`
    ground              the elevation of each column of cells, in C order
    stations            (m, 2|3). In a joint inversion the gravity rows come first.
    magnetic            (m) bool: which data are in nT; the others are in mGal
    observed            (m), less `known_field`, which is stored if known bodies were removed
    background_basis    (q, m): a support's `background @ background_basis` is its background
    fitted, background  (m): the Laplace pick's (else `closest`'s) field **with** its background,
                        and that background alone; the residual is `observed - fitted`
    localization        (c), and `body_localization` (b, c) if b > 1
    envelope, core      (c) bool: D1 and D2
    preference †        (c) ranks
    detection †         (c): the probability that a hole down to this cell has met a body
    hit_probability †, top_depth †   for each column: the probability that it holds a body, and
                        the median depth to that body where it does (NaN where none does)
    pick_<criterion>    labels of each pick
    truth               labels, if known
    closest             labels of the best fit, if nothing is admissible and one keeps the priors

Supports
    `contrast` is the density of a body that has one, else its susceptibility. In a joint
    inversion `misfit` is in mGal, with the magnetic residuals scaled by `magnetic_weight`.

Metrics
    supports, cells, stations, tolerance, tolerance_lower, best_misfit, noise (the RMS standard
    deviation), noise_derived (1 if from the best fit), noise_inflation (the factor on it
    in the likelihood, for correlated residuals), redundancy (how many stations repeat one error;
    its root is the inflation that they call for), complete (1 if Q was enumerated), compactness,
    envelope_size, core_size, peak_localization, edge_contact (the probability that a body touches
    the grid's sides or bottom), gravity_misfit and magnetic_misfit (the RMS of `observed - fitted`
    in each field), magnetic_weight (joint only);
    admissible (the weight of the supports within the tolerance: gravexp's own solvers keep no
    others, so it is 1 unless they found none);
    sampler only: converged, r_hat, ess, localization_error, steps;
    with a truth: truth_size, truth_misfit, iou (of the Laplace pick), brier (per true cell),
    core_in_truth and truth_in_envelope (0 or 1).

Picks
    `metrics`: misfit, size, claimed_iou; with a truth also iou, reliable, false, lost.

Tables
    setup       one row: solver, likelihood, norm, unit (of misfits), background, noise_source
                (given, file, best_fit or none), interval (its probability), strike_from, strike_to
    placement   one row: crs, origin_x, origin_y, azimuth, as in `Placement`; None where unknown
    bodies      body (from 1), name (or None), density_low, density_high, susceptibility_low,
                susceptibility_high (None where it has none), varies_with_depth
    boreholes   name, x, y (None on a profile), collar, top, bottom (elevations), hit (bool)
    intervals † body (from 1), name, quantity, unit, low, median, high, truth (or None); quantities
                are top_depth, bottom_depth, centre_x, centre_y, centre_depth, size, mass (if it has
                a density) and contrast (if that is a range)
    drilling †  rank, x, y, collar, bottom (elevations), depth, expected_top,
                expected_thickness, probability (of a hit, if the earlier holes missed), cumulative;
                easting and northing, longitude and latitude, where x and y are something else
    preference † rank, least, greatest, supports, cells, stated
    mass_bounds region (`grid`, or its number from 1), least, greatest, if asked for; no rows if
                nothing fits
"""

from dataclasses import replace

from gravexp.experiment.method import pairing_key
from gravexp.methods.bodies.ensemble.answers import admissibility
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.findings import appraise, record
from gravexp.methods.bodies.findings.mass_bounds import bound_masses
from gravexp.methods.bodies.findings.notes.answers import answers, findings
from gravexp.methods.bodies.findings.notes.choices import choices
from gravexp.methods.bodies.findings.notes.warnings import warnings
from gravexp.methods.bodies.findings.surroundings import record_surroundings
from gravexp.methods.bodies.host.solution import HostSolution
from gravexp.store.records import TrialResult


def build_result(solution: Solution, threads: int = 1) -> TrialResult:
    """Appraise a solution as its settings ask."""
    scene, ensemble = solution.scene, solution.ensemble
    parts = [record.record_scene(scene), record.record_search(solution)]
    parts.append(admissibility(solution.problem, ensemble))
    if solution.truth:
        parts.append(record.record_truth(solution, solution.truth))
    if ensemble:
        parts += _appraisal(solution, threads)
    elif ensemble.closest:
        parts.append(TrialResult(arrays={"closest": ensemble.closest.labels(0)}))
        parts.append(record.record_fit(solution, None))
    if scene.settings.mass_bounds.enabled:
        parts.append(bound_masses(solution))
    result = merged(*parts)
    pairing = pairing_key(scene.observations.stations, scene.observations.values)
    first = [
        *answers(solution, result),
        *(note for note in result.notes if note.text.startswith("Drill ")),
    ]
    rest = [
        *result.notes,
        *findings(solution, result),
        *choices(solution),
        *warnings(solution, result),
    ]
    tables = result.tables | {"answer": [{"text": note.text} for note in first]}
    return replace(
        result, tables=tables, notes=list(dict.fromkeys([*first, *rest])), pairing=pairing
    )


def merged(*parts: TrialResult) -> TrialResult:
    """One result from its parts; a later part wins where they share a name."""
    return TrialResult(
        metrics={name: float(value) for part in parts for name, value in part.metrics.items()},
        arrays={name: array for part in parts for name, array in part.arrays.items()},
        tables={name: rows for part in parts for name, rows in part.tables.items()},
        picks=[pick for part in parts for pick in part.picks],
        notes=[note for part in parts for note in part.notes],
        supports=next((part.supports for part in parts[::-1] if part.supports), None),
        pairing=next((part.pairing for part in parts[::-1] if part.pairing), ""),
    )


def _appraisal(solution: Solution, threads: int) -> list[TrialResult]:
    picks = appraise.pick_supports(solution, threads)
    row = picks.picks[0].candidate
    parts = [picks, record.record_fit(solution, row), appraise.localize(solution)]
    if solution.scene.settings.appraisal.maps:
        parts += [appraise.plan_drilling(solution), appraise.find_intervals(solution)]
    if isinstance(solution, HostSolution):
        parts.append(record_surroundings(solution, row))
    return parts
