"""What is chosen when the settings are silent: grid, ground, background, tolerance, likelihood."""

import numpy as np
import pytest
from scipy import stats

from gravexp.methods.bodies.problem.error_model import stated_errors
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.space.box_fit import BoxFitter
from gravexp.methods.bodies.trial import build_scene, run
from gravexp.methods.shared.correlation import redundancy
from gravexp.methods.shared.material import Material
from gravexp.methods.shared.tolerance import noise_quantile
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.noise import draw_noise, noise_covariance

DENSE = {"density": 0.3}
COARSE = {"x": [0, 2000], "z": [-800, 0], "cell": 100}
QUICK = {"kind": "montage", "samples": 20, "starts": 8}


def stated_tolerance(scene):
    settings = scene.settings
    return stated_errors(scene.observations, settings.noise, settings.tolerance).tolerance


def survey_over(box, density, length, count):
    box = np.array(box, float)
    places = np.indices((count,) * (len(box) - 1)).reshape(len(box) - 1, -1).T / (count - 1)
    stations = np.column_stack([places * length, np.zeros(len(places))])
    field = density * prism_gravity(box.reshape(1, -1), stations)[0]
    noise = np.random.default_rng(0).normal(0, 0.01 * np.ptp(field), len(field))
    return stations, field + noise + 3 * np.ptp(field)


@pytest.mark.parametrize(
    ("box", "density", "length", "count"),
    [
        pytest.param([[140, 160], [-18, -8]], -2.3, 400, 81, id="cave"),
        pytest.param([[3e4, 13e4], [-3000, -100]], -0.4, 16e4, 81, id="basin"),
        pytest.param([[980, 1040], [-700, -50]], 0.5, 2000, 41, id="dike"),
        pytest.param([[500, 900], [1000, 1600], [-500, -200]], 0.4, 2000, 15, id="map"),
    ],
)
def test_the_automatic_grid_holds_and_resolves_the_body(trial, box, density, length, count):
    scene = build_scene(trial(survey_over(box, density, length, count), body={"density": density}))
    grid, box = scene.space.grid, np.array(box)
    for axis, (low, high) in enumerate(box):
        assert grid.edges(axis)[0] < low
        assert grid.edges(axis)[-1] >= high
        assert high - low >= 2 * grid.spacing[axis]
    assert grid.edges(-1)[-1] == pytest.approx(0, abs=1e-9)
    assert 500 < grid.size < (8000 if grid.ndim == 2 else 80_000)


def test_a_box_is_recovered(trial):
    table = survey_over([[700, 1300], [-350, -100]], 0.3, 2000, 81)
    observations = build_scene(trial(table, body=DENSE)).observations
    box_fit = BoxFitter(observations, "constant").fit([Material(0.3, 0)])
    np.testing.assert_allclose(box_fit.boxes[0], [[700, 1300], [-350, -100]], atol=15)


@pytest.mark.parametrize(
    ("host", "slope", "expected"),
    [("uniform", 0, "constant"), ("uniform", 4e-4, "linear"), ("auto", 0, "linear")],
)
def test_a_regional_trend_is_recognised_or_allowed_for(trial, block_profile, host, slope, expected):
    stations, values = block_profile
    tilted = stations, values + slope * stations[:, 0]
    assert build_scene(trial(tilted, body=DENSE, host=host)).background == expected


def test_given_limits_are_kept_and_grow_only_to_whole_cells(trial, block_profile):
    grid = {"x": [10, 1990], "z": [-730, -50], "cell": [60, 100]}
    scene = build_scene(trial(block_profile, body=DENSE, grid=grid))
    assert scene.space.grid.to_array().tolist() == [[10, -750], [60, 100], [33, 7]]
    assert scene.priors.bodies[0].allowed is None


def test_the_grid_grows_only_at_automatic_sides(trial, block_profile):
    scene = build_scene(trial(block_profile, body=DENSE, grid={"x": [500, 1500]}))
    assert scene.with_room_at([(0, 0), (0, 1)]) is None
    deeper = scene.with_room_at([(0, 0), (1, 0)]).space.grid
    assert deeper.origin[0] == 500
    assert deeper.origin[1] < 1.3 * scene.space.grid.origin[1]


def test_the_grid_closes_in_on_a_body_with_smaller_cells(trial, block_profile):
    scene = build_scene(trial(block_profile, body=DENSE))
    x, z = scene.space.grid.centres().T
    finer = scene.finer_around((abs(x - 1000) < 200) & (abs(z + 300) < 100)).space.grid
    assert finer.cell_measure < scene.space.grid.cell_measure / 2
    assert finer.edges(0)[[0, -1]] == pytest.approx([700, 1300], abs=50)
    assert finer.edges(1)[[0, -1]] == pytest.approx([-450, 0], abs=30)


