import itertools

import numpy as np
import pytest

from gravexp.physics.grid import Grid
from gravexp.physics.magnetics import DOWNWARD, magnetic_sensitivity, prism_magnetics

SECTION = Grid((-100.0, -90.0), (50.0, 30.0), (4, 3))
SOLID = Grid((-100.0, -60.0, -90.0), (50.0, 40.0, 30.0), (4, 3, 3))
FIELD = (62.0, -23.0, 51_000.0)
PROFILE = np.array([[-130.0, 5], [0, 3], [20, 0], [170, -30], [10, -40]])


@pytest.mark.parametrize("component", [None, DOWNWARD, (0.0, 0.0)])
@pytest.mark.parametrize("shift", [(0, 0, 0), (512_345.0, 6_123_456.0, 1234.5)])
def test_prisms_match_harmonica(component, shift):
    harmonica = pytest.importorskip("harmonica")
    grid = Grid(tuple(np.add(SOLID.origin, shift)), SOLID.spacing, SOLID.shape)
    scattered = np.random.default_rng(0).uniform([-200, -200, 1], 200, (20, 3))
    face_and_lines_of_edges = [(10, 5, 0), (0, 20, 15), (150, 20, 0), (0, 20, -120)]
    stations = np.vstack([scattered, face_and_lines_of_edges]) + shift
    amperes = FIELD[2] * 1e-9 / 1.25663706212e-6
    magnetisation = harmonica.magnetic_angles_to_vec(amperes, *FIELD[:2])
    direction = np.array(harmonica.magnetic_angles_to_vec(1, *(component or FIELD[:2])))
    expected = [
        direction @ harmonica.prism_magnetic(stations.T, prism, magnetisation, "b", parallel=False)
        for prism in grid.bounds()
    ]
    for found in (
        magnetic_sensitivity(grid, stations, FIELD, component=component),
        prism_magnetics(grid.bounds(), stations, FIELD, component=component),
    ):
        assert np.abs(found - expected).max() < 1e-9 * np.abs(expected).max()


def test_a_small_cube_is_a_dipole():
    cube = np.array([[-0.5, 0.5, -0.5, 0.5, -100.5, -99.5]])
    found = prism_magnetics(cube, np.zeros((1, 3)), (90, 0, 50_000))
    assert found[0, 0] == pytest.approx(2 * 50_000 / (4 * np.pi * 100**3), rel=1e-5)


@pytest.mark.parametrize("azimuth", [90, 0, 215])
def test_a_long_strike_tends_to_two_dimensions(azimuth):
    endless = magnetic_sensitivity(SECTION, PROFILE, FIELD, azimuth=azimuth)
    long = magnetic_sensitivity(SECTION, PROFILE, FIELD, azimuth=azimuth, strike=(-1e6, 1e6))
    np.testing.assert_allclose(long, endless, atol=1e-3)


def test_a_profile_heading_north_has_its_y_to_the_west():
    found = prism_magnetics(
        np.array([[10, 60, -50, -20]]), PROFILE, FIELD, azimuth=0, strike=(5, 80)
    )
    on_the_map = np.insert(PROFILE, 0, 0, axis=1)
    expected = prism_magnetics(np.array([[-80, -5, 10, 60, -50, -20]]), on_the_map, FIELD)
    np.testing.assert_allclose(found, expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("grid", "point", "read_at"),
    [
        (SECTION, (0, 0), (0, 1e-3)),
        (SOLID, (0, 20, 0), (0, 20, 1e-3)),
        (SOLID, (0, 20, -7), (1e-3, 20, -7)),
        (SOLID, (0, 20, -30), (1e-3, 20, -30 + 1e-3)),
    ],
)
def test_a_station_at_or_beside_a_singular_point_is_read_a_millimetre_off(grid, point, read_at):
    around = point + 1e-6 * np.array(list(itertools.product([0, 1], repeat=grid.ndim)))
    found = magnetic_sensitivity(grid, around, FIELD)
    expected = magnetic_sensitivity(grid, np.array([read_at]), FIELD)
    assert np.abs(found - expected).max() < 1e-3 * np.abs(expected).max()


@pytest.mark.parametrize("grid", [SECTION, SOLID])
def test_the_singularities_of_inner_edges_cancel(grid):
    nodes = itertools.product(*[grid.edges(axis)[1:-1] for axis in range(grid.ndim - 1)])
    stations = np.array([(*node, 0.0) for node in nodes])
    whole = np.column_stack([grid.origin, grid.bounds()[-1, 1::2]]).reshape(1, -1)
    found = magnetic_sensitivity(grid, stations, FIELD).sum(axis=0)
    np.testing.assert_allclose(found, prism_magnetics(whole, stations, FIELD)[0], rtol=1e-4)
