"""Results that look confident and are not: each must come with a warning."""

import numpy as np
import pytest
from pyproj import Geod

from gravexp.methods.bodies.survey.spikes import find_spikes
from gravexp.methods.bodies.trial import build_scene, run
from gravexp.physics.gravity import prism_gravity

QUICK = {
    "body": {"density": 0.3},
    "solver": {"kind": "montage", "samples": 20, "starts": 8},
    "criteria": {"names": ["laplace"]},
}
COARSE = {"grid": {"x": [0, 2000], "z": [-800, 0], "cell": 100}}


def warnings_of(result):
    return " ".join(note.text for note in result.notes if note.level == "warning")


def random_survey(axes, rng):
    """Scattered stations over a block, with noise of 2% of the peak."""
    places = rng.uniform(0, 2000, (60 if axes == 1 else 400, axes))
    top = rng.uniform(80, 300)
    block = np.array([[800.0, 1200] * axes + [-top - 200, -top]])
    field = prism_gravity(block, np.column_stack([places, np.zeros(len(places))]))[0]
    return places, rng.normal(field, 0.02 * field.max())


@pytest.mark.parametrize("axes", [1, 2])
def test_a_spike_is_found_and_a_real_anomaly_is_not(axes):
    rng, found = np.random.default_rng(0), 0
    for _ in range(20):
        places, values = random_survey(axes, rng)
        assert not len(find_spikes(places, values)[0])
        station, slip = rng.integers(len(values)), rng.choice([-1, 1]) * values.max()
        values[station] += slip
        stations, excess = find_spikes(places, values)
        assert set(stations) <= {station}
        assert excess == pytest.approx([slip] * len(stations), rel=0.2)
        found += len(stations)
    assert found >= 18


def test_two_spikes_side_by_side_do_not_hide_each_other(block_profile):
    stations, values = block_profile
    values[[9, 10]] += 5
    found, excess = find_spikes(stations[:, :1], values)
    assert set(found) == {9, 10}
    assert excess == pytest.approx([5, 5], abs=0.1)


@pytest.mark.parametrize(("cell", "is_coarse"), [(260, True), (150, True), (50, False)])
def test_coarse_cells_are_not_taken_for_the_lack_of_a_body(trial, block_profile, cell, is_coarse):
    config = {"body": QUICK["body"], "noise": {"level": 0.02}, "grid": {"cell": cell}}
    text = warnings_of(run(trial(block_profile, **config, solver={"budget": 2000, "samples": 50})))
    assert "no body at all" not in text
    assert ("Use a smaller grid.cell" in text) == is_coarse


@pytest.mark.parametrize("level", [0.02, None])
def test_noise_is_no_target_in_a_modelled_host(trial, block_profile, level):
    table = block_profile[0], np.random.default_rng(3).normal(0, 0.02, 41)
    config = {"body": QUICK["body"], "noise": {"level": level}}
    text = warnings_of(run(trial(table, **config, solver={"budget": 2000, "samples": 50})))
    assert "do not show that there is" in text


def test_a_run_names_a_spike(trial, block_profile):
    stations, values = block_profile
    assert not warnings_of(run(trial((stations, values), noise={"level": 0.03}, **QUICK, **COARSE)))
    values[12] += 1
    result = run(trial((stations, values), noise={"level": 0.03}, **QUICK, **COARSE))
    assert "from those around it: at x = 600 m by" in warnings_of(result)


def test_a_dry_hole_given_in_other_coordinates_is_named(trial, block_profile):
    priors = {"boreholes": [{"x": x, "miss": [[0, 100]]} for x in (1000, 513_488)]}
    text = warnings_of(run(trial(block_profile, priors=priors, **QUICK, **COARSE)))
    assert "priors.boreholes.1, at x = 513488 m, is off the grid" in text
    assert "x=[0,2000]" in text
    assert "boreholes.0" not in text


def test_pure_noise_is_no_target(trial, block_profile):
    noise = np.random.default_rng(3).normal(0, 0.02, 41)
    grid = {"x": [0, 2000], "z": [-400, 0], "cell": 25}
    result = run(trial((block_profile[0], noise), grid=grid, **QUICK))
    assert "do not show that there is" in warnings_of(result)


def test_depths_given_for_elevations_are_suspected(trial, block_profile):
    stations, values = block_profile
    high = trial((stations + [0, 600], values), noise={"level": 0.02}, **QUICK, **COARSE)  # noqa: RUF005
    assert "top at 0 m lies 600 m or more below the ground" in warnings_of(run(high))


def test_a_hole_is_placed_in_the_coordinates_of_the_file(trial, block_profile):
    (stations, values), sphere = block_profile, Geod(ellps="WGS84")
    lon, lat, _ = sphere.fwd(*np.tile([[30.0], [55.0], [60.0]], 41), stations[:, 0])
    lines = ["lon,lat,bouguer", *(f"{a},{b},{g}" for a, b, g in zip(lon, lat, values, strict=True))]
    files = {"line.csv": "\n".join(lines).encode()}
    result = run(trial(files=files, data={"file": "line.csv"}, **QUICK, **COARSE))
    hole = result.tables["drilling"][0]
    azimuth, _, distance = sphere.inv(30, 55, hole["longitude"], hole["latitude"])
    assert (azimuth, distance) == pytest.approx((60, hole["x"]), rel=2e-3)
    assert any(f"latitude {hole['latitude']:.6f}°" in note.text for note in result.notes)


def test_a_doubt_of_the_reader_is_a_warning_of_the_run(trial, block_profile):
    stations, values = block_profile
    with_a_stray = np.vstack([stations, [300_000, 0]]), np.append(values, 0.1)
    notes = build_scene(trial(with_a_stray, **QUICK, **COARSE)).notes
    assert [note.level for note in notes if "data.window" in note.text] == ["warning"]
