from dataclasses import replace

import numpy as np
import pytest

from gravexp.bodies import coarse, sampler
from gravexp.bodies.coarse import Blocks, block_side
from gravexp.bodies.ensemble import pack, unpack
from gravexp.bodies.fields import evaluate
from gravexp.bodies.sampler import SamplerOptions, sample
from tests.bodies.problems import Scene, as_set, localization

SHAPE, BODY = (41, 23), np.s_[13:28, 7:18]
QUICK = SamplerOptions(samples=400, limits=False)


@pytest.fixture
def rounded(monkeypatch):
    """Bodies of 100 cells count as large. The list holds what each rounding off gave."""
    monkeypatch.setitem(coarse._BLOCKS_PER_BODY, 2, 40)
    results = []

    def round_off(*arguments):
        results.append(coarse.round_off(*arguments))
        return results[-1]

    monkeypatch.setattr(sampler, "round_off", round_off)
    return results


@pytest.mark.parametrize(("shape", "side"), [((7, 5), 2), ((8, 4), 3), ((5, 4, 3), 2)])
def test_a_support_of_blocks_is_one_of_cells_with_the_same_fit(shape, side):
    problem = Scene(shape, [np.s_[1:3]], background=2).problem()
    blocks = Blocks(problem, side)
    held = np.random.default_rng(0).random((6, *blocks.shape)) < 0.4
    bits = pack(held.reshape(6, 1, -1))
    cells = np.kron(held, np.ones((1, *[side] * len(shape)), bool))[:, *map(slice, shape)]
    fine = blocks.in_cells(bits)
    np.testing.assert_array_equal(unpack(fine, problem.cells).reshape(cells.shape), cells)
    ours, theirs = evaluate(blocks.problem(), bits), evaluate(problem, fine)
    np.testing.assert_allclose(ours.misfit, theirs.misfit)
    np.testing.assert_allclose(ours.background, theirs.background)


def test_blocks_grow_with_the_body_unless_the_data_see_single_cells():
    assert [block_side(cells, 3) for cells in (60, 900, 3_600, 30_000)] == [1, 1, 2, 4]
    assert [block_side(30_000, 3, stiffness) for stiffness in (0.01, 0.1, 1.0)] == [3, 2, 1]


def test_chains_on_blocks_find_what_chains_on_cells_find(rounded, monkeypatch):
    scene = Scene(SHAPE, [BODY], noise=0.03, count=30)
    problem = scene.problem(1.5)
    on_blocks = sample(problem, np.random.default_rng(0), QUICK)
    assert on_blocks.convergence.converged
    assert as_set(on_blocks.supports.bits[:10, 0]) <= as_set(rounded[0][0][:, 0])
    assert scene.admits(problem, on_blocks.supports.labels()).all()
    monkeypatch.setitem(coarse._BLOCKS_PER_BODY, 2, 1_000)
    on_cells = sample(problem, np.random.default_rng(0), QUICK)
    ours, theirs = localization(on_blocks), localization(on_cells)
    assert np.abs(ours - theirs)[theirs > 0.05].mean() < 0.08
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.02)


def test_priors_on_single_cells_hold(rounded):
    allowed, required = np.ones(SHAPE, bool), np.zeros(SHAPE, bool)
    allowed[20, 17:], required[20, 9:17] = False, True  # a hole that enters in mid-block
    priors = {"allowed": allowed.ravel(), "required": required.ravel(), "size": (161, 170)}
    scene = Scene(SHAPE, [np.s_[12:29, 7:17]], noise=0.03, count=30)
    problem = scene.problem(1.5, priors=[priors])
    ensemble = sample(problem, np.random.default_rng(0), QUICK)
    assert len(rounded[0][0]) > 200
    assert scene.admits(problem, ensemble.supports.labels()).all()


@pytest.mark.parametrize(
    ("given", "is_on_blocks"),
    [
        ({}, True),
        ({"compactness": 1.0}, False),
        ({"likelihood": "flat"}, False),
        ({"budget": 50_000}, False),
    ],
)
def test_blocks_need_the_default_target_and_keep_to_the_budget(rounded, given, is_on_blocks):
    problem = Scene(SHAPE, [BODY], noise=0.03, count=30).problem(1.5)
    options = replace(QUICK, **{"budget": 400_000} | given)
    ensemble = sample(problem, np.random.default_rng(0), options)
    assert len(ensemble)
    assert bool(rounded) == is_on_blocks
    assert ensemble.convergence.steps < 1.1 * options.budget