def test_air_is_excluded_and_stations_without_elevations_stand_on_the_ground(trial, block_profile):
    stations, values = block_profile
    scene = build_scene(
        trial(
            (stations, values),
            files={"ground.txt": b"x,z\n0,100\n1000,300\n2000,500\n"},
            data={"z": "none"},
            topography={"file": "ground.txt", "clearance": 2},
            grid={"x": [0, 2000], "z": [-500, 500], "cell": 100},
            body=DENSE,
        )
    )
    x, z = scene.space.grid.centres().T
    np.testing.assert_array_equal(scene.priors.bodies[0].allowed, z < 100 + x / 5)
    np.testing.assert_allclose(scene.observations.stations[:, 1], 102 + stations[:, 0] / 5)


def test_a_mesh_gives_its_regular_core(trial):
    mesh = b"12 10 6\n-300 0 0\n300 10*200 300\n10*200\n4*100 150 300\n"
    table = survey_over([[500, 900], [1000, 1600], [-300, -100]], 0.4, 2000, 8)
    scene = build_scene(trial(table, files={"m.msh": mesh}, grid={"mesh": "m.msh"}, body=DENSE))
    assert scene.space.grid.to_array().tolist() == [[0, 0, -400], [200, 200, 100], [10, 10, 4]]
    assert sum("core" in note.text for note in scene.notes) == 2


def test_the_default_tolerance_is_the_chi_square_quantile(trial, block_profile):
    scene = build_scene(trial(block_profile, body=DENSE, grid=COARSE, noise={"level": 0.02}))
    expected = 0.02 * np.sqrt(stats.chi2.ppf(0.999, 41) / 41)
    assert stated_tolerance(scene).upper == pytest.approx(expected)


@pytest.mark.parametrize(
    ("tolerance", "expected"),
    [
        ({"factor": 1.5, "lower_factor": 0.5}, (0.06, 0.02, "rms")),
        ({"max": 0.2, "factor": 9, "lower": 0.01}, (0.2, 0.01, "max")),
        ({"norm": "l1", "factor": 2}, (0.08, 0, "l1")),
    ],
)
def test_a_stated_tolerance_is_used(trial, section, tolerance, expected):
    found = stated_tolerance(build_scene(trial(**section, tolerance=tolerance)))
    assert (found.upper, found.lower, found.norm) == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["gaussian", "uniform", "correlated", "outliers"])
def test_noise_rarely_exceeds_the_default_tolerance(block_profile, kind):
    stations, errors, rng = block_profile[0], np.linspace(1, 2, 41), np.random.default_rng(5)
    draws = np.array([draw_noise(kind, stations, errors, rng) for _ in range(1000)])
    covariance = noise_covariance(kind, stations, errors)
    misfits = {
        "rms": np.sqrt((draws**2).mean(1)),
        "max": abs(draws).max(1),
        "l1": abs(draws).mean(1),
    }
    for norm, values in misfits.items():
        bound = noise_quantile(norm, kind, errors, covariance)
        assert np.quantile(values, 0.99) < bound < 1.4 * values.max()


@pytest.mark.parametrize("axes", [1, 2])
def test_independent_errors_are_not_redundant(axes):
    rng = np.random.default_rng(0)
    assert {redundancy(rng.random((200, axes)), rng.normal(size=200)) for _ in range(30)} == {1}


def test_redundancy_is_the_integrated_autocorrelation():
    noise = np.random.default_rng(0).normal(size=4009)
    smoothed = np.convolve(noise, np.ones(10), "valid")
    assert redundancy(np.arange(4000.0)[:, None], smoothed) == pytest.approx(10, rel=0.25)


@pytest.mark.parametrize(
    ("stated", "words"),
    [(None, "No noise level"), (1e-4, "errors in the file, about")],
)
def test_unknown_or_unreachable_errors_are_derived(trial, block_profile, stated, words):
    table = block_profile if stated is None else (*block_profile, np.full(41, stated))
    result = run(trial(table, body=DENSE, grid=COARSE, solver=QUICK))
    assert result.tables["setup"][0]["noise_source"] == "best_fit"
    assert result.metrics["noise"] == pytest.approx(0.02, rel=0.3)
    assert result.metrics["supports"] > 0
    assert any(words in note.text and "best fit" in note.text for note in result.notes)


def test_errors_in_the_file_weight_each_station(trial, block_profile):
    errors = np.linspace(0.02, 0.04, 41)
    problem, model = pose(build_scene(trial((*block_profile, errors), body=DENSE, grid=COARSE)))
    assert model.source == "file"
    np.testing.assert_allclose(problem.noise, errors)


def test_only_a_given_inflation_widens_the_likelihood(trial):
    stations, values = survey_over([[800, 1200], [-400, -200]], 0.3, 2000, 201)
    rippled = stations, values + 0.05 * np.sin(stations[:, 0] / 50)
    config = {"body": DENSE, "grid": COARSE, "background": "constant", "host": "uniform"}
    for inflation, expected in ((None, 0.05), (3, 0.15)):
        scene = build_scene(trial(rippled, **config, noise={"level": 0.05, "inflation": inflation}))
        assert pose(scene)[0].noise == pytest.approx(expected)
