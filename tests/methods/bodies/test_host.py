"""Whole trials with `host=auto`, over blocks whose fields come from the closed form of a prism."""

from functools import partial

import numpy as np
import pytest
from scipy import ndimage

from gravexp.bodies.ensemble import unpack
from gravexp.experiment.method import Trial
from gravexp.methods.bodies.export import ensemble_arrays
from gravexp.methods.bodies.host import inverting
from gravexp.methods.bodies.trial import build_scene, run
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.grid import Grid
from gravexp.physics.rough_rock import rough_field
from gravexp.physics.shapes import count_neighbours

BLOCK, MASS, LEVEL = (1300, 1700, -400, -200), 24_000, 0.02
"""A block of 0.3 g/cm³, whose peak is 1 mGal; its tonnes per metre; and the noise."""
TRUTH = {"x": [1300, 1700], "depth": [200, 400]}
GRID = {"x": [0, 3000], "z": [-800, 0], "cell": 50}
GEOMAGNETIC = {"inclination": 60, "declination": 10, "strength": 50_000}


def line(count):
    return np.column_stack([np.linspace(0, 3000, count), np.zeros(count)])


def field(stations, block=BLOCK, density=0.3):
    return density * prism_gravity(np.array([block], float), stations)[0]


def noise(count, level=LEVEL):
    return np.random.default_rng(1).normal(0, level, count)


LINE = line(61)
CLEAN = field(LINE) + noise(61)


@pytest.fixture
def brief(trial):
    """A short trial on the clean profile, unless the arguments say otherwise."""

    def build(table=(LINE, CLEAN), body=None, solver=None, **config):
        body = {"density": 0.3} | (body or {})
        solver = {"budget": 2500, "chains": 2, "samples": 60} | (solver or {})
        config = {"noise": {"level": LEVEL}, "criteria": {"names": ["laplace"]}} | config
        return trial(table, body=body, solver=solver, **config)

    return build


@pytest.fixture
def invert(brief):
    def call(*arguments, **config):
        result = run(brief(*arguments, **config))
        assert result.tables["setup"][0]["host"] == "auto"
        assert result.metrics["supports"] >= 1
        return result

    return call


@pytest.fixture
def synthetic(invert):
    def call(body=None, **config):
        config = {"survey": {"x": [0, 3000]}, "noise": {"relative": 0.02}, "grid": GRID} | config
        return invert(None, {"truth": TRUTH} | (body or {}), **config)

    return call


def interval(result, quantity, body=1):
    [row] = [
        r for r in result.tables["intervals"] if (r["body"], r["quantity"]) == (body, quantity)
    ]
    return row["low"], row["median"], row["high"]


def assert_found(result, quantity="mass", truth=MASS, widest=0.4, body=1):
    """Short chains give rough intervals, so the truth may lie half a width outside."""
    low, median, high = interval(result, quantity, body)
    assert high - low <= widest * abs(truth)
    assert abs(median - truth) <= max(high - low, 0.03 * abs(truth))


def bodies_of(result, body=0):
    """For each support, the rows x0, x1, z0, z1 of one body's cells."""
    grid = Grid.from_array(result.arrays["grid"])
    assert result.metrics["supports"] >= 10
    return [grid.bounds()[cells] for cells in unpack(result.supports.bits[:, body], grid.size)]


def holds(cells, x, z):
    return ((cells[:, 0] <= x) & (x < cells[:, 1]) & (cells[:, 2] < z) & (z <= cells[:, 3])).any()


def area(cells):
    return (cells[:, 1] - cells[:, 0]) @ (cells[:, 3] - cells[:, 2])


