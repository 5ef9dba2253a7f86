"""What a trial of cell bodies stores. Reports and exports read this and nothing else.

For c cells, m data and b bodies. Lengths are in m, sizes in m² (a profile) or m³, masses in
tonnes (per metre, on a profile), and each datum in its own unit. y is None on a profile. "Labels"
are uint8 (c): 0 for host rock and k for body k. What needs a support is absent when nothing is
admissible; † is absent with `appraisal.maps=false`; ‡ is stored only where the host is modelled.
Trials of the first database format lack ‡, `sensor`, `sensors`, `answer`, `admissible`, the host
in `setup`, and the columns of remanence and of inclined holes.

Arrays
    grid                `Grid.to_array`
    ground              the elevation of each column of cells, in C order
    stations            (m, 2|3). Gravity and its gradients come before magnetic data.
    sensor              (m) uint8: each datum's row in the table `sensors`
    magnetic            (m) bool: which data are in nT
    observed            (m), less `known_field`, which is stored if known bodies were removed
    background_basis    (q, m): a support's `background @ background_basis` is its background: the
                        regional field and ‡ those of the host, the neighbours and the blunders
    fitted, background  (m): the Laplace pick's (else `closest`'s) field **with** its background,
                        and that background alone; the residual is `observed - fitted`
    neighbour_field ‡, blunder_field ‡, host_field ‡   (m): parts of `background`, whose rest is
                        the regional field. The first two are the mean of all draws.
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
    `contrast` is the density of a body that has one, else its susceptibility or magnetisation.
    `misfit` is in the first sensor's unit, with each other's residuals scaled by its `weight`.

Metrics
    supports, cells, stations, tolerance, tolerance_lower, best_misfit, noise (the RMS standard
    deviation), noise_derived (1 if from the fit), noise_inflation (the factor given to it in the
    likelihood), redundancy (how many stations repeat one error), complete (1 if Q was enumerated),
    compactness (0 if the solver uses none), envelope_size, core_size, peak_localization,
    edge_contact (the probability that a body touches the grid's sides or bottom);
    <sensor>_misfit (the RMS of `observed - fitted` in each field, as gravity_misfit, gzz_misfit
    or magnetic_misfit), magnetic_weight (joint only), terrain_density (if gravity was reduced);
    admissible (the weight of the supports within the tolerance: gravexp's own solvers keep no
    others, so it is 1 unless they found none);
    sampler only: converged, r_hat, ess, localization_error, steps;
    ‡ host_rms (in the unit of misfits), neighbours and blunders (the rows of those tables);
    with a truth: truth_size, truth_misfit, iou (of the Laplace pick), brier (per true cell),
    core_in_truth and truth_in_envelope (0 or 1).

Picks
    `metrics`: misfit, size, claimed_iou; with a truth also iou, reliable, false, lost.

Tables
    answer      text: those of the notes that should be read first
    setup       one row: solver, host (auto or uniform), likelihood, norm, unit (of misfits),
                background, noise_source (given, file, best_fit or none), interval (its
                probability), strike_from, strike_to
    placement   one row, as `placement_row` writes a `Placement`; None where unknown
    sensors     name (gravity, magnetic, or a gradient such as gzz), unit, weight, axes (of a
                gradient), and the geomagnetic field's inclination, declination and strength
    reduction   if gravity was reduced, a row for each reading: longitude, latitude, height,
                observed, normal_gravity, free_air, bouguer_correction, bouguer
    bodies      body (from 1), name, the _low and _high of density, susceptibility and
                magnetisation, remanence, inclination and declination (a fitted box's, if they are
                sought), varies_with_depth; None for what it lacks
    boreholes   a row for each straight part of a logged interval: name, x, y, collar, top and
                bottom (elevations), top_x, top_y, bottom_x, bottom_y, depth_from and depth_to
                (along the hole), hit (bool)
    intervals † body (from 1), name, quantity, unit, low, median, high, truth (or None); quantities
                are top_depth, bottom_depth, centre_x, centre_y, centre_depth, size, mass (if it has
                a density), contrast (if that is a range), ‡ inclination and declination (if sought)
    drilling †  rank, x, y, collar, azimuth, dip, bottom (an elevation), bottom_x, bottom_y, depth,
                expected_top, expected_thickness, probability (of a hit, if the earlier holes
                missed), cumulative; cost, given prices or a budget; easting and northing,
                longitude and latitude, where x and y are something else
    preference † rank, least, greatest, supports, cells, stated
    neighbours ‡ x, y, depth, length, peak (of its field), unit, probability
    blunders ‡  x, y, value, error (by how much it is wrong), unit, probability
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
from gravexp.store.records import Note, TrialResult


def build_result(solution: Solution, threads: int = 1) -> TrialResult:
    """Appraise a solution as its settings ask."""
    scene, ensemble = solution.scene, solution.ensemble
    parts = [record.record_scene(scene), record.record_search(solution)]
    parts.append(admissibility(solution.problem, ensemble))
    if solution.truth:
        parts.append(record.record_truth(solution.truth, scene.space.grid.cell_measure))
    if ensemble:
        parts += _appraisal(solution, threads)
    elif ensemble.closest:
        parts.append(TrialResult(arrays={"closest": ensemble.closest.labels(0)}))
        parts.append(record.record_fit(solution, None))
    if scene.settings.mass_bounds.enabled:
        parts.append(bound_masses(solution))
    pairing = pairing_key(scene.observations.stations, scene.observations.values)
    return _in_words(solution, replace(merged(*parts), pairing=pairing))


def merged(*parts: TrialResult) -> TrialResult:
    """One result from its parts; a later part wins where they share a name.

    Notes, picks and the rows of the table `answer` are gathered from them all.
    """
    tables = {name: rows for part in parts for name, rows in part.tables.items()}
    answer = [row for part in parts for row in part.tables.get("answer", [])]
    return TrialResult(
        metrics={name: float(value) for part in parts for name, value in part.metrics.items()},
        arrays={name: array for part in parts for name, array in part.arrays.items()},
        tables=tables | ({"answer": answer} if answer else {}),
        picks=[pick for part in parts for pick in part.picks],
        notes=[note for part in parts for note in part.notes],
        supports=next((part.supports for part in parts[::-1] if part.supports), None),
        pairing=next((part.pairing for part in parts[::-1] if part.pairing), ""),
    )


def _in_words(solution: Solution, result: TrialResult) -> TrialResult:
    """With all its notes, the answer's first: the bodies, and what its parts add to that."""
    answer = [*answers(solution, result)]
    answer += [Note(str(row["text"])) for row in result.tables.get("answer", [])]
    rest = [*findings(solution, result), *choices(solution), *warnings(solution, result)]
    return replace(
        result,
        tables=result.tables | {"answer": [{"text": note.text} for note in answer]},
        notes=list(dict.fromkeys([*answer, *result.notes, *rest])),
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
