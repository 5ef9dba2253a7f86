import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.physics.gradients import gradient_sensitivity, prism_gradient
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.grid import Grid

SOLID = Grid((-100.0, -60.0, -90.0), (50.0, 40.0, 30.0), (2, 3, 2))
STATIONS = np.random.default_rng(0).uniform([-200, -200, 1], 200, (12, 3))
SAME_AS_HARMONICA = {
    "g_ee": [("xx", "end", 1), ("yy", "ned", 1), ("ee", "ned", 1)],
    "g_nn": [("yy", "end", 1), ("xx", "ned", 1)],
    "g_zz": [("zz", "end", 1), ("zz", "enu", 1), ("dd", "enu", 1)],
    "g_en": [("xy", "end", 1), ("xy", "ned", 1), ("ne", "enu", 1)],
    "g_ez": [("xz", "end", 1), ("yz", "ned", 1), ("xz", "enu", -1), ("ez", "end", 1)],
    "g_nz": [("zy", "end", 1), ("xz", "ned", 1), ("nd", "enu", 1), ("nu", "end", -1)],
}


@pytest.mark.parametrize("field", SAME_AS_HARMONICA)
def test_each_component_matches_harmonica_in_all_axes(field):
    harmonica = pytest.importorskip("harmonica")
    expected = np.array(
        [
            harmonica.prism_gravity(STATIONS.T, prism, 1000, field, parallel=False)
            for prism in SOLID.bounds()
        ]
    )
    for component, axes, sign in SAME_AS_HARMONICA[field]:
        for found in (
            gradient_sensitivity(SOLID, STATIONS, component, axes=axes),
            prism_gradient(SOLID.bounds(), STATIONS, component, axes=axes),
        ):
            np.testing.assert_allclose(found, sign * expected, atol=1e-9)


@pytest.mark.parametrize("strike", [None, (-40.0, 90.0)])
@pytest.mark.parametrize(
    ("component", "azimuth", "step"),
    [("zz", 30, (0, -1)), ("xz", 90, (1, 0)), ("nd", 0, (1, 0)), ("ed", 270, (-1, 0))],
)
def test_under_a_profile_it_is_the_slope_of_gravity(component, azimuth, step, strike):
    bounds, stations, half = np.array([[10, 60, -50, -20]]), STATIONS[:, ::2], np.divide(step, 200)
    ahead, behind = (prism_gravity(bounds, stations + s, strike=strike) for s in (half, -half))
    found = prism_gradient(bounds, stations, component, azimuth=azimuth, strike=strike)
    np.testing.assert_allclose(found, 1e6 * (ahead - behind), atol=1e-5)


def test_the_curvature_is_half_the_difference_of_the_horizontal_gradients():
    north, east = (prism_gradient(SOLID.bounds(), STATIONS, name) for name in ("nn", "ee"))
    found = prism_gradient(SOLID.bounds(), STATIONS, "uv", axes="ned")
    np.testing.assert_allclose(found, (north - east) / 2, atol=1e-10)
    with pytest.raises(InputError, match="no component"):
        prism_gradient(SOLID.bounds(), STATIONS, "zq")