def assert_admissible(result):
    """From the exported arrays alone: each support's misfit, and that it is one sound piece."""
    exported = ensemble_arrays(result)
    shape = Grid.from_array(result.arrays["grid"]).shape
    fields = prism_gravity(exported["cells"], exported["stations"])
    supports, backgrounds = (
        exported[name].rows(slice(None)) for name in ("supports", "background")
    )
    predicted = supports * exported["density"] @ fields + backgrounds
    misfits = np.sqrt(np.mean((exported["observed"] - predicted) ** 2, axis=1))
    assert misfits == pytest.approx(exported["misfit"], abs=1e-4 * exported["tolerance"])
    assert misfits.max() <= exported["tolerance"] * (1 + 1e-6)
    assert exported["weights"].sum() == pytest.approx(1)
    for held in supports > 0:
        padded = np.pad(held.reshape(shape), 1)
        assert ndimage.label(padded)[1] == ndimage.label(~padded)[1] == 1
        assert count_neighbours(held, shape)[held].min() >= 2


def test_clean_data_show_no_host_and_give_tight_intervals(invert):
    result = invert()
    assert result.metrics["host_rms"] < LEVEL
    assert result.tables["neighbours"] == result.tables["blunders"] == []
    assert_found(result, widest=0.25)
    assert_found(result, "centre_x", 1500, widest=0.04)
    assert_found(result, "centre_depth", 300)


def test_a_rough_host_is_found_at_about_its_strength(invert):
    """Over several hosts, since a 90% interval may miss in any one."""
    rows = []
    for seed in range(14):
        host = 0.08 * rough_field("overburden", LINE, np.random.default_rng(seed))
        result = invert((LINE, CLEAN + host), solver={"budget": 12_000, "chains": 4})
        found = result.arrays["host_field"] + result.arrays["neighbour_field"]
        low, _, high = interval(result, "mass")
        rows.append((result.metrics["host_rms"], np.corrcoef(found, host)[0, 1], low, high))
    strength, likeness, low, high = np.transpose(rows)
    assert 0.04 < np.median(strength) < 0.16
    assert np.median(likeness) > 0.5
    assert np.count_nonzero((low < MASS) & (high > MASS)) >= 10  # 99 times in 100
    assert np.median(high - low) > 0.3 * MASS


@pytest.mark.parametrize("density", [0.3, -0.3])
def test_a_neighbour_is_listed_at_its_place_and_takes_nothing_from_the_body(invert, density):
    other = field(LINE, (2400, 2550, -220, -100), density)
    result = invert((LINE, CLEAN + other))
    [found] = result.tables["neighbours"]
    assert found["x"] == pytest.approx(2475, abs=50)
    assert found["peak"] == pytest.approx(other[np.abs(other).argmax()], rel=0.3)
    assert_found(result, widest=1.0)


@pytest.mark.parametrize(
    "errors",
    [{10: 0.2}, {45: 500}, {30: 0.6}, {30: -1}, {20: 5, 21: 5}],
    ids=["small", "huge", "on the peak", "hiding the peak", "adjacent"],
)
def test_blunders_are_listed_and_do_no_harm(invert, errors):
    values = CLEAN.copy()
    values[list(errors)] += list(errors.values())
    result = invert((LINE, values), data={"value_unit": "mGal"})
    listed = {round(row["x"] / 50): row["error"] for row in result.tables["blunders"]}
    assert listed == pytest.approx(errors, abs=0.12)
    assert_found(result)


def test_the_parts_sum_to_the_data_and_the_export_is_admissible(invert):
    other, trend = field(LINE, (2400, 2550, -220, -100)), 5 + 1e-3 * LINE[:, 0]
    values = CLEAN + other + trend + 0.8 * (LINE[:, 0] == 500)
    result = invert((LINE, values))
    arrays, grid = result.arrays, Grid.from_array(result.arrays["grid"])
    body = 0.3 * prism_gravity(grid.bounds()[arrays["pick_laplace"] > 0], LINE).sum(axis=0)
    parts = sum(arrays[f"{name}_field"] for name in ("neighbour", "blunder", "host"))
    residual = values - arrays["fitted"]
    regional = values - body - parts - residual
    assert np.abs(np.diff(regional, 2)).max() < 1e-5
    assert regional == pytest.approx(trend, abs=0.15)
    assert residual.std() < 1.5 * LEVEL
    assert_admissible(result)


def test_a_contrast_range_is_sampled_and_leaves_the_mass_known(invert):
    result = invert(body={"density": [0.15, 0.6]})
    low, _, high = interval(result, "contrast")
    assert 0.15 <= low < 0.3 < high <= 0.6
    assert_found(result)
    assert_admissible(result)


