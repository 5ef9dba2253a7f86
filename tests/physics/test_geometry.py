import numpy as np
import pytest
from matplotlib.path import Path

from gravexp.errors import InputError
from gravexp.physics.families import FAMILIES, random_body
from gravexp.physics.grid import Grid
from gravexp.physics.ground import below_ground, column_centres, elevation_at, ground_elevation
from gravexp.physics.shapes import in_box, in_ellipsoid, in_polygon
from tests.bodies.problems import is_well_shaped

SECTION = Grid((0.0, -800.0), (50.0, 50.0), (34, 16))
SOLID = Grid((0.0, 0.0, -1000.0), (50.0, 50.0, 50.0), (40, 40, 20))


def test_polygons_match_matplotlib_in_either_winding():
    rng = np.random.default_rng(0)
    points, outline = rng.random((500, 2)), [(0, 0), (1, 0.1), (0.4, 0.5), (0.9, 1), (0.1, 0.8)]
    expected = Path(outline).contains_points(points)
    for vertices in outline, outline[::-1], outline + outline[:1]:
        np.testing.assert_array_equal(in_polygon(points, vertices), expected)


def test_polygons_that_share_a_side_split_its_points():
    points = np.array([[0.25, 0.25], [0.5, 0.5]])
    above, below = [(0, 0), (1, 1), (0, 1)], [(0, 0), (1, 1), (1, 0)]
    assert (in_polygon(points, above) ^ in_polygon(points, below)).all()


def test_boxes_and_ellipsoids_have_their_volumes():
    box = in_box(SOLID.centres(), [(100, 400), (0, 200), (-300, -200)])
    ellipsoid = in_ellipsoid(SOLID.centres(), (1000, 1000, -500), (800, 500, 400))
    assert box.sum() * SOLID.cell_measure == 300 * 200 * 100
    volume = 4 / 3 * np.pi * 800 * 500 * 400
    assert ellipsoid.sum() * SOLID.cell_measure == pytest.approx(volume, rel=0.02)


def test_the_ground_follows_a_plane_at_utm_coordinates():
    grid = Grid((5e5, 6e6, -50.0), (10.0, 10.0, 10.0), (5, 4, 10))
    places = np.random.default_rng(0).uniform(-100, 150, (200, 2))
    points = np.column_stack([places + grid.origin[:2], places @ [0.5, -0.2]])
    expected = (column_centres(grid) - grid.origin[:2]) @ [0.5, -0.2]
    np.testing.assert_allclose(ground_elevation(grid, points), expected, atol=1e-8)


def test_the_ground_is_level_beyond_the_points_and_air_is_excluded():
    grid = Grid((0.0, 0.0), (10.0, 10.0), (4, 3))
    ground = ground_elevation(grid, np.array([[30.0, 30], [10, 10]]))
    assert ground.tolist() == [10, 15, 25, 30]
    assert below_ground(grid, ground).reshape(4, 3).sum(axis=1).tolist() == [1, 1, 2, 3]


def test_points_on_one_line_of_a_map_give_the_nearest_height():
    points = np.array([[0.0, 0, 1], [10, 10, 2], [20, 20, 3]])
    assert elevation_at(np.array([[12.0, 7]]), points).tolist() == [2]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("grid", "sizes", "draws"), [(SECTION, (24, 85), 30), (SOLID, (260, 950), 3)]
)
def test_random_bodies_are_varied_buried_and_keep_the_shape_rules(family, grid, sizes, draws):
    rng = np.random.default_rng(0)
    bodies = [random_body(family, grid, rng).reshape(grid.shape) for _ in range(draws)]
    assert len({body.tobytes() for body in bodies}) == draws
    for body in bodies:
        assert is_well_shaped(body, 2)
        assert sizes[0] <= body.sum() <= sizes[1]
        assert body.sum() == body[(slice(1, -1),) * grid.ndim].sum()


@pytest.mark.parametrize("family", FAMILIES)
def test_a_finer_grid_gives_the_same_body(family):
    fine = Grid(SECTION.origin, (25.0, 25.0), (68, 32))
    coarse, detailed = (
        random_body(family, grid, np.random.default_rng(3)).reshape(grid.shape)
        for grid in (SECTION, fine)
    )
    coarse = coarse.repeat(2, axis=0).repeat(2, axis=1)
    assert (coarse & detailed).sum() / (coarse | detailed).sum() > 0.7


def test_a_body_keeps_to_the_allowed_cells_or_says_that_it_cannot():
    rng, deep = np.random.default_rng(0), SECTION.centres()[:, 1] < -200
    assert deep[random_body("lens", SECTION, rng, deep)].all()
    with pytest.raises(InputError, match=r"grid\.cell"):
        random_body("dike", Grid((0.0, 0.0), (1.0, 1.0), (4, 2)), rng)
