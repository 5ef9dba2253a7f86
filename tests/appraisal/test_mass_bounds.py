import numpy as np
import pytest
from scipy import optimize

from gravexp.appraisal import mass_bounds as module
from gravexp.appraisal.mass_bounds import mass_bounds
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Tolerance
from gravexp.physics.background import background_shapes
from gravexp.physics.gravity import gravity_sensitivity
from gravexp.physics.grid import Grid
from gravexp.physics.shapes import in_box

GRID = Grid((0.0, -400.0), (50.0, 50.0), (16, 8))
STATIONS = np.column_stack([np.linspace(-200, 1000, 25), np.zeros(25)])
TRUTH = in_box(GRID.centres(), [(300, 500), (-250, -100)])


def survey(background="none"):
    matrix = gravity_sensitivity(GRID, STATIONS)
    observed = 0.3 * TRUTH @ matrix + np.random.default_rng(0).uniform(-0.01, 0.01, 25)
    return prepare_fit(matrix, observed, background_shapes(STATIONS, background))


def test_an_rms_tolerance_is_a_ball():
    fit = prepare_fit(np.eye(9), np.full(9, 0.5))
    assert mass_bounds(fit, Tolerance(0.1), (0, 1), 2.0) == pytest.approx((7.2, 10.8), rel=5e-3)
    one_cell = mass_bounds(fit, Tolerance(0.1), (0, 1), 2.0, np.arange(9) == 0)
    assert one_cell == pytest.approx((0.4, 1.6), rel=5e-3)


@pytest.mark.parametrize("norm", ["max", "l1"])
@pytest.mark.parametrize("background", ["none", "linear"])
def test_linear_norms_match_the_plain_programme(norm, background):
    fit, eye = survey(background), np.eye(25)
    limits = [(-0.05, 0.3)] * GRID.size + [(None, None)] * len(fit.basis)
    expected = []
    for sign in 1, -1:
        worth = np.pad(sign * TRUTH * 1.0, (0, len(fit.basis) + 50))
        plain = optimize.linprog(
            worth,
            A_ub=[[0] * len(limits) + [1 / 25] * 50],
            b_ub=[0.012],
            A_eq=np.hstack([fit.sensitivity[0].T, fit.basis.T, eye, -eye]),
            b_eq=fit.observed,
            bounds=limits + [(0, 0.012 if norm == "max" else None)] * 50,
        )
        expected.append(sign * plain.fun)
    found = mass_bounds(fit, Tolerance(0.012, norm=norm), (-0.05, 0.3), 1.0, TRUTH)
    assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("region", [None, TRUTH], ids=["grid", "region"])
@pytest.mark.parametrize(("norm", "upper"), [("rms", 0.008), ("max", 0.012), ("l1", 0.007)])
def test_the_route_for_large_grids_agrees_with_the_simplex(monkeypatch, norm, upper, region):
    arguments = survey("constant"), Tolerance(upper, norm=norm), (0, 0.3), 1.0, region
    exact = mass_bounds(*arguments)
    assert exact.least < 0.3 * TRUTH.sum() <= exact.greatest + 1e-9
    monkeypatch.setattr(module, "_MOST_ENTRIES", 0)
    assert mass_bounds(*arguments) == pytest.approx(exact, abs=0.03 * exact.greatest)


def test_a_free_background_widens_the_bounds():
    fixed, free = (
        mass_bounds(survey(kind), Tolerance(0.008), (0, 0.3), 1.0) for kind in ("none", "linear")
    )
    assert free.least <= fixed.least < fixed.greatest < free.greatest


@pytest.mark.parametrize("limit", [0, 10**6], ids=["descent", "simplex"])
def test_densities_that_cannot_fit_give_no_bounds(monkeypatch, limit):
    monkeypatch.setattr(module, "_MOST_ENTRIES", limit)
    assert mass_bounds(survey(), Tolerance(0.008), (-0.3, 0), 1.0) is None