KEEPS = {
    "top": ([230, 260], lambda c: 230 <= -c[:, 3].max() <= 260),
    "bottom": ([480, 520], lambda c: 480 <= -c[:, 2].min() <= 520),
    "width": ([300, 330], lambda c: 300 <= np.ptp(c[:, :2]) <= 330),
    "height": ([0, 150], lambda c: np.ptp(c[:, 2:]) <= 150),
    "volume": ([85_000, 86_000], lambda c: 85_000 <= area(c) <= 86_000),
    "mass": ([26_000, 26_300], lambda c: 26_000 <= 0.3 * area(c) <= 26_300),
    "allowed": ([{"x": [1350, 1600]}], lambda c: (abs(c[:, :2].mean(axis=1) - 1475) <= 125).all()),
    "forbidden": ([{"depth": [350, 900]}], lambda c: c[:, 2:].mean(axis=1).min() >= -350),
    "contains": ([{"x": [1600, 1700], "z": [-500, -400]}], lambda c: holds(c, 1680, -480)),
}


@pytest.mark.parametrize("key", KEEPS)
def test_every_support_keeps_a_prior_that_the_truth_breaks(invert, key):
    value, keeps = KEEPS[key]
    assert all(keeps(cells) for cells in bodies_of(invert(body={key: value})))


def test_every_support_honours_a_hit_a_miss_and_a_thin_intercept(invert):
    holes = [
        {"x": 1400, "miss": [[0, 200], [400, 600]], "hit": [[200, 400]]},
        {"x": 1690, "miss": [[0, 300], [302, 600]], "hit": [[300, 302]]},
        {"x": 1280, "miss": [[0, 800]]},
    ]
    for cells in bodies_of(invert(priors={"boreholes": holes})):
        assert [holds(cells, 1400, -z) for z in (180, 220, 380, 420)] == [False, True, True, False]
        assert [holds(cells, 1690, -z) for z in (270, 301, 330)] == [False, True, False]
        assert not any(holds(cells, 1280, -z) for z in range(5, 800, 20))


def test_a_body_reaches_the_ground_in_its_outcrop_and_nowhere_else(invert):
    values = field(LINE, (1300, 1700, -300, 0)) + noise(61)
    for cells in bodies_of(invert((LINE, values), {"outcrop": [{"x": [1300, 1700]}]})):
        exposed, side = cells[cells[:, 3] > -1e-6], cells[0, 1] - cells[0, 0]
        assert [exposed[:, 0].min(), exposed[:, 1].max()] == pytest.approx([1300, 1700], abs=side)
        assert len(exposed) * side == pytest.approx(np.ptp(exposed[:, :2]))


def test_depth_factors_scale_the_contrast(invert):
    result = invert(body={"density": 0.15, "depth_factors": [[0, 2], [2000, 2]]})
    assert_found(result)
    assert_found(result, "size", MASS / 0.3)


def test_a_known_body_is_neither_entered_nor_taken_for_a_neighbour(invert):
    known = {"x": [1700, 1900], "z": [-300, -100], "density": 0.4}
    values = CLEAN + field(LINE, (1700, 1900, -300, -100), 0.4)
    result = invert((LINE, values), priors={"known": [known]})
    assert result.tables["neighbours"] == []
    assert_found(result)
    assert not any(holds(cells, 1720, -250) for cells in bodies_of(result))


def test_a_body_under_a_slope_stays_below_the_ground(invert):
    hills = np.column_stack([LINE[:, 0], 500 + 120 * np.sin(LINE[:, 0] / 400)])
    result = invert((hills, field(hills, (1300, 1700, 170, 370)) + noise(61)))
    assert_found(result)
    for cells in bodies_of(result):
        x, z = cells[:, :2].mean(axis=1), cells[:, 2:].mean(axis=1)
        assert (z < np.interp(x, *hills.T)).all()


