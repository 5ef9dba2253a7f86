"""The chain over shapes and surroundings, against its prior and against plain NumPy samplers."""

import numpy as np
import pytest

from gravexp.bodies.ensemble import unpack
from gravexp.bodies.problem import Body
from gravexp.bodies.shapes.chain import Chain
from gravexp.bodies.shapes.cutting import cut_supports
from gravexp.bodies.shapes.kernels import blunders, neighbours
from gravexp.bodies.shapes.kernels.shear import RAMPS
from gravexp.bodies.shapes.kernels.spectra import WEAKEST, update_spectra
from gravexp.bodies.shapes.kernels.state import (
    LOG_DEPTH,
    MOST_NEIGHBOURS,
    REACH_X,
    STRENGTH,
    X,
)
from gravexp.bodies.shapes.prior import contrasts_of, directions_of, ellipsoid, form_of
from gravexp.bodies.shapes.sampler import Chains
from gravexp.bodies.shapes.stage import build_stage
from gravexp.bodies.shapes.straightening import fitted, jacobian, no_shear, straightened
from gravexp.bodies.shapes.surroundings import Channel, model_surroundings
from gravexp.bodies.shapes.tuning import narrowness
from gravexp.jit import lean_kernel
from gravexp.physics.background import background_shapes
from gravexp.physics.gravity import gravity_sensitivity, prism_gravity
from gravexp.physics.grid import Grid
from gravexp.physics.host import CURVATURE_PRIOR, SLOPE_PRIOR, strength_energy
from gravexp.physics.shapes import count_neighbours

GRID = Grid((0.0, -1000.0), (50.0, 50.0), (40, 20))
STATIONS = np.column_stack([np.linspace(0, 2000, 30), np.zeros(30)])
BOX = np.array([[800.0, 1200], [-500, -250]])
FIELD = 0.3 * prism_gravity(BOX.reshape(1, 4), STATIONS)[0]
DOWN, FORM = np.array([0, 0, -5.0]), form_of(2)
MUTE = 1e5
"""So much noise, in mGal, that the data say nothing even of the largest blunder."""


def warm_chains(noise, contrast=(0.3, 0.3), count=1) -> Chains:
    rng = np.random.default_rng(0)
    values = FIELD + rng.normal(0, min(noise, 0.1), len(FIELD))
    trend, errors = background_shapes(STATIONS, "linear"), np.full(len(FIELD), noise)
    surroundings = model_surroundings([Channel(STATIONS, values, trend, FIELD, errors)])
    chains = Chains(surroundings, BOX[None, None], DOWN[None], rng, count)
    stage = build_stage(GRID, [Body(contrast)], np.ones(GRID.size, bool))
    chains.enter(stage, gravity_sensitivity(GRID, STATIONS)[None])
    chains.descend()
    chains.warm_up()
    return chains


def warm_chain(noise, contrast=(0.3, 0.3)) -> Chain:
    return warm_chains(noise, contrast).chains[0]


def largest_gap(shares):
    """Kolmogorov's distance from the uniform law."""
    return np.abs(np.sort(shares) - (np.arange(len(shares)) + 0.5) / len(shares)).max()


@pytest.fixture(scope="module")
def mute():
    """The surroundings of a body that stands still, and keeps no neighbour away."""
    chain = warm_chain(MUTE)
    chain.root, chain.account.plans[0, 0] = 0 * chain.root, 1e9
    return chain.backdrop, chain.run(5000, 0, most_steps=0)


def test_without_data_the_count_of_neighbours_is_geometric(mute):
    counts = np.count_nonzero(mute[1].sources[..., STRENGTH], axis=1)
    expected = neighbours.ONE_MORE ** np.arange(MOST_NEIGHBOURS + 1)
    found = np.bincount(counts, minlength=len(expected)) / len(counts)
    assert found == pytest.approx(expected / expected.sum(), abs=0.03)


def test_without_data_neighbours_are_spread_as_their_prior_says(mute):
    from scipy import stats

    backdrop, trace = mute
    sources = trace.sources[trace.sources[..., STRENGTH] != 0]
    depths = np.log([backdrop.channels["shallowest"][0], backdrop.deepest])
    assert largest_gap(np.interp(sources[:, X], backdrop.area[0], [0, 1])) < 0.04
    assert largest_gap(np.interp(sources[:, LOG_DEPTH], depths, [0, 1])) < 0.04
    assert largest_gap(stats.t.cdf(sources[:, REACH_X], 2)) < 0.04
    strengths = sources[:, STRENGTH]
    assert largest_gap(stats.norm.cdf(strengths / strengths.std())) < 0.04


