"""The shape sampler's parts, against finite differences, geometry and closed forms."""

import numpy as np
import pytest
from scipy import ndimage

from gravexp.bodies.ensemble import unpack
from gravexp.bodies.problem import Body
from gravexp.bodies.shapes.chain import Chain
from gravexp.bodies.shapes.cutting import cut_supports
from gravexp.bodies.shapes.prior import ellipsoid, form_of
from gravexp.bodies.shapes.stage import build_stage
from gravexp.bodies.shapes.surroundings import Channel, model_surroundings
from gravexp.physics.background import background_shapes
from gravexp.physics.gravity import gravity_sensitivity, prism_gravity
from gravexp.physics.grid import Grid
from gravexp.physics.shapes import count_neighbours, in_box

DOWN = np.array([0, 0, -5.0])


def grid_of(axes, cell=None):
    cell = cell or {2: 30.0, 3: 80.0}[axes]
    shape = (round(2400 / cell),) * (axes - 1) + (round(1440 / cell),)
    return Grid((0.0,) * (axes - 1) + (-1440.0,), (cell,) * axes, shape)


def chain_on(grid, bodies, parameters, apart=(), kinds=1):
    rng, axes = np.random.default_rng(0), grid.ndim
    stations = np.column_stack([rng.uniform(0, 2400, (40, axes - 1)), np.zeros(40)])
    field = 0.3 * prism_gravity(np.array([[900, 1500] * (axes - 1) + [-800, -300.0]]), stations)[0]
    trend = background_shapes(stations, "linear")
    surroundings = model_surroundings([Channel(stations, field, trend, field, np.full(40, 0.05))])
    rows = gravity_sensitivity(grid, stations)
    rows = surroundings.modes_of(np.array([np.roll(rows, kind, axis=1) for kind in range(kinds)]))
    chain = Chain(surroundings, parameters, np.eye(parameters.size), rng)
    chain.enter(build_stage(grid, bodies, np.ones(grid.size, bool), apart), rows)
    return chain


def random_shape(axes, rng, x=1200.0, spread=0.5, roof=0.0):
    form = form_of(axes)
    centre, radii = np.r_[x, [1200] * (axes - 2), -600], np.r_[[380] * (axes - 1), 280.0]
    parameters = ellipsoid(form, centre, radii, DOWN, roof)
    parameters[axes + 1 :] += spread * rng.normal(size=len(parameters) - axes - 1)
    return parameters


def with_priors(grid):
    centres, across = grid.centres(), [[1100, 1300]] * (grid.ndim - 1)
    return Body(
        (0.2, 0.4),
        profile=1 + centres[:, -1] / 3000,
        allowed=centres[:, 0] < 1450,
        required=in_box(centres, np.array([*across, [-1100, -800]])),
        meets=(centres[:, -1] > -150,),
        size=(0, 150),
        mass=(0, 30),
        extent=((0, 5),) * grid.ndim,
    )


@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize("case", ["plain", "roofed", "priors", "two bodies", "magnet"])
def test_the_gradient_is_that_of_the_energy(axes, case):
    grid, rng = grid_of(axes), np.random.default_rng(3)
    bodies, places = {
        "priors": ([with_priors(grid)], [1200]),
        "two bodies": ([Body((0.3, 0.3)), Body((-0.3, -0.1))], [900, 1500]),
        "magnet": ([Body((0.2, 0.4), kinds=3)], [1200]),
    }.get(case, ([Body((0.2, 0.4))], [1200]))
    roof = 1.2 if case == "roofed" else -1.0
    parameters = np.array([random_shape(axes, rng, x, roof=roof) for x in places])
    apart = [(0, 1)] * (len(bodies) - 1)
    chain = chain_on(grid, bodies, parameters, apart, bodies[0].kinds)
    scales = np.tile(np.r_[[50] * axes, 0.2, np.ones(parameters.shape[1] - axes - 1)], len(bodies))
    steps, start = np.diag(1e-3 * scales), parameters.ravel()
    ahead, behind = chain.probe(start + steps)[0], chain.probe(start - steps)[0]
    # The energy has slight kinks where a cell passes from the roof to the flank.
    gradient = chain.probe(start[None])[1][0] * scales
    np.testing.assert_allclose(
        (ahead - behind) / 2e-3, gradient, atol=0.02 * np.abs(gradient).max()
    )


@pytest.mark.parametrize("axes", [2, 3])
def test_bumps_bends_and_a_roof_leave_the_volume_as_the_parameter_gives_it(axes):
    grid, rng = grid_of(axes, {2: 20.0, 3: 48.0}[axes]), np.random.default_rng(0)
    chain = chain_on(grid, [Body((0.3, 0.3))], random_shape(axes, rng)[None])
    for roof in (-1, 0, 1, 2):
        parameters = random_shape(axes, rng, roof=roof)
        chain.probe(parameters[None])
        volume = chain.canvas.frames["size"][0] * grid.cell_measure
        assert volume == pytest.approx(np.exp(parameters[axes]), rel=0.1)


@pytest.mark.parametrize("axes", [2, 3])
def test_a_cut_ellipsoid_is_the_cells_inside_it(axes):
    grid = grid_of(axes)
    centre, radii = np.array([1210, 1170, -650.0])[-axes:], np.array([600, 500, 300.0])[-axes:]
    inside = np.square((grid.centres() - centre) / radii).sum(axis=1) < 1
    bodies, parameters = [Body((0.3, 0.3))], ellipsoid(form_of(axes), centre, radii, DOWN, roof=-2)
    stage = build_stage(grid, bodies, np.ones(grid.size, bool))
    sizes = np.full((2, 1), inside.sum() * grid.cell_measure)
    bits, _ = cut_supports(stage, bodies, 2, np.tile(parameters, (2, 1, 1)), sizes, np.ones((2, 1)))
    assert (unpack(bits[0, 0], grid.size) != inside).sum() <= 0.02 * inside.sum()


@pytest.mark.parametrize(("axes", "least"), [(2, 1), (2, 2), (3, 2), (3, 3)])
def test_wild_shapes_are_cut_into_whole_bodies_that_keep_apart(axes, least):
    grid, rng = grid_of(axes), np.random.default_rng(1)
    hole = in_box(grid.centres(), np.array([*[[790, 870]] * (axes - 1), [-900, -200]]))
    hole &= grid.centres()[:, 0] == grid.centres()[hole, 0].min()
    bodies = [Body((0.3, 0.3), required=hole), Body((0.3, 0.3))]
    stage = build_stage(grid, bodies, np.ones(grid.size, bool), [(0, 1)])
    shapes = np.array([[random_shape(axes, rng, x, 1.3) for x in (800, 1700)] for _ in range(30)])
    sizes = np.exp(shapes[..., axes])
    bits, kept = cut_supports(stage, bodies, least, shapes, sizes, np.ones((30, 2)))
    assert kept.mean() > 0.6
    corners = np.ones((3,) * axes)
    for first, second in unpack(bits[kept], grid.size).reshape(-1, 2, *grid.shape):
        assert first.ravel()[hole].all()
        assert not (ndimage.binary_dilation(first, corners) & second).any()
        for body in (first, second):
            assert ndimage.label(body)[1] == ndimage.label(~np.pad(body, 1), corners)[1] == 1
            assert count_neighbours(body.ravel(), grid.shape)[body.ravel()].min() >= least
    counts = np.bitwise_count(bits[kept]).sum(axis=2)
    assert np.median(np.abs(counts * grid.cell_measure / sizes[kept] - 1)) < 0.02
