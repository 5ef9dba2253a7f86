import itertools

import numpy as np
import pytest
from scipy import integrate

from gravexp.errors import InputError
from gravexp.physics.gravity import GRAVITY_CONSTANT, gravity_sensitivity, prism_gravity
from gravexp.physics.grid import Grid

SECTION = Grid((-100.0, -90.0), (50.0, 30.0), (4, 3))
SOLID = Grid((-100.0, -60.0, -90.0), (50.0, 40.0, 30.0), (4, 3, 3))


def nudged(point):
    return point + 1e-6 * np.array(list(itertools.product([0, -1, 1], repeat=len(point))))


def test_a_wide_layer_attracts_like_a_bouguer_slab():
    layer = Grid((-1e9, -300.0), (2e9, 200.0), (1, 1))
    heights = np.array([[0.0, 50.0], [0, -100], [0, -150], [0, -200], [0, -400]])
    slab = 2 * np.pi * 6.6743e-11 * 1000 * 200 * 1e5
    expected = slab * np.array([1, 1, 0.5, 0, -1])
    np.testing.assert_allclose(gravity_sensitivity(layer, heights)[0], expected, atol=1e-5)


@pytest.mark.parametrize("station", [(30, 10), (0, 0), (25, 0), (50, -30), (10, -20), (-70, -45)])
def test_a_section_matches_quadrature_wherever_the_station_is(station):
    x, z = station

    def row(level):
        return -2 * (np.arctan((50 - x) / (level - z)) - np.arctan((0 - x) / (level - z)))

    expected = GRAVITY_CONSTANT * integrate.quad(row, -30, 0, points=[np.clip(z, -30, 0)])[0]
    found = prism_gravity(np.array([[0, 50, -30, 0]]), np.array([station]))
    assert found[0, 0] == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("shift", [(0, 0, 0), (512_345.678, 6_123_456.789, 1234.5)])
def test_prisms_match_harmonica(shift):
    harmonica = pytest.importorskip("harmonica")
    grid = Grid(tuple(np.add(SOLID.origin, shift)), SOLID.spacing, SOLID.shape)
    scattered = np.random.default_rng(0).uniform(-200, 200, (30, 3))
    stations = np.vstack([scattered, nudged(np.array([0.0, 20, 0]))]) + shift
    expected = [
        harmonica.prism_gravity(stations.T, prism, 1000.0, "g_z", parallel=False)
        for prism in grid.bounds()
    ]
    for found in gravity_sensitivity(grid, stations), prism_gravity(grid.bounds(), stations):
        assert np.abs(found - expected).max() < 1e-9 * np.abs(expected).max()


@pytest.mark.parametrize(
    ("grid", "point"),
    [
        (SECTION, (0, 0)),
        (SECTION, (0, -30)),
        (SOLID, (0, 20, 0)),
        (SOLID, (0, 20, -30)),
        (SOLID, (7, 20, 0)),
        (SOLID, (0, 20, -7)),
    ],
)
def test_the_field_is_continuous_at_corners_and_edges(grid, point):
    matrix = gravity_sensitivity(grid, nudged(np.array(point, dtype=float)))
    assert np.abs(matrix - matrix[:, :1]).max() < 2e-6 * np.abs(matrix).max()


def test_a_long_strike_tends_to_two_dimensions_and_halves_add_up():
    stations = np.array([[-30.0, 0], [0, 0], [120, 15], [10, -40]])
    endless = gravity_sensitivity(SECTION, stations)
    half = gravity_sensitivity(SECTION, stations, strike=(0, 1e6))
    np.testing.assert_allclose(2 * half, endless, atol=1e-8)


@pytest.mark.parametrize("grid", [SECTION, SOLID])
def test_stations_on_the_lattice_of_the_cells_give_the_same_matrix(grid):
    places = itertools.product(*[step * np.arange(-4, 5) for step in grid.spacing[:-1]])
    stations = np.random.default_rng(1).permutation([(*place, 2.0) for place in places])
    expected = prism_gravity(grid.bounds(), stations)
    np.testing.assert_allclose(gravity_sensitivity(grid, stations), expected, atol=1e-12)


def test_threads_and_single_precision_change_nothing_but_rounding():
    grid = Grid((0.0, 0.0, -200.0), (10.0, 10.0, 10.0), (20, 20, 20))
    stations = np.random.default_rng(2).uniform(0, 200, (37, 3))
    single = gravity_sensitivity(grid, stations, dtype=np.float32, threads=2)
    assert single.flags.c_contiguous
    np.testing.assert_array_equal(single, gravity_sensitivity(grid, stations).astype(np.float32))


@pytest.mark.parametrize(
    ("stations", "strike"), [([[0, 0, 0]], None), ([[0, np.nan]], None), ([[0, 0]], (5, -5))]
)
def test_bad_geometry_is_refused(stations, strike):
    with pytest.raises(InputError):
        gravity_sensitivity(SECTION, np.array(stations), strike=strike)
