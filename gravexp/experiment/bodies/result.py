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
    supports, cells, stations, tolerance, tolerance_lower, best_misfit, noise (the standard
    deviation, if known), noise_derived (1 if from the best fit), noise_inflation (the factor on it
    in the likelihood, for correlated residuals), complete (1 if Q was enumerated), compactness,
    envelope_size, core_size, peak_localization, edge_contact (the probability that a body touches
    the grid's sides or bottom), gravity_misfit and magnetic_misfit (the RMS of `observed - fitted`
    in each field), magnetic_weight (joint only);
    sampler only: converged, r_hat, ess, localization_error, steps;
    with a truth: truth_size, truth_misfit, iou (of the Laplace pick), brier (per true cell),
    core_in_truth and truth_in_envelope (0 or 1).

Picks
    `metrics`: misfit, size, claimed_iou; with a truth also iou, reliable, false, lost.

Tables
    setup       one row: solver, likelihood, norm, unit (of misfits), background, noise_source
                (given, file, best_fit or none), interval (its probability), strike_from, strike_to
    placement   one row: crs, origin_x, origin_y, azimuth, as in `Placement`; None where unknown
    bodies      body (from 1), name, density_low, density_high, susceptibility_low,
                susceptibility_high (None where it has none), varies_with_depth
    boreholes   name, x, y (None on a profile), collar, top, bottom (elevations), hit (bool)
    intervals † body (from 1), name, quantity, unit, low, median, high, truth (or None); quantities
                are top_depth, bottom_depth, centre_x, centre_y, centre_depth, size, mass, contrast
    drilling †  rank, x, y, collar, bottom (elevations), depth, probability (of a hit, given that
                the earlier holes missed), cumulative
    mass_bounds region (`grid`, or its number from 1), least, greatest; if asked for
"""