@pytest.mark.parametrize("density", [0.3, -0.3])
def test_two_bodies_each_get_their_own_anomaly(invert, density):
    values = CLEAN + field(LINE, (2100, 2400, -350, -150), density)
    result = invert((LINE, values), bodies=[{"density": density}])
    for body, mass in enumerate([MASS, 60_000 * density], 1):
        assert_found(result, truth=mass, widest=1.2, body=body)


def test_bodies_apart_never_touch_though_the_truths_do(invert):
    values = CLEAN - field(LINE, (1700, 2000, -400, -200))
    result = invert((LINE, values), bodies=[{"density": -0.3}], priors={"apart": True})
    for one, other in zip(bodies_of(result, 0), bodies_of(result, 1), strict=True):
        steps = np.abs(one[:, None, ::2] - other[:, ::2]) / (one[0, 1::2] - one[0, ::2])
        assert steps.max(axis=2).min() > 1.5


@pytest.mark.parametrize("density", [None, 0.3], ids=["alone", "with gravity"])
def test_a_magnetic_body_is_found(synthetic, density):
    body = {"density": density, "susceptibility": 0.02}
    result = synthetic(body, magnetics=GEOMAGNETIC, host="auto")
    assert_found(result, "size", 80_000, widest=0.5)
    assert_found(result, "centre_depth", 300)


def test_a_sought_direction_turns_from_the_field_to_the_truth(synthetic):
    body = {"density": None, "magnetisation": 1, "truth": TRUTH | {"direction": [-30, 90]}}
    result = synthetic(body, magnetics=GEOMAGNETIC, host="auto")
    assert interval(result, "inclination")[1] == pytest.approx(-30, abs=12)
    assert_found(result, "centre_x", 1500, widest=0.08)


def test_errors_in_the_file_weigh_the_readings(invert):
    errors = np.where(np.arange(61) % 2, 0.2, LEVEL)
    result = invert((LINE, field(LINE) + errors * noise(61, 1), errors), noise={})
    assert result.metrics["blunders"] == 0
    assert_found(result)


def test_noise_that_is_not_given_is_inferred(invert):
    result = invert(noise={})
    assert result.metrics["noise"] == pytest.approx(LEVEL, rel=0.3)
    assert_found(result)


@pytest.mark.parametrize(
    ("table", "config"),
    [
        ((LINE, CLEAN), {"noise": {"kind": "correlated", "level": LEVEL}}),
        ((LINE, field(LINE)), {"noise": {"level": 0}}),
        ((np.r_[LINE, LINE], np.tile(field(LINE), 2) + noise(122)), {}),
        ((LINE, CLEAN), {"solver": {"chains": 1, "budget": 1}}),
    ],
    ids=["correlated noise", "no noise", "repeated stations", "one short chain"],
)
def test_the_mass_is_found_with(invert, table, config):
    assert_found(invert(table, **config))


@pytest.mark.parametrize("count", [5, 10])
def test_a_few_stations_still_place_the_body(invert, count):
    result = invert((line(count), field(line(count)) + noise(count)))
    assert interval(result, "centre_x")[1] == pytest.approx(1500, abs=250)


def test_pure_noise_is_said_to_show_no_body(invert):
    result = invert((LINE, noise(61)))
    assert interval(result, "mass")[1] < 0.05 * MASS
    assert any("no body" in note.text for note in result.notes if note.level == "warning")


@pytest.mark.parametrize(
    "given",
    [
        {"x": [1000, 2000], "z": [-600, -100]},
        {"x": [0, 3000], "z": [-800, 0], "cell": 100},
    ],
    ids=["limits", "limits and cell"],
)
def test_what_is_given_of_the_grid_is_kept(invert, given):
    result = invert(grid=given)
    grid = Grid.from_array(result.arrays["grid"])
    found = {"cell": grid.spacing[0], "x": grid.limits[0], "z": grid.limits[1]}
    for key, value in given.items():
        assert found[key] == pytest.approx(value, abs=0 if key == "cell" else max(grid.spacing))
    assert_found(result, widest=0.5)


def test_one_sample_is_one_support(invert):
    assert invert(solver={"samples": 1}).metrics["supports"] == 1


