"""Gravity gradients, remanence and the reference field, from a file to a scene."""

import datetime

import numpy as np
import pandas as pd
import pytest

from gravexp.errors import InputError
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.survey.measured import read_observations
from gravexp.methods.bodies.survey.remanence import remanence_evidence, with_directions
from gravexp.methods.bodies.trial import build_scene, run
from gravexp.methods.shared.magnetometer import igrf
from gravexp.methods.shared.material import Material
from gravexp.physics.gradients import prism_gradient
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.magnetics import prism_magnetics, unit_vector

RNG = np.random.default_rng(0)
STATIONS = np.pad(RNG.uniform(0, 2000, (90, 2)), [(0, 0), (0, 1)])
BLOCK = np.array([[650.0, 1150, 900, 1300, -500, -150]])
FIELD = (60.0, 10.0, 50_000.0)
MAGNETICS = dict(zip(("inclination", "declination", "strength"), FIELD, strict=True))


def noisy(values):
    return values + np.random.default_rng(1).normal(0, 0.01 * np.abs(values).max(), len(values))


@pytest.fixture
def read(trial):
    def build(columns, stations=STATIONS, **config):
        axes = "xyz" if stations.shape[1] == 3 else "xz"
        table = pd.DataFrame(
            {f"{a} (m)": c for a, c in zip(axes, stations.T, strict=True)} | columns
        )
        config["data"] = {"file": "a.csv"} | config.get("data", {})
        made = trial(files={"a.csv": table.to_csv(index=False).encode()}, **config)
        observations, notes = read_observations(made.settings, made.files)
        return observations, made.settings, " ".join(note.text for note in notes)

    return build


@pytest.mark.parametrize(
    ("axes", "said"), [("end", "x east, y north, z down"), ("ned", "x north"), ("enu", "z up")]
)
def test_the_axes_of_gradients_are_found_and_stated(read, axes, said):
    columns = {
        f"G{c} (Eotvos)": noisy(0.5 * prism_gradient(BLOCK, STATIONS, c, axes=axes)[0])
        for c in ("xz", "zz")
    }
    columns["gz (mGal)"] = noisy(0.5 * prism_gravity(BLOCK, STATIONS)[0])
    observations, _, notes = read(columns, body={"density": 0.5}, noise={"level": 0.02})
    assert [sensor.name for sensor in observations.forward.sensors] == ["gravity", "gxz", "gzz"]
    assert said in notes
    field = observations.forward.field(BLOCK, np.ones(1), Material(0.5, 0))
    assert np.std((observations.values - field) / observations.errors) < 1.5


def test_given_axes_and_noise_are_kept(read):
    columns = {"Txz": noisy(prism_gradient(BLOCK, STATIONS, "xz")[0])}
    config = {"body": {"density": 0.5}, "gradients": {"axes": "ned"}, "noise": {"level": 3}}
    observations, _, notes = read(columns, **config)
    assert (observations.unit, set(observations.errors)) == ("E", {3})
    assert "x north, y east, z down" in notes


def test_a_profile_leaves_out_the_gradients_across_it(read):
    stations = np.column_stack([np.linspace(0, 2000, 41), np.zeros(41)])
    across = {"Gxy (E)": RNG.normal(0, 1, 41)}
    along = {"Gzz (E)": prism_gradient(BLOCK[:, [0, 1, 4, 5]], stations, "zz")[0]}
    observations, _, notes = read(across | along, stations, body={"density": 1})
    assert (len(observations.values), "has no Gxy: left out" in notes) == (41, True)
    with pytest.raises(InputError, match=r"Give grid\.strike"):
        read(across, stations, body={"density": 1})


def test_a_synthetic_survey_of_gradients_is_inverted_and_told_apart(trial, section):
    section |= {"gradients": {"synthetic": ["z", "zz", "xz"]}, "noise": {"relative": 0.02}}
    result = run(trial(**section))
    assert result.metrics["iou"] > 0.7
    fields = Inversion(result).fields
    assert [(f.key, f.unit) for f in fields] == [("gravity", "mGal"), ("gzz", "E"), ("gxz", "E")]
    for field in fields:
        assert result.metrics[f"{field.key}_misfit"] < 0.04 * np.abs(field.observed).max()