def test_without_data_blunders_are_as_common_and_as_large_as_their_prior_says(mute):
    from scipy import stats

    backdrop, trace = mute
    assert np.mean(trace.blunders != 0) == pytest.approx(blunders.CHANCE, rel=0.25)
    sizes = np.unique(trace.blunders[trace.blunders != 0]) / backdrop.channels["peak"][0]
    assert largest_gap(stats.norm.cdf(sizes[:, None] / blunders.SIZES).mean(axis=1)) < 0.13


def test_without_data_the_contrast_direction_and_bumps_follow_their_priors():
    """The range is narrow, since the limits on a body's size tilt a wide one a little."""
    chain = warm_chain(MUTE, contrast=(0.29, 0.31))
    chain.run(100, 0.1)
    parameters = chain.run(2500, 0).parameters[:, None]
    contrasts = contrasts_of(FORM, parameters, [(0.29, 0.31)]).ravel()
    assert largest_gap((contrasts - 0.29) / 0.02) < 0.07
    for component in directions_of(FORM, parameters)[:, 0].T:  # Archimedes: each is uniform
        assert largest_gap((component + 1) / 2) < 0.13
    bumps = parameters[:, 0, FORM.bump_variance > 0]
    assert bumps.mean() == pytest.approx(0, abs=0.06)
    assert bumps.std() == pytest.approx(1, abs=0.06)


@pytest.fixture(scope="module", params=[0.0, 0.1], ids=["plain", "sheared"])
def informed(request):
    """A chain whose surroundings stand still, and its draws of the body. Any shear will do."""
    chain = warm_chain(0.05)
    effects = np.random.default_rng(3).normal(0, request.param, (RAMPS, len(chain.root)))
    chain.shear.effects[0] = effects @ chain.root
    chain.shear.effects[..., chain.shear.roof] = 0
    chain.run(100, 0.1, effort=0)
    return chain, chain.run(1500, 0, effort=0).parameters


def test_the_draws_share_their_energy_equally_among_the_parameters(informed):
    """Integration by parts: under exp(-E), each parameter's covariance with its slope is 1."""
    chain, draws = informed
    products = (draws - draws.mean(axis=0)) * chain.probe(draws)[1]
    assert products.mean() == pytest.approx(1, abs=0.1)


def test_a_random_walk_on_the_same_energy_finds_the_same_mass_and_depth(informed):
    chain, draws = informed
    rng, root = np.random.default_rng(1), np.linalg.cholesky(np.cov(draws.T))
    walkers, walked = draws[::60].copy(), []
    energies = chain.probe(walkers)[0]
    for _ in range(1600):
        steps = rng.normal(size=walkers.shape) @ root.T * rng.uniform(0.1, 0.5, (len(walkers), 1))
        tried = chain.probe(walkers + steps)[0]
        moves = np.log(rng.random(len(walkers))) < energies - tried
        walkers[moves], energies[moves] = (walkers + steps)[moves], tried[moves]
        walked.append(walkers[:, :3].copy())
    found, expected = (  # the quartiles of x, the top and the log mass
        np.quantile(rows, [0.25, 0.5, 0.75], axis=0)
        for rows in (draws[:, :3], np.concatenate(walked[400:]))
    )
    assert np.abs((found - expected) / np.ptp(expected, axis=0)).max() < 0.3


def test_narrowness_is_the_share_of_a_gaussian_prior_that_the_data_leave():
    rng, scales = np.random.default_rng(0), np.array([2.0, 0.5, 30.0])
    design = rng.normal(size=(2, 3)) / scales
    misfits = np.square(rng.normal(0, scales, (100_000, 3)) @ design.T).sum(axis=1)
    found = narrowness(design.T @ design + np.diag(scales**-2), scales)
    assert np.exp(-found) == pytest.approx(np.exp(-misfits / 2).mean(), rel=0.01)


@pytest.mark.parametrize(("lag", "survives"), [(20, True), (200, False)])
def test_a_chain_with_a_worse_fit_survives_while_its_room_makes_up_for_it(lag, survives):
    chains = warm_chains(0.002, count=2)
    tight, loose = (chain.run(4, 0) for chain in chains.chains)
    chains.chains[1].account.variances[:] *= 1e4
    loose = loose._replace(energy=tight.energy + lag)
    assert (chains._rescue_laggards([tight, loose])[-1] is loose) == survives


