import math

import numpy as np
import pytest

from gravexp.appraisal.decision import decide
from gravexp.appraisal.game import GAINS, Game
from gravexp.appraisal.probabilities import state_probabilities
from gravexp.bodies.ensemble import Ensemble, pack
from gravexp.bodies.fields import evaluate
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Body, Problem, Tolerance
from gravexp.errors import InputError
from gravexp.plugins.registry import CRITERIA


def random_game(seed, count=40, cells=700, **options):
    rng = np.random.default_rng(seed)
    masks = rng.random((count, cells)) < rng.choice([0, 0.1, 0.5, 1], cells)
    weights = rng.random(count) * (rng.random(count) < 0.8)
    probabilities = weights * rng.random(count)
    given = rng.random(count), weights / weights.sum(), probabilities / probabilities.sum()
    return masks, Game(pack(masks), *given, **options)


def brute_force(masks, game):
    shared = masks.astype(float) @ masks.T
    sizes = shared.diagonal()
    iou = shared / (sizes[:, None] + sizes - shared)
    gain = {"overlap": shared * game.cell_measure, "iou": iou, "coverage": shared / sizes}[
        game.gain
    ]
    regret, p, alpha = gain.diagonal() - gain, game.probabilities, game.alpha

    def under_risk(p, members):
        return {
            "expected_utility": gain @ p,
            "hodges_lehmann": alpha * gain[:, members].min(axis=1) + (1 - alpha) * gain @ p,
            "expected_regret": regret @ p,
            "most_probable": p,
        }

    def assured(row):
        return max(level for level in row if p[row >= level].sum() >= game.confidence)

    likeness = iou[((sizes[:, None] + sizes - 2 * shared) @ p).argmin()]
    narrow = likeness >= assured(likeness)
    groups = zip(game.group_alphas, np.split(game.misfit.argsort(), 2), strict=True)
    scores = {
        "laplace": gain @ game.weights,
        "wald": gain.min(axis=1),
        "savage": regret.max(axis=1),
        "hurwicz": alpha * gain.min(axis=1) + (1 - alpha) * gain.diagonal(),
        "least_misfit": game.misfit,
        "minimax": 1 - iou.min(axis=1),
        "wald_confidence": [assured(row) for row in gain],
        "grouped_hurwicz": sum(
            game.weights[rows].sum() * (a * gain[:, rows].min(axis=1) + (1 - a) * gain.diagonal())
            for a, rows in groups
        ),
    }
    narrowed = under_risk(p * narrow / p[narrow].sum(), narrow)
    scores |= under_risk(p, slice(None)) | {f"narrow_{name}": s for name, s in narrowed.items()}
    return scores, narrow


@pytest.mark.parametrize("gain", GAINS)
@pytest.mark.parametrize("seed", range(4))
def test_every_criterion_matches_brute_force(gain, seed):
    masks, game = random_game(seed, gain=gain, cell_measure=2.5, alpha=0.3, confidence=0.7)
    expected, narrow = brute_force(masks, game)
    decision = decide(game)
    assert set(expected) == set(CRITERIA.built_in())
    for name, scores in expected.items():
        np.testing.assert_allclose(decision.scores[name], scores, rtol=1e-11, err_msg=name)
        candidates = np.array(scores)[narrow if name.startswith("narrow") else slice(None)]
        best = candidates.max() if CRITERIA[name].traits["maximise"] else candidates.min()
        assert decision.claimed(name) == pytest.approx(best)