def test_remanence_is_noticed_and_its_direction_found(read):
    vector = 2 * unit_vector((-30, 120))
    columns = {"tmi (nT)": noisy(prism_magnetics(BLOCK, STATIONS, FIELD, magnetisation=vector)[0])}
    observations, settings, _ = read(columns, body={"susceptibility": 0.05}, magnetics=MAGNETICS)
    assert "The data call for remanence" in remanence_evidence(observations, settings)
    observations, settings, _ = read(columns, body={"magnetisation": [1, 4]}, magnetics=MAGNETICS)
    assert with_directions(settings, observations)[0].body.direction == pytest.approx(
        (-30, 120), abs=3
    )


@pytest.mark.parametrize("axes", [[0, 2], [0, 1, 2]])
def test_a_dipping_induced_body_is_not_taken_for_a_remanent_one(read, axes):
    steps = np.arange(12)[:, None] * np.array([40, 40, 0, 0, -40, -40])
    slab = (np.array([600.0, 760, 700, 1300, -140, -100]) + steps).reshape(-1, 3, 2)[:, axes]
    stations = STATIONS[:, axes]
    values = 0.05 * prism_magnetics(slab.reshape(12, -1), stations, FIELD).sum(axis=0)
    config = {"body": {"susceptibility": 0.05}, "magnetics": MAGNETICS}
    observations, settings, _ = read({"tmi (nT)": noisy(values)}, stations, **config)
    assert remanence_evidence(observations, settings) is None


def test_a_known_remanence_is_the_same_as_its_sum_with_the_induced_part(trial, section):
    total = 0.02 * 50_000 / (400 * np.pi) * unit_vector(FIELD[:2]) + 3 * unit_vector((-40, 70))
    east, north, up = total
    direction = np.degrees([np.arctan2(-up, np.hypot(east, north)), np.arctan2(east, north)])
    bodies = [
        {"susceptibility": 0.02, "remanence": [3, -40, 70]},
        {"magnetisation": float(np.linalg.norm(total)), "direction": direction.tolist()},
    ]
    section |= {"magnetics": MAGNETICS, "noise": {"level": 0}, "topography": {"clearance": 30}}
    truth = {"truth": section.pop("body")["truth"]}
    one, other = (build_scene(trial(**section, body=body | truth)).observations for body in bodies)
    np.testing.assert_allclose(one.values, other.values, atol=1e-9)
    assert np.ptp(one.values) > 100


def test_the_reference_field_comes_from_the_place_and_the_date(read):
    # Southern Scotland, where the dip is near 69°, and a compass points a little west.
    expected = igrf(-3.2, 55.314, 245, datetime.date(2020, 7, 1))
    assert expected[:2] == pytest.approx((69.3, -1.8), abs=0.4)
    assert expected[2] == pytest.approx(49_800, abs=200)
    stations = STATIONS + np.array([486_300, 6_128_700, 245])
    columns = {"tmi (nT)": RNG.normal(0, 9, 90)}
    config = {"body": {"susceptibility": 0.05}, "data": {"crs": "EPSG:32630"}}
    observations, _, notes = read(columns, stations, magnetics={"date": "2020-07-01"}, **config)
    [sensor] = observations.forward.sensors
    assert sensor.field == pytest.approx(expected, rel=1e-3, abs=0.01)
    assert sensor.azimuth == pytest.approx(90 - 0.2 * np.sin(np.radians(55.3)), abs=0.01)
    assert "IGRF at longitude -3.20°, latitude 55.31° on 2020-07-01" in notes
    with pytest.raises(InputError, match=r"IGRF, set magnetics\.date\. For"):
        read(columns, stations, **config)
    with pytest.raises(InputError, match="IGRF covers 1900"):
        read(columns, stations, magnetics={"date": 1850}, **config)
