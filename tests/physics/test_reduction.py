import boule
import numpy as np
import pytest

from gravexp.physics.bouguer import estimate_density, normal_gravity, slab_effect
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.relief import Relief, relief_effect


def hills(x, y):
    return 300 * np.exp(-((x - 400) ** 2 + y**2) / 900**2) * (1 + 0.3 * np.sin(x / 150 + y / 210))


def nodes(step, reach=3000):
    x, y = np.meshgrid(*[np.arange(-reach, reach + 1, step)] * 2)
    return np.column_stack([x.ravel(), y.ravel(), hills(x, y).ravel()])


def prisms(points, step, base=0.0):
    x, y, z = points.T
    walls = [x - step / 2, x + step / 2, y - step / 2, y + step / 2, np.full(len(z), base), z]
    return np.column_stack(walls)


def test_normal_gravity_is_boules_and_goes_on_below_the_ellipsoid():
    latitude, height = np.array([-70.0, 0, 31.5]), np.array([2500.0, 0, 430])
    expected = boule.GRS80.normal_gravity((None, latitude, height))
    np.testing.assert_array_equal(normal_gravity(latitude, height, "GRS80"), expected)
    at_sea, dead_sea = normal_gravity(31.5, [0, -430])
    assert dead_sea - at_sea == pytest.approx(0.3086 * 430, abs=0.05)


def test_the_slab_is_harmonicas():
    harmonica = pytest.importorskip("harmonica")
    land, seabed = np.array([0.0, 120, 2400]), np.array([-35.0, -4000])
    np.testing.assert_allclose(2.67 * slab_effect(land, land), harmonica.bouguer_correction(land))
    found = 2.67 * slab_effect(0, seabed) + 1.04 * (slab_effect(0, 0) - slab_effect(0, seabed))
    np.testing.assert_allclose(found, harmonica.bouguer_correction(seabed))


def test_the_relief_attracts_as_harmonicas_prisms_do():
    harmonica = pytest.importorskip("harmonica")
    points = nodes(50.0)
    stations = points[np.hypot(*points.T[:2]) < 1500][::97] + np.array([0, 0, 1])
    boxes = prisms(points, 50.0)
    expected = harmonica.prism_gravity(
        stations.T, boxes, np.full(len(boxes), 2670), "g_z", parallel=False
    )
    found = 2.67 * relief_effect(Relief.through(points), stations, beyond=0)
    assert np.abs(found - expected).max() < 0.01 < 20 < expected.max()


def test_stations_between_the_nodes_see_the_smooth_ground():
    rng, fine = np.random.default_rng(0), nodes(20.0, 2400)
    stations = fine[rng.choice(np.flatnonzero(np.hypot(*fine.T[:2]) < 1000), 4)]
    expected = prism_gravity(prisms(fine, 20.0), stations).sum(axis=0)
    scattered = nodes(60.0, 2400) + np.pad(rng.uniform(-9, 9, (81**2, 2)), [(0, 0), (0, 1)])
    scattered[:, 2] = hills(*scattered.T[:2])
    for relief in map(Relief.through, (nodes(60.0, 2400), scattered)):
        lift = stations[:, 2] - relief.at(stations[:, :2])
        np.testing.assert_allclose(relief_effect(relief, stations, 0, lift), expected, atol=0.06)


@pytest.mark.parametrize("level", [800.0, -400.0])
def test_a_plain_is_a_slab_whatever_is_assumed_of_the_far_distance(level):
    plain = Relief(np.full(2, -5e6), np.full(2, 1e5), np.full((100, 100), level))
    stations = np.array([[0, 0, level], [0, 0, level + 90], [0, 0, level - 50]])
    for beyond in (level, level + 300, 0):
        found = relief_effect(plain, stations, beyond)
        np.testing.assert_allclose(found, slab_effect(stations[:, 2], level), atol=0.005)


def test_the_density_is_found_though_an_ore_body_lies_under_the_hill():
    rng = np.random.default_rng(1)
    places = rng.uniform(-1500, 1500, (200, 2))
    stations = np.column_stack([places, hills(*places.T)])
    effect = slab_effect(stations[:, 2], stations[:, 2])
    ore = prism_gravity(np.array([[0, 800, -400, 400, -900, -300]]), stations)[0]
    anomaly = 2.3 * effect + ore + 1e-3 * places[:, 0] + rng.normal(0, 0.02, 200)
    assert np.polyfit(effect, anomaly, 1)[0] > 2.55
    density, error = estimate_density(stations, anomaly, effect)
    assert density == pytest.approx(2.3, abs=0.06)
    assert 0 < error < 0.05
    assert estimate_density(stations, anomaly, np.full(200, 4.0)).error == np.inf
