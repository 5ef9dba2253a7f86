import numpy as np
import pytest

from gravexp.appraisal.intervals import body_geometry, excess_mass, interval
from gravexp.appraisal.maps import core, envelope, localization, misfit_levels, preference
from gravexp.appraisal.soundings import sound
from gravexp.appraisal.truth import agreement
from gravexp.bodies.ensemble import pack
from gravexp.physics.grid import Grid
from gravexp.physics.ground import below_ground, cell_depths

GRIDS = [
    Grid((10.0, -70.0), (20.0, 10.0), (9, 7)),
    Grid((0, 5.0, -50.0), (20, 30, 10.0), (4, 3, 5)),
]


@pytest.fixture(params=GRIDS, ids=["2d", "3d"])
def scene(request):
    grid, rng = request.param, np.random.default_rng(0)
    ground = -10.0 * rng.integers(0, 3, grid.size // grid.shape[-1])
    masks = (rng.random((60, grid.size)) < 0.15) & below_ground(grid, ground)
    weights = rng.random(60) * (rng.random(60) < 0.8)
    return grid, ground, masks, weights / weights.sum()


def picture(*rows):
    """A support drawn as seen in a section, top row first."""
    return np.array([[cell == "#" for cell in row] for row in rows])[::-1].T.ravel()


def test_localization_is_a_weighted_share_for_each_body(scene):
    grid, _, masks, weights = scene
    np.testing.assert_allclose(localization(pack(masks), weights, grid.size), weights @ masks)
    bodies = pack(np.stack([masks, ~masks], axis=1))
    expected = [weights @ masks, weights @ ~masks]
    np.testing.assert_allclose(localization(bodies, weights, grid.size), expected)


def test_the_guaranteed_pair_and_the_preference_of_nested_sets():
    bits = pack(np.array([[1, 1, 1, 0, 0], [1, 1, 0, 1, 0], [1, 0, 1, 1, 0]], dtype=bool))
    misfit = np.array([2.0, 3.0, 4.0])
    assert envelope(bits, 5).tolist() == [1, 1, 1, 1, 0]
    assert core(bits, 5).tolist() == [1, 0, 0, 0, 0]
    from_zero = np.array([[0, 1], [0, 2], [0, 3], [0, 4]])
    assert preference(bits, misfit, from_zero, 5).tolist() == [4, 3, 2, 0, 0]
    assert preference(bits, misfit, misfit_levels(misfit, 3), 5).tolist() == [3, 2, 1, 0, 0]


def test_detection_and_depth_to_top_match_brute_force(scene):
    grid, ground, masks, weights = scene
    soundings = sound(pack(masks), weights, grid, ground)
    columns = masks.reshape(len(masks), len(ground), -1)
    met = np.logical_or.accumulate(columns[..., ::-1], axis=2)[..., ::-1].reshape(masks.shape)
    np.testing.assert_allclose(soundings.detection(), weights @ met)
    roofs = (
        np.where(masks, cell_depths(grid, ground) - 5, np.inf).reshape(columns.shape).min(axis=2)
    )
    np.testing.assert_allclose(soundings.hit_probability(25), weights @ (roofs < 25))
    medians = [
        np.quantile(roof, 0.5, weights=weights * np.isfinite(roof), method="inverted_cdf")
        for roof in roofs.T
    ]
    np.testing.assert_allclose(soundings.top_depth(), medians)


def test_geometry_and_mass_match_brute_force(scene):
    grid, ground, masks, weights = scene
    found, depths = (
        body_geometry(sound(pack(masks), weights, grid, ground)),
        cell_depths(grid, ground),
    )
    found["mass"] = excess_mass(pack(masks), np.full(60, -0.3), depths / 50, grid.cell_measure)
    for row, mask in enumerate(masks):
        centre = grid.centres()[mask].mean(axis=0)[:-1]
        expected = dict(zip(["centre_x", "centre_y"], centre, strict=False)) | {
            "top_depth": depths[mask].min() - 5,
            "bottom_depth": depths[mask].max() + 5,
            "centre_depth": depths[mask].mean(),
            "size": mask.sum() * grid.cell_measure,
            "mass": -0.3 * depths[mask].sum() / 50 * grid.cell_measure,
        }
        assert {name: values[row] for name, values in found.items()} == pytest.approx(expected)


def test_an_interval_ignores_weightless_values_and_holds_its_probability():
    values, weights = np.arange(22.0), np.array([0, *[0.05] * 20, 0])
    assert interval(values, weights, 0.9) == (2, 10, 19)
    assert interval(values, weights, 0.99) == (1, 10, 20)


def test_agreement_counts_a_wrong_body_as_false_and_lost():
    found = agreement(np.array([1, 1, 2, 2, 0, 0]), np.array([1, 0, 2, 1, 0, 0]), 10.0)
    assert (found, found.iou) == ((20, 20, 10), 0.4)