def test_a_hand_worked_example():
    rows = ["1111000", "0111100", "0001100", "0011111"]
    bits = pack(np.array([[cell == "1" for cell in row] for row in rows]))
    game = Game(bits, np.array([1.0, 3, 4, 2]), np.full(4, 0.25), confidence=0.75)
    decision = decide(game)
    assert decision.scores["laplace"].tolist() == [2.5, 3, 1.75, 3]
    assert decision.scores["wald"].tolist() == [1, 2, 1, 2]
    assert decision.scores["savage"].tolist() == [3, 2, 3, 2]
    assert decision.scores["hurwicz"].tolist() == [2.5, 3, 1.5, 3.5]
    assert decision.scores["wald_confidence"].tolist() == [2, 3, 2, 2]
    assert (decision.picks["minimax"], decision.claimed("minimax")) == (1, 0.5)
    assert decision.picks["laplace"] == 3  # it ties with 1, and fits better
    assert decision.cross_scores()["hurwicz", "least_misfit"] == 2.5
    assert decide(game.without(3)).scores["laplace"] == pytest.approx([8 / 3, 3, 5 / 3])


@pytest.mark.parametrize("seed", range(10))
def test_the_identities_between_criteria(seed):
    options = {"alpha": 1.0, "confidence": 1.0, "group_alphas": (1.0,)}
    decision = decide(random_game(seed, cells=30, gain="iou", **options)[1])
    picks = decision.picks
    for name in (
        "savage",
        "hurwicz",
        "hodges_lehmann",
        "minimax",
        "wald_confidence",
        "grouped_hurwicz",
    ):
        assert picks[name] == picks["wald"]
    assert picks["expected_regret"] == picks["expected_utility"]
    for (judge, _), value in decision.cross_scores().items():
        advantage = (decision.claimed(judge) - value) * (
            1 if CRITERIA[judge].traits["maximise"] else -1
        )
        assert advantage >= -1e-12 or judge.startswith("narrow")


def test_blocks_and_threads_change_nothing():
    masks, game = random_game(0, count=1100)
    alone, together = decide(game), decide(game, threads=2)
    np.testing.assert_array_equal(alone.scores["wald"], (masks.astype("f") @ masks.T).min(axis=1))
    np.testing.assert_equal(alone.scores, together.scores)


def test_a_cell_is_shared_only_within_one_body():
    swapped = pack(np.array([[[1, 0, 1], [0, 1, 0]], [[0, 1, 1], [1, 0, 0]]], dtype=bool))
    assert decide(Game(swapped, np.zeros(2), np.full(2, 0.5))).claimed("wald") == 1


def test_a_single_support_is_everyones_pick():
    decision = decide(Game(pack(np.ones((1, 5), bool)), np.zeros(1), np.ones(1)))
    assert set(decision.picks.values()) == {0}
    assert [decision.claimed(name) for name in ("grouped_hurwicz", "savage")] == [5, 0]


def test_an_unknown_criterion_is_named():
    with pytest.raises(InputError, match=r"'walt'.*wald"):
        decide(random_game(0)[1], ["walt"])


@pytest.mark.parametrize("weighted", [False, True])
def test_probabilities_apply_a_likelihood_once(weighted):
    fit = prepare_fit(np.eye(4), np.array([0.2, 0.4, 0.6, 0.9]))
    problem = Problem((4, 1), fit, (Body((1.0, 1.0)),), Tolerance(9.0), noise=0.5)
    masks = np.array([[0, 0, 1, 1], [0, 1, 1, 1], [1, 1, 1, 1], [0, 0, 0, 1]], dtype=bool)
    supports, weights = evaluate(problem, pack(masks[:, None])), np.array([0.5, 0.25, 0.25, 0])
    ensemble = Ensemble(supports, weights, supports[:1], likelihood_weighted=weighted)
    likelihoods = {
        "equal": 1,
        "likelihood": np.exp(-np.square(fit.observed - masks).sum(axis=1) / (2 * 0.5**2)),
        "zero_median": np.array([math.comb(4, positive) for positive in (2, 1, 0, 3)]),
    }
    for kind, likelihood in likelihoods.items():
        expected = weights if weighted else weights * likelihood / (weights * likelihood).sum()
        np.testing.assert_allclose(state_probabilities(kind, problem, ensemble), expected)
