import numpy as np
import pytest

from gravexp.methods.shared.forward import Forward, Sensor
from gravexp.methods.shared.material import UNIT_MAGNETS, Material, vector_along
from gravexp.physics.grid import Grid

GRID = Grid((-100.0, -60.0, -90.0), (50.0, 40.0, 30.0), (2, 3, 2))
STATIONS = np.random.default_rng(0).uniform([-200, -200, 1], 200, (9, 3))
FIELD = (62.0, -23.0, 51_000.0)
ORE = Material(0.4, 0.02, vector_along(3.0, (-35.0, 140.0)))


def test_remanence_adds_to_the_induced_part_as_in_harmonica():
    harmonica = pytest.importorskip("harmonica")
    along = np.array(harmonica.magnetic_angles_to_vec(1, *FIELD[:2]))
    vector = 0.02 * 51_000e-9 / (4e-7 * np.pi) * along + harmonica.magnetic_angles_to_vec(
        3, -35, 140
    )
    prism = GRID.bounds()[:1]
    expected = along @ harmonica.prism_magnetic(
        STATIONS.T, prism[0], tuple(vector), "b", parallel=False
    )
    found = Forward((Sensor(STATIONS, field=FIELD),)).of_prisms(prism, ORE)[0]
    np.testing.assert_allclose(found, expected, rtol=1e-7)


def test_a_vector_keeps_its_bearing_when_the_grid_is_turned():
    east, north = (
        Forward((Sensor(s, field=FIELD, azimuth=azimuth),))
        for s, azimuth in [(STATIONS, 90), (STATIONS[:, [1, 0, 2]] * [1, -1, 1], 0)]
    )
    found = north.of_prisms(np.array([[5, 80, -60, -10, -50, -20]]), ORE)
    np.testing.assert_allclose(found, east.of_prisms(np.array([[10, 60, 5, 80, -50, -20]]), ORE))


def test_any_number_of_sensors_and_materials_share_one_scale():
    kinds = [{}, {"gradient": "zz"}, {"gradient": "xz", "axes": "ned"}, {"field": FIELD}]
    plain = Forward(tuple(Sensor(STATIONS, **kind) for kind in kinds))
    forward = plain.balanced(plain.for_each_datum([0.02, 4.0, 2.0, 10.0]))
    np.testing.assert_allclose([s.weight for s in forward.sensors], [1, 0.005, 0.01, 0.002])
    assert [sensor.unit for sensor in forward.sensors] == ["mGal", "E", "E", "nT"]
    assert len(forward.kept_clear) == 27

    whole, induced, *magnets = forward.sensitivity(GRID, [ORE, Material(0.4, 0.02), *UNIT_MAGNETS])
    expected = plain.of_prisms(GRID.bounds(), ORE) * forward.weights
    np.testing.assert_allclose(whole, expected, atol=1e-7)
    parts = induced + np.tensordot(ORE.magnetisation, magnets, 1)
    np.testing.assert_allclose(parts, expected, atol=1e-6)
    kept = np.arange(0, 36, 4)
    np.testing.assert_allclose(
        forward.subset(kept).of_prisms(GRID.bounds(), ORE), expected[:, kept]
    )
