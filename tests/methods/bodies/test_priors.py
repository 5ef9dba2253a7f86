"""Every support keeps every prior, measured here in metres from the stored cells alone."""

import numpy as np
import pytest

from gravexp.bodies.ensemble import unpack
from gravexp.errors import InputError
from gravexp.methods.bodies.trial import build_scene, check, run
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.grid import Grid


def bodies_of(result, body=0):
    """For each support, the rows x0, x1, z0, z1 of one body's cells."""
    grid = Grid.from_array(result.arrays["grid"])
    assert result.metrics["supports"] >= 3
    return [grid.bounds()[cells] for cells in unpack(result.supports.bits[:, body], grid.size)]


def holds(cells, x, z):
    return ((cells[:, 0] <= x) & (x < cells[:, 1]) & (cells[:, 2] < z) & (z <= cells[:, 3])).any()


KEEPS = {
    "top": ([200, 250], lambda c: c[:, 3].max() == -200),
    "bottom": ([450, 600], lambda c: c[:, 2].min() in (-500, -600)),
    "width": ([300, 400], lambda c: 300 <= np.ptp(c[:, :2]) <= 400),
    "height": ([0, 200], lambda c: np.ptp(c[:, 2:]) <= 200),
    "volume": ([85_000, 100_000], lambda c: len(c) in (9, 10)),
    "mass": ([26_000, 28_000], lambda c: len(c) == 9),
    "allowed": ([{"x": [800, 1200]}], lambda c: c[:, 0].min() >= 800 and c[:, 1].max() <= 1200),
    "forbidden": ([{"depth": [400, 900]}], lambda c: c[:, 2].min() >= -400),
    "contains": ([{"x": [1100, 1200], "z": [-500, -400]}], lambda c: holds(c, 1150, -450)),
}


@pytest.mark.parametrize("key", KEEPS)
def test_every_support_keeps_a_prior_that_a_free_search_breaks(trial, section, key):
    value, keeps = KEEPS[key]
    section["tolerance"] = {"rms": 0.12}
    assert not all(keeps(cells) for cells in bodies_of(run(trial(**section))))
    section["body"][key] = value
    assert all(keeps(cells) for cells in bodies_of(run(trial(**section))))


@pytest.mark.parametrize("solver", [{"kind": "montage"}, {"samples": 100, "budget": 200_000}])
def test_every_support_honours_the_boreholes(trial, section, solver):
    holes = [
        {"x": 950, "miss": [[0, 190]], "hit": [[190, 330]]},
        {"x": 1250, "miss": [[0, 800]]},
    ]
    section |= {"solver": solver, "tolerance": {"rms": 0.1}, "priors": {"boreholes": holes}}
    result = run(trial(**section))
    for cells in bodies_of(result):
        assert [holds(cells, 950, -z) for z in (50, 150, 250, 320)] == [False, False, True, True]
        assert not (cells[:, 0] == 1200).any()
    assert result.tables["drilling"][0]["x"] != 950
    logged = [(row["top"], row["bottom"], row["hit"]) for row in result.tables["boreholes"]]
    assert logged == [(0, -190, False), (-190, -330, True), (0, -800, False)]


def test_a_hit_thinner_than_a_cell_keeps_that_cell(trial, section):
    hole = {"x": 950, "miss": [[0, 240], [250, 400]], "hit": [[240, 250]]}
    scene = build_scene(trial(**section, priors={"boreholes": [hole]}))
    assert scene.space.grid.centres()[scene.priors.bodies[0].required].tolist() == [[950, -250]]


def test_an_automatic_grid_has_a_wall_at_the_drilled_contact(trial, block_profile):
    hole = {"x": 1000, "miss": [[0, 207]], "hit": [[207, 300]]}
    scene = build_scene(trial(block_profile, body={"density": 0.3}, priors={"boreholes": [hole]}))
    assert np.abs(scene.space.grid.edges(1) + 207).min() < 1e-6


def test_a_body_reaches_the_ground_in_its_outcrop_and_nowhere_else(trial, section):
    section["body"] |= {"truth": {"x": [800, 1100], "depth": [0, 400]}}
    section["body"] |= {"outcrop": [{"x": [800, 1100]}]}
    for cells in bodies_of(run(trial(**section, tolerance={"rms": 0.12}))):
        assert cells[cells[:, 3] == 0, 0].tolist() == [800, 900, 1000]


def test_bodies_apart_never_touch(trial, section):
    first = {"name": "west", "density": 0.3, "truth": {"x": [600, 900], "depth": [100, 400]}}
    second = {"density": 0.3, "truth": {"x": [1000, 1300], "depth": [100, 400]}}
    section |= {"body": first, "bodies": [second], "tolerance": {"rms": 0.1}}
    result = run(trial(**section, priors={"apart": [["west", 2]]}))
    for one, other in zip(bodies_of(result, 0), bodies_of(result, 1), strict=True):
        assert np.abs(one[:, None] - other).max(axis=2).min() > 100


