from functools import partial

import numpy as np
import pytest

from gravexp.blocks.prisms import bottomless_gravity, bottomless_magnetic
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.magnetics import DOWNWARD, prism_magnetics

FIELD = (35.0, -25.0, 48_000.0)
WALLS = np.array([[-100.0, 200.0, -50.0, 150.0]])
# Over the middle, an edge and a corner; in line with walls; level with the top, and below it.
STATIONS = np.array(
    [
        [50, 50, 0],
        [200, 50, -39],
        [-100, -50, 5],
        [200, 400, 0],
        [200, 400, -90],
        [500, 150, -40],
        [-700, -300, -40],
        [260, 20, -200],
        [-3000, 2000, 10],
    ],
    float,
)
KINDS = {
    "gravity": (bottomless_gravity, prism_gravity),
    **{
        name: tuple(
            partial(f, field=FIELD, **given) for f in (bottomless_magnetic, prism_magnetics)
        )
        for name, given in {
            "total": {},
            "vertical": {"component": DOWNWARD},
            "turned": {"azimuth": 20.0},
        }.items()
    },
}
GEOMETRIES = {
    "map": (WALLS, STATIONS),
    "profile": (WALLS[:, :2], STATIONS[[0, 1, 2, 5, 7, 8], ::2]),
}
each_kind = pytest.mark.parametrize("kind", KINDS)
each_geometry = pytest.mark.parametrize("geometry", GEOMETRIES)


@each_kind
@each_geometry
def test_two_bottomless_prisms_differ_by_an_ordinary_one(kind, geometry):
    (bottomless, ordinary), (walls, stations) = KINDS[kind], GEOMETRIES[geometry]
    upper, lower = (bottomless(walls, np.array([top]), stations)[0] for top in (-40.0, -600.0))
    expected = ordinary(np.c_[walls, -600.0, -40.0], stations)
    np.testing.assert_allclose(upper - lower, expected, atol=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize(
    ("kind", "geometry"), [("gravity", "map"), ("total", "map"), ("total", "profile")]
)
def test_a_bottomless_prism_is_the_limit_of_a_tall_one(kind, geometry):
    (bottomless, ordinary), (walls, stations) = KINDS[kind], GEOMETRIES[geometry]
    expected = ordinary(np.c_[walls, -1e7, -40.0], stations)
    found = bottomless(walls, np.array([-40.0]), stations)[0]
    np.testing.assert_allclose(found, expected, atol=1e-4 * np.abs(expected).max())


@each_kind
@each_geometry
def test_depth_derivatives_match_finite_differences(kind, geometry):
    (walls, stations), step = GEOMETRIES[geometry], 1e-4
    tops = -40.0 - np.array([0, step, -step])
    fields = KINDS[kind][0](np.repeat(walls, 3, axis=0), tops, stations)
    expected = (fields[0, 1] - fields[0, 2]) / (2 * step)
    np.testing.assert_allclose(fields[1, 0], expected, atol=1e-6 * np.abs(expected).max())