def test_the_bounds_on_mass_hold_the_truth_and_the_interval(invert):
    result = invert(mass_bounds={"enabled": True}, grid={"cell": 50})
    bounds = result.tables["mass_bounds"][0]
    low, _, high = interval(result, "mass")
    assert bounds["least"] <= min(low, MASS) <= max(high, MASS) <= bounds["greatest"]


def test_a_dense_survey_is_pooled_and_explained_at_every_station(invert, monkeypatch):
    monkeypatch.setattr(inverting, "pool", partial(inverting.pool, most=50))
    values = field(line(400)) + np.random.default_rng(3).normal(0, 0.05, 400)
    result = invert((line(400), values), noise={})
    assert result.metrics["noise"] == pytest.approx(0.05, rel=0.3)
    assert result.metrics["best_misfit"] == pytest.approx(0.05, rel=0.15)
    assert_found(result)
    assert_admissible(result)


@pytest.mark.parametrize(("host", "is_whole"), [("auto", True), ("uniform", False)])
def test_only_a_uniform_host_thins_a_dense_survey(brief, host, is_whole):
    stations = line(3000)
    scene = build_scene(brief((stations, field(stations) + noise(3000, 0.02)), host=host))
    assert (len(scene.observations.values) == 3000) == is_whole


def test_threads_change_nothing(brief):
    one = brief()
    first, second = run(one), run(Trial(one.settings, 0, one.files, threads=3))
    assert np.array_equal(first.supports.bits, second.supports.bits)
    assert first.metrics == second.metrics


def test_a_map_shows_its_body_and_its_blunder(invert):
    x, y = np.meshgrid(np.linspace(0, 2000, 11), np.linspace(0, 2000, 11))
    stations = np.column_stack([x.ravel(), y.ravel(), np.zeros(121)])
    values = field(stations, (800, 1200, 700, 1300, -450, -200)) + noise(121, 0.01)
    values[24] += 0.5
    result = invert((stations, values), solver={"samples": 20}, noise={"level": 0.01})
    assert [(row["x"], row["y"]) for row in result.tables["blunders"]] == [(400, 400)]
    assert_found(result, truth=0.3 * 400 * 600 * 250)
    assert_admissible(result)


@pytest.mark.parametrize(
    ("ground", "found"),
    [
        ({"kind": "rough"}, lambda metrics: metrics["host_rms"] > LEVEL),
        ({"kind": "crowded"}, lambda metrics: metrics["neighbours"] >= 1),
        ({"blunders": 2}, lambda metrics: metrics["blunders"] == 2),
    ],
    ids=["rough", "crowded", "blunders"],
)
def test_what_a_synthetic_ground_holds_is_found(synthetic, ground, found):
    result = synthetic(ground=ground)
    assert found(result.metrics)
    assert_found(result, widest=2.0)


def test_a_truth_off_the_grid_has_a_field_that_whole_cells_miss(brief):
    body = {"truth": {"x": [1320, 1680], "depth": [220, 380]}}
    config = {"survey": {"x": [0, 3000]}, "noise": {"level": 0}, "grid": GRID, "host": "auto"}
    on, off = (
        build_scene(brief(None, body, ground={"off_grid": is_off}, **config)).observations
        for is_off in (False, True)
    )
    expected = field(LINE, (1320, 1680, -380, -220))
    assert np.abs(off.values - expected).max() < 0.08
    assert np.abs(on.values - expected).max() > 0.25


@pytest.mark.parametrize(
    "config",
    [
        {"background": "none"},
        {"tolerance": {"rms": 0.1}},
        {"tolerance": {"factor": 2}},
        {"noise": {"inflation": 2}},
        {"solver": {"kind": "montage"}},
        {"solver": {"kind": "exhaustive"}},
        {"solver": {"compactness": 0}},
        {"solver": {"likelihood": "flat"}},
        {"host": "uniform"},
    ],
    ids=str,
)
def test_a_key_of_the_papers_implies_a_uniform_host(brief, config):
    assert brief().settings.models_host
    assert not brief(**config).settings.models_host