def test_a_fitted_shear_straightens_a_ridge_that_bends_where_the_roof_meets_the_body():
    rng, blank = np.random.default_rng(0), no_shear(FORM, 2)
    draws, roof = rng.normal(size=(4000, 2 * FORM.parameters)), FORM.parameters + blank.roof
    draws[:, FORM.parameters] += 20 * np.logaddexp(0, 4 * draws[:, roof]) / 4
    shear = fitted(blank, draws)
    assert draws.std(axis=0).max() > 10
    assert straightened(shear, draws).std(axis=0) == pytest.approx(1, abs=0.1)
    steps = 1e-5 * np.eye(draws.shape[1])
    slopes = (straightened(shear, draws[0] + steps) - straightened(shear, draws[0] - steps)) / 2e-5
    np.testing.assert_allclose(jacobian(shear, draws[0]) @ slopes.T, np.eye(len(steps)), atol=1e-6)


@lean_kernel
def updated(backdrop, account, length, room):
    update_spectra(backdrop, account, length, room)


def test_the_spectrum_is_drawn_as_importance_sampling_weighs_it():
    chain, rng, count = warm_chain(0.02), np.random.default_rng(2), 200_000
    backdrop, account, length = chain.backdrop, chain.account, 2.0
    [channel], layers = backdrop.channels, backdrop.bin_layers[backdrop.bin_of]
    account.residual[:] = rng.normal(0, np.sqrt(0.03**2 + 0.08**2 * layers.mean(axis=1)))
    drawn = []
    for _ in range(4000):
        updated(backdrop, account, length, chain.scratch.spectrum)
        drawn.append(account.spectra[0].copy())

    hosts, nuggets = rng.uniform(np.log(WEAKEST * channel["peak"]), 0.5, (2, count))
    slopes, curvatures = rng.normal(*SLOPE_PRIOR, count), rng.normal(*CURVATURE_PRIOR, count)
    places = np.linspace(-1, 1, layers.shape[1])
    shares = np.exp(np.outer(slopes, places) - np.outer(curvatures, places**2))
    variances = (np.exp(2 * hosts) / shares.sum(axis=1))[:, None] * (shares @ layers.T)
    variances += (0.02**2 + np.exp(2 * nuggets))[:, None]
    energies = (np.log(variances) + account.residual**2 / variances).sum(axis=1) / 2
    energies += strength_energy(np.exp(hosts) / (channel["peakedness"] * length))[0]
    weights = np.exp(energies.min() - energies)
    tried = np.column_stack([hosts, slopes, curvatures, nuggets])
    mean = np.average(tried, axis=0, weights=weights)
    deviation = np.sqrt(np.average((tried - mean) ** 2, axis=0, weights=weights))
    assert np.abs((np.mean(drawn, axis=0) - mean) / deviation).max() < 0.12
    assert np.std(drawn, axis=0) == pytest.approx(deviation, rel=0.12)


def cut_one(body, centre, semi_axes, cells):
    stage = build_stage(GRID, [body], np.ones(GRID.size, bool))
    parameters = ellipsoid(FORM, np.array(centre), np.array(semi_axes), DOWN)[None, None]
    sizes = np.array([[cells * GRID.cell_measure]])
    bits, [is_kept] = cut_supports(stage, [body], 2, parameters, sizes, np.array([[0.3]]))
    assert is_kept
    held = unpack(bits[0, 0], GRID.size)
    assert count_neighbours(held, GRID.shape)[held].min() >= 2
    return held


@pytest.mark.parametrize("cells", [1, 2, 3, 4])
def test_a_tiny_shape_becomes_the_least_body_without_a_spur(cells):
    assert cut_one(Body((0.3, 0.3)), [1010.0, -490], [50.0, 45], cells).sum() == 4


def test_a_thin_intercept_beyond_the_shape_is_reached_and_propped_up():
    x, z = GRID.centres().T
    required = (x == 1375) & (z == -475)
    body = Body((0.3, 0.3), allowed=(x != 1375) | required, required=required)
    held = cut_one(body, [1000.0, -500], [200.0, 150], 38)
    assert np.array_equal(held & (x == 1375), required)
