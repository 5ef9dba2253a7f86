"""Surveys that hold more than the body sought, as real ones do."""

import re
from dataclasses import replace

import numpy as np
import pytest

from gravexp.methods.bodies.ensemble import regridding as scouting
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.space.scene import build_scene
from gravexp.methods.bodies.trial import run
from gravexp.physics.gravity import prism_gravity

DENSE = {"density": 0.3}
QUICK = {"kind": "montage", "samples": 20, "starts": 8}
MAIN = [800.0, 1300, -400, -150]


def profile(*blocks):
    stations = np.column_stack([np.linspace(0, 4000, 61), np.zeros(61)])
    fields = [density * prism_gravity(np.array([box]), stations)[0] for box, density in blocks]
    return stations, sum(fields) + np.random.default_rng(0).normal(0, 0.01, 61)


def beside(density):
    return profile((MAIN, 0.3), ([2850.0, 3150, -300, -100], density))


def warned(result):
    return " ".join(note.text for note in result.notes if note.level == "warning")


@pytest.mark.parametrize("density", [0.3, -0.3])
def test_a_second_anomaly_is_placed_and_its_setting_offered(trial, density):
    text = warned(run(trial(beside(density), body=DENSE, solver=QUICK)))
    place = re.search(r"second anomaly near x = (\d+) m", text)
    assert float(place[1]) == pytest.approx(3000, abs=50)
    assert f"'bodies=[{{density:{density}}}]'" in text


@pytest.mark.parametrize("density", [0.3, -0.3])
def test_a_second_anomaly_does_not_shrink_the_body(trial, density):
    result = run(trial(beside(density), body=DENSE, solver=QUICK, grid={"cell": 50}))
    assert result.picks[0].metrics["size"] == pytest.approx(500 * 250, rel=0.15)
    assert result.metrics["gravity_misfit"] < 0.025
    assert np.allclose(result.arrays["observed"], beside(density)[1])


@pytest.mark.parametrize(
    "said",
    [{"background": "linear"}, {"priors": {"boreholes": [{"x": 3000, "hit": [[150, 200]]}]}}],
)
def test_a_second_anomaly_is_only_named_if_settings_might_mean_it(trial, said):
    scene = build_scene(trial(beside(0.3), body=DENSE, **said))
    assert scene.observations.interference is None
    assert any("second anomaly" in note.text for note in scene.notes)


def test_a_curved_regional_field_is_recognised_and_recovered(trial):
    stations, field = profile((MAIN, 0.3))
    regional = ((stations[:, 0] - 2500) / 2000) ** 2
    result = run(trial((stations, field + regional), body=DENSE, solver=QUICK, grid={"cell": 50}))
    assert result.tables["setup"][0]["background"] == "quadratic"
    assert result.arrays["background"] == pytest.approx(regional, abs=0.1)


def test_a_single_anomaly_is_not_split(trial):
    assert "second" not in warned(run(trial(profile((MAIN, 0.3)), body=DENSE, solver=QUICK)))


def test_the_errors_are_not_judged_by_a_body_that_fills_the_grid(trial):
    """A slab with a hollow in it could mimic the light block, and so fit to the noise."""
    grid = {"x": [-1000, 5000], "z": [-600, 0], "cell": 50}
    problem, errors = pose(build_scene(trial(beside(-0.3), body=DENSE, grid=grid)))
    assert errors.pilot.cells < problem.bodies[0].size[1] < problem.cells / 3
    assert errors.level > 0.05


def test_a_stated_noise_or_volume_leaves_the_size_as_given(trial):
    noisy = trial(beside(-0.3), body=DENSE, noise={"level": 0.2})
    assert pose(build_scene(noisy))[0].bodies[0].size[1] == np.inf
    large = trial(beside(-0.3), body=DENSE | {"volume": [0, 2.5e6]}, grid={"cell": 50})
    assert pose(build_scene(large))[0].bodies[0].size[1] == 1000


def test_a_grid_that_is_too_small_costs_only_a_short_run(trial, monkeypatch):
    scene = build_scene(trial(profile((MAIN, 0.3)), body=DENSE, solver={"budget": 1_500_000}))
    limits = np.array([[900.0, 1500], [-600, 0]])
    cramped = scene._laid_out(replace(scene.layout, limits=limits, detail=0.1))
    budgets, solve = [], scouting.solve

    def recording(problem, solver, *rest):
        budgets.append(solver.budget)
        return solve(problem, solver, *rest)

    monkeypatch.setattr(scouting, "solve", recording)
    solved = scouting.solve_scene(cramped, np.random.default_rng(0))
    assert solved.scene.space.grid.origin[0] < MAIN[0]
    assert max(budgets[:-1]) < 1_500_000


def test_an_arm_to_the_edge_is_told_from_a_body_that_is_cut_off(trial):
    def solved(**settings):
        scene = build_scene(trial(beside(-0.3), solver=QUICK, noise={"level": 0.25}, **settings))
        return scouting.solve_scene(scene, np.random.default_rng(0))

    grid = {"x": [500, 1600], "z": [-600, 0], "cell": 25}
    ban = {"x": [1400, 1600], "depth": [50, 600]}
    arm = DENSE | {"contains": [{"x": [1400, 1600], "depth": [0, 50]}], "forbidden": [ban]}
    assert solved(body=arm, grid=grid).sides_met_by_arms == [(0, 1)]
    cut_off = solved(body=DENSE, grid=grid | {"x": [500, 1100]})
    assert (0, 1) in set(cut_off.pressed_sides) - set(cut_off.sides_met_by_arms)
