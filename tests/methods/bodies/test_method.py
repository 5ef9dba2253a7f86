"""The method from end to end, against true bodies and independent forward models."""

import json
import subprocess
import sys

import numpy as np
import pytest

from gravexp.bodies.ensemble import unpack
from gravexp.experiment.config.composition import compose_runs
from gravexp.methods.bodies.problem.error_model import stated_errors
from gravexp.methods.bodies.trial import build_scene, run
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.grid import Grid
from gravexp.physics.magnetics import DOWNWARD, prism_magnetics

FIELD = {"inclination": 60, "declination": 10, "strength": 50_000}
SAMPLER = {"samples": 200, "budget": 400_000, "limits": False}


def cells_of(result, name):
    return Grid.from_array(result.arrays["grid"]).bounds()[result.arrays[name] > 0]


def rows_of(result, table, **match):
    return [row for row in result.tables[table] if match.items() <= row.items()]


def test_stored_supports_have_their_stored_misfits(trial, section):
    section |= {"background": "linear", "noise": {"level": 0.05}}
    section["grid"]["strike"] = [-300, 500]
    section["body"] |= {"density": [0.25, 0.35], "depth_factors": [[0, 0.5], [800, 1.5]]}
    result = run(trial(**section))
    arrays, supports, grid = result.arrays, result.supports, Grid.from_array(result.arrays["grid"])
    ends = np.tile([-300.0, 500.0], (grid.size, 1))
    prisms = np.column_stack([grid.bounds()[:, :2], ends, grid.bounds()[:, 2:]])
    fields = prism_gravity(prisms, np.insert(arrays["stations"], 1, 0, axis=1))
    factors = 0.5 - grid.centres()[:, 1] / 800
    fitted = supports.contrast * (unpack(supports.bits[:, 0], grid.size) * factors) @ fields
    fitted += supports.background @ arrays["background_basis"]
    misfits = np.sqrt(np.mean((arrays["observed"] - fitted) ** 2, axis=1))
    np.testing.assert_allclose(misfits, supports.misfit, rtol=1e-6)
    np.testing.assert_allclose(arrays["fitted"], fitted[result.picks[0].candidate], atol=1e-9)
    assert misfits.max() <= result.metrics["tolerance"]
    assert len(np.unique(supports.contrast)) > 1


def test_a_dense_and_a_light_body_are_both_recovered(trial, section):
    dense = {"name": "ore", "density": 0.4, "truth": {"x": [400, 700], "depth": [100, 400]}}
    light = {"density": -0.3, "truth": {"x": [1200, 1600], "depth": [100, 400]}}
    result = run(trial(**section | {"body": {}, "bodies": [dense, light], "solver": SAMPLER}))
    for label, shares in enumerate(result.arrays["body_localization"], 1):
        assert shares[result.arrays["truth"] == label].mean() > 0.7
    masses = [row["median"] for row in rows_of(result, "intervals", quantity="mass")]
    assert masses == pytest.approx([0.4 * 9e4, -0.3 * 12e4], rel=0.15)


@pytest.mark.parametrize(("component", "direction"), [("total", None), ("vertical", DOWNWARD)])
def test_a_magnetic_survey_inverts(trial, section, component, direction):
    stations = np.column_stack([np.linspace(0, 2000, 41), np.full(41, 20)])
    block = np.array([[800.0, 1200, -400, -200]])
    field = prism_magnetics(block, stations, (60, 10, 50_000), component=direction, azimuth=0)[0]
    section["body"] = {"susceptibility": 0.05, "truth": section["body"]["truth"]}
    section |= {"noise": {"level": 5}, "background": "none"}
    magnetics = FIELD | {"component": component, "azimuth": 0}
    result = run(trial((stations, 0.05 * field), magnetics=magnetics, **section))
    assert result.metrics["truth_misfit"] < 1e-9
    assert result.metrics["iou"] > 0.7
    assert result.tables["setup"][0]["unit"] == "nT"
    assert any("topography.clearance" in note.text for note in result.notes)


def test_joint_files_report_each_field_in_its_own_unit(trial, section, block_profile):
    stations = np.column_stack([np.linspace(10, 1990, 30), np.full(30, 50)])
    block = np.array([[800.0, 1200, -400, -200]])
    noise = np.random.default_rng(0).normal(0, 4, 30)
    total_field = 0.05 * prism_magnetics(block, stations, (60, 10, 50_000))[0] + noise + 100
    section["body"]["susceptibility"] = 0.05
    section |= {"noise": {"level": 0.02}, "background": "constant"}
    magnetics = FIELD | {"data": {"file": "mag.csv"}, "noise": 4}
    files = {"mag.csv": (stations, total_field)}
    result = run(trial(block_profile, files, magnetics=magnetics, **section))
    magnetic, pick = result.arrays["magnetic"], cells_of(result, "pick_laplace")
    body_field = result.arrays["fitted"] - result.arrays["background"]
    expected = 0.05 * prism_magnetics(pick, stations, (60, 10, 50_000)).sum(axis=0)
    np.testing.assert_allclose(body_field[magnetic], expected, atol=1e-6)
    np.testing.assert_allclose(result.arrays["background"][magnetic], 100, atol=5)
    assert result.metrics["magnetic_weight"] == pytest.approx(0.02 / 4)
    assert result.metrics["magnetic_misfit"] == pytest.approx(4, rel=0.4)
    assert result.metrics["gravity_misfit"] == pytest.approx(0.02, rel=0.4)


