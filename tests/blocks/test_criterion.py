import numpy as np
import pytest

from gravexp.blocks.corrections import Scaling, Schedule
from gravexp.blocks.criterion import Criterion, balanced_weights, solve_symmetric
from gravexp.blocks.layout import DEPTH, VALUE, apart

SIZES = np.array([0.01, 10.0])[:, None, None]


@pytest.mark.parametrize("exact", [False, True], ids=["right side", "matrix"])
def test_the_step_system_holds_the_derivatives_of_the_criterion(ground, exact):
    """Linearising the field is exact to second order where the residuals vanish."""
    site = ground()
    models = [site.model() for _ in range(3)]
    fits = [site.map(model if exact else None, noise=0).fit(model) for model in models]
    directions = np.array([apart(SIZES * site.rng.standard_normal(m.shape)) for m in models])
    criterion = Criterion(site.rng.uniform(1, 2, (2, 2)) * [1e4, 1e-2])

    def at(lengths):
        moves = np.einsum("md,mdklc->mklc", lengths.reshape(3, 2), directions)
        return criterion([fit.map.fit(fit.model - m) for fit, m in zip(fits, moves, strict=True)])

    matrix, right = criterion.step_system(fits, directions)
    steps = 1e-3 * np.eye(6)
    slopes = np.array([(at(s) - at(-s)) / 2e-3 for s in steps])
    np.testing.assert_allclose(right, -slopes / 2, rtol=1e-6)
    if exact:
        bends = [[at(s + t) - at(s - t) - at(t - s) + at(-s - t) for s in steps] for t in steps]
        np.testing.assert_allclose(matrix, np.array(bends) / 8e-6, atol=1e-5 * matrix.max())


def test_the_criterion_sums_residuals_and_gaps_along_the_chain(ground):
    site = ground()
    survey, model = site.map(), site.model()
    fits = [survey.fit(model + np.reshape(s, (2, 1, 1))) for s in ([0, 0], [0.1, 2], [0.1, 5])]
    squares = sum(len(fit.residual) * fit.misfit**2 for fit in fits)
    gaps = 16 * (3 * 0.1**2 + 5 * 2**2 + 11 * 3**2)
    assert Criterion(np.array([[3, 5], [7, 11]]))(fits) == pytest.approx(squares + gaps)


def test_automatic_weights_double_the_diagonal_of_the_end_models(ground):
    site = ground()
    fits = [site.map().fit(site.model()) for _ in range(3)]
    corrections = np.array([Scaling.of(fit, (1, 1)).corrections(fit.residual) for fit in fits])
    directions, weights = (
        np.array(list(map(apart, corrections))),
        balanced_weights(fits, corrections),
    )
    linked, free = (Criterion(w).step_system(fits, directions)[0] for w in (weights, 0 * weights))
    np.testing.assert_allclose((np.diag(linked) / np.diag(free))[[0, 1, 4, 5]], 2)


def test_corrections_follow_the_papers_formula(ground):
    site = ground()
    fit = site.map().fit(site.model())
    found = Scaling.of(fit, (2, 1)).corrections(fit.residual)
    for kind, lever in ((VALUE, 1), (DEPTH, fit.model[VALUE].ravel())):
        a = fit.sensitivities[kind]
        of_block, of_station = np.abs(a).sum(axis=1), np.abs(a).sum(axis=0)
        expected = lever * ((a / of_block[:, None] ** 2 / of_station) @ fit.residual)
        ratio = found[kind].ravel() / expected
        np.testing.assert_allclose(ratio, np.abs(ratio[0]))


def test_exponents_move_from_early_to_late():
    schedule = Schedule((0, 2), (3, 0), length=10)
    assert [schedule.at(n) for n in (0, 5, 10, 99)] == [(0, 2), (1.5, 1), (3, 0), (3, 0)]
    assert Schedule(length=0).at(0) == (2, 0)


def test_a_singular_system_is_solved_where_it_can_be():
    columns = np.array([[1, 1, 0, 0], [2, 2, 0, 1e-9], [0, 0, 0, 3e-9]])
    wanted = columns @ [1, 2, 3, 4e9]
    solution = solve_symmetric(columns.T @ columns, columns.T @ wanted)
    np.testing.assert_allclose(solution, [1.5, 1.5, 0, 4e9])
    assert not solve_symmetric(np.zeros((6, 6)), np.zeros(6)).any()
