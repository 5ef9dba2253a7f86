"""Cells in a uniform host, under surveys that hold more than the body or its first grid."""

from dataclasses import replace

import numpy as np
import pytest

from gravexp.methods.bodies import trial as steps
from gravexp.methods.bodies.ensemble import regridding
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.trial import build_scene, run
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


def test_a_curved_regional_field_is_recognised_and_recovered(trial):
    stations, field = profile((MAIN, 0.3))
    regional = ((stations[:, 0] - 2500) / 2000) ** 2
    result = run(trial((stations, field + regional), body=DENSE, solver=QUICK, grid={"cell": 50}))
    assert result.tables["setup"][0]["background"] == "quadratic"
    assert result.arrays["background"] == pytest.approx(regional, abs=0.1)


def test_the_errors_are_not_judged_by_a_body_that_fills_the_grid(trial):
    """A slab with a hollow in it could mimic the light block, and so fit to the noise."""
    grid = {"x": [-1000, 5000], "z": [-600, 0], "cell": 50}
    problem, errors = pose(build_scene(trial(beside(-0.3), body=DENSE, grid=grid, host="uniform")))
    assert problem.bodies[0].size[1] == np.inf
    assert errors.level > 0.05


def test_a_grid_that_is_too_small_costs_only_a_short_run(trial, monkeypatch):
    config = {"body": DENSE, "host": "uniform", "solver": {"budget": 50_000_000}}
    scene = build_scene(trial(profile((MAIN, 0.3)), **config))
    limits = np.array([[900.0, 1500], [-600, 0]])
    cramped = scene._laid_out(replace(scene.layout, limits=limits))
    budgets, solve = [], regridding.solve

    def recording(problem, solver, *rest):
        budgets.append(solver.budget)
        return solve(problem, solver.model_copy(update={"budget": 500_000}), *rest)

    for module in (regridding, steps):
        monkeypatch.setattr(module, "solve", recording)
    solved = steps.solve_scene(cramped, np.random.default_rng(0))
    assert solved.scene.space.grid.origin[0] < MAIN[0]
    assert max(budgets[:-1]) < 10_000_000