def test_a_map_over_an_ellipsoid_inverts(trial, section):
    section["survey"] = {"x": [0, 1000], "y": [0, 1000], "spacing": 125}
    section["grid"] = {"x": [0, 1000], "y": [0, 1000], "z": [-500, 0], "cell": [100, 100, 50]}
    section["body"]["truth"] = {"centre": [400, 600, -250], "radii": [250, 200, 150]}
    result = run(trial(**section | {"noise": {"relative": 0.03}}))
    medians = {row["quantity"]: row["median"] for row in result.tables["intervals"]}
    assert (medians["centre_x"], medians["centre_y"]) == pytest.approx((400, 600), abs=40)
    assert medians["size"] == pytest.approx(4 / 3 * np.pi * 250 * 200 * 150, rel=0.25)


def test_a_true_polygon_may_wind_either_way(trial, section):
    outline = [[600, -100], [1400, -100], [1000, -700]]
    truths = []
    for polygon in (outline, outline[::-1]):
        section["body"]["truth"] = {"polygon": polygon}
        truths.append(build_scene(trial(**section)).truth)
    np.testing.assert_array_equal(*truths)
    assert truths[0].sum() * 100**2 == pytest.approx(800 * 600 / 2, rel=0.1)


def test_solvers_meet_the_same_truth_and_noise(trial, section):
    section["body"]["truth"] = {"family": "lens"}
    pairings = [run(trial(**section | {"solver": s})).pairing for s in (section["solver"], SAMPLER)]
    assert pairings[0] == pairings[1] != run(trial(**section, seed=1)).pairing


def test_the_mass_bounds_hold_every_support(trial, section):
    bounds = {"enabled": True, "regions": [{"x": [0, 500]}]}
    result = run(trial(**section, mass_bounds=bounds))
    whole, west = result.tables["mass_bounds"]
    masses = 0.3 * 100**2 * np.bitwise_count(result.supports.bits).sum(axis=(1, 2))
    assert 0 < whole["least"] <= masses.min() <= masses.max() <= whole["greatest"]
    assert west["least"] == pytest.approx(0, abs=1)
    assert 0 < west["greatest"] < whole["least"]


def test_nothing_admissible_keeps_the_best_fit_and_advice_that_works(trial, section):
    result = run(trial(**section, tolerance={"rms": 0.001}))
    fields = 0.3 * prism_gravity(cells_of(result, "closest"), result.arrays["stations"])
    misfit = np.sqrt(np.mean((result.arrays["observed"] - fields.sum(axis=0)) ** 2))
    assert (result.supports, result.picks) == (None, [])
    assert result.metrics["best_misfit"] == pytest.approx(misfit)
    [warning] = [note.text for note in result.notes if note.level == "warning"]
    advised = float(warning.split("tolerance.rms=")[1].split(",")[0])
    assert run(trial(**section, tolerance={"rms": advised})).metrics["supports"] > 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"solver": {"budget": 400}}, "has not converged"),
        ({"grid": {"x": [900, 1500], "z": [-800, 0], "cell": 100}}, "edge at x = 900 m"),
        ({"tolerance": {"rms": 2}}, "no body at all"),
    ],
)
def test_doubts_are_warnings(trial, section, changes, words):
    result = run(trial(**section | changes))
    assert any(words in note.text for note in result.notes if note.level == "warning")
    caveat = "estimates" if result.metrics["supports"] > 1 else "read no chance into it"
    assert any(caveat in note.text for note in result.notes)


@pytest.mark.parametrize(
    "options",
    [
        "survey=map grid=volume noise=uniform tolerance=max criteria=classic",
        "grid=section body=block noise=correlated tolerance=l1 criteria=laplace",
    ],
)
def test_packaged_options_give_a_scene(trial, options):
    [composed] = compose_runs(["experiment=synthetic", *options.split()])
    scene = build_scene(trial(**composed.settings.model_dump(mode="json")))
    assert scene.truth.any()
    errors = stated_errors(scene.observations, scene.settings.noise, scene.settings.tolerance)
    assert errors.tolerance.upper < np.ptp(scene.observations.values) / 5


@pytest.mark.parametrize(("case", "solver"), [("exact", "exhaustive"), ("2d_dike", "sampler")])
def test_shared_cases_pass_the_independent_check(cli, shared, case, solver):
    facts = json.loads((shared / "cases/cases.json").read_text())[case]
    survey, truth = (shared / f"cases/{case}{suffix}" for suffix in (".csv", ".truth.csv"))
    cli("invert", survey, *facts["args"], f"solver={solver}", "report=false", "workers=1")
    cli("export", "last", "--to", "out.npz")
    command = [sys.executable, shared / "check_ensemble.py", "out.npz", "--truth", truth]
    checked = subprocess.run(command, capture_output=True, text=True, check=True)
    assert f"{facts.get('supports', '')} supports, 0 faults" in checked.stdout