@pytest.mark.parametrize(
    "region",
    [
        {"x": [2100, 2500], "depth": [100, 300]},
        {"polygon": [[2100, -100], [2100, -300], [2500, -300], [2500, -100]]},
    ],
)
def test_a_known_body_outside_the_grid_is_removed(trial, block_profile, region):
    stations, values = block_profile
    known = -0.5 * prism_gravity(np.array([[2100.0, 2500, -300, -100]]), stations)[0]
    priors = {"known": [region | {"density": -0.5}]}
    scene = build_scene(trial((stations, values + known), body={"density": 0.3}, priors=priors))
    np.testing.assert_allclose(scene.observations.values, values, atol=1e-9)


def test_a_known_sphere_has_the_field_of_a_point_mass(trial):
    stations = np.column_stack([np.indices((6, 6)).reshape(2, -1).T * 200.0, np.zeros(36)])
    offsets = stations - [500, 500, -400]
    mass = 4 / 3 * np.pi * 200**3 * 0.5
    field = 6.6743e-3 * mass * 400 / np.linalg.norm(offsets, axis=1) ** 3
    sphere = {"centre": [500, 500, -400], "radii": [200] * 3, "density": 0.5}
    config = {"body": {"density": 0.3}, "priors": {"known": [sphere]}, "background": "none"}
    grid = {"x": [0, 1000], "y": [0, 1000], "z": [-1000, 0], "cell": 100}
    scene = build_scene(trial((stations, 2 * field), grid=grid, **config))
    np.testing.assert_allclose(scene.observations.known_field, field, rtol=0.01)


HOLE = {"x": 950, "hit": [[200, 400]]}


@pytest.mark.parametrize(
    ("body", "priors", "named"),
    [
        ({"top": [300, 500]}, {"boreholes": [HOLE]}, "priors.boreholes.0 .* body.top"),
        ({"top": [500, 600], "bottom": [0, 400]}, {}, "body.top and body.bottom"),
        ({"top": [900, 1000], "bottom": [0, 2000]}, {}, "body.top"),
        ({"bottom": [2000, 3000]}, {}, "body.bottom is ruled out by the grid's limits"),
        ({"volume": [0, 5e4], "mass": [3e4, 4e4]}, {}, "body.mass, .* body.volume"),
        ({"volume": [0, 2e4]}, {}, "min_neighbours=2, .* body.volume"),
        ({"volume": [2e5, 3e5], "width": [0, 300], "height": [0, 300]}, {}, "body.width and"),
        ({"width": [0, 300]}, {"boreholes": [HOLE, HOLE | {"x": 1450}]}, "along x .* body.width"),
        ({"top": [0, 100], "bottom": [600, 800], "height": [0, 300]}, {}, "body.height"),
        ({"outcrop": [{"x": [0, 200]}], "top": [100, 200]}, {}, "body.outcrop .* body.top"),
        (
            {"contains": [{"x": [0, 200], "depth": [0, 200]}]},
            {"boreholes": [HOLE], "forbidden": [{"x": [500, 600]}]},
            "no one body can join .* past priors.forbidden",
        ),
        ({}, {"boreholes": [HOLE, {"x": 960, "miss": [[0, 500]]}]}, "boreholes.0 .*boreholes.1"),
    ],
)
def test_contradictions_are_named_before_the_search(trial, section, body, priors, named):
    section["body"] |= body
    with pytest.raises(InputError, match=f"contradict.*{named}"):
        check(trial(**section, priors=priors))


@pytest.mark.parametrize(("x", "fault"), [(950, "same cell"), (1050, "priors.apart")])
def test_contradictions_between_bodies_are_named(trial, section, x, fault):
    section["bodies"] = [{"density": -0.2, "truth": {"x": [0, 300], "depth": [0, 200]}}]
    holes = [HOLE | {"body": 1}, HOLE | {"x": x, "body": 2}]
    with pytest.raises(InputError, match=fault):
        check(trial(**section, priors={"boreholes": holes, "apart": True}))


def test_an_outcrop_one_cell_wide_is_no_spur(trial, section):
    section["body"] |= {"outcrop": [{"x": [900, 1000]}]}
    section["body"]["truth"] = {"x": [900, 1100], "depth": [0, 400]}
    core = run(trial(**section)).arrays["core"].reshape(20, 8)
    assert core[9, -1]


def test_a_needed_cell_that_must_be_a_spur_is_named(trial, section):
    holes = [{"x": 950, "hit": [[0, 100]]}, *({"x": x, "miss": [[0, 100]]} for x in (850, 1050))]
    with pytest.raises(InputError, match=r"boreholes\.0 needs a cell too hemmed in"):
        run(trial(priors={"boreholes": holes}, **section))
