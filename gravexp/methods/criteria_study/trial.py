"""The study of decision criteria by Balk, Dolgal, Balk and Khristenko.

`body.truth` is the parent body. Each trial's truth is another support of the same size that is
admissible for the parent's anomaly. As in the paper, the truth then joins the supports found.

A trial stores what one of `bodies` does. Its picks and their scores are the paper's. But their
iou, reliable, false and lost are those of the pick made without the truth, since nobody has the
truth to choose. `claimed_overlap` is the paper's pick's mean overlap with the supports, and
`is_truth` says whether it is the truth itself. The table `truth` holds a digest of the truth.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from gravexp.appraisal.decision import decide
from gravexp.appraisal.truth import agreement
from gravexp.bodies.ensemble import Supports
from gravexp.bodies.montage import MontageOptions, montage
from gravexp.errors import InputError
from gravexp.experiment.method import Method, Trial, pairing_key
from gravexp.methods.bodies import trial as bodies
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.findings.appraise import build_game
from gravexp.methods.bodies.findings.result import build_result
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.settings.reproductions import ReproductionSettings
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.synthetic import draw_truth, true_field
from gravexp.methods.shared.settings.noise import ToleranceSettings
from gravexp.store.records import Pick, TrialResult

_PARENT_TOLERANCE = 0.03
"""As a share of the parent's peak. It is fixed, so that runs with any noise share truths."""
_PARENT_SEARCH = MontageOptions(supports=300)
_TRIALS_PER_POOL = 100
"""So many trials draw from one search without replacement, and so have distinct truths."""


def run(trial: Trial[BodiesSettings]) -> TrialResult:
    parent = bodies.base_scene(trial.settings, trial.files)
    pool, place = divmod(trial.number, _TRIALS_PER_POOL)
    siblings = _siblings(parent, pool)
    truth = siblings.labels(place % len(siblings))
    scene = parent.observing(truth, trial.rng("noise"))
    solution = _with_truth(bodies.solve_scene(scene, trial.rng("search"), trial.threads))
    result = build_result(solution, trial.threads)
    result = replace(result, tables=result.tables | {"truth": [{"digest": pairing_key(truth)}]})
    if not result.picks:
        return result
    picks = _measured(result.picks, solution)
    return replace(result, picks=picks, metrics=result.metrics | {"iou": picks[0].metrics["iou"]})


@lru_cache(maxsize=2)
def _siblings(parent: Scene, pool: int) -> Supports:
    """Supports as large as the parent body that fit its exact field, in random order."""
    rng = Trial(parent.settings, pool).rng("truth")
    body = draw_truth(parent.settings, parent.space, parent.priors, rng)
    field = true_field(parent.observations, parent.settings, parent.space, body)
    rms = _PARENT_TOLERANCE * np.abs(field).max()
    exact = replace(parent.observations, values=field, errors=np.full(len(field), rms))
    tolerance = ToleranceSettings(rms=rms)
    settings = parent.settings.model_copy(update={"tolerance": tolerance})
    problem, _ = pose(replace(parent, observations=exact, background="none", settings=settings))
    size = int(np.count_nonzero(body))
    problem = replace(problem, bodies=(replace(problem.bodies[0], size=(size, size)),))
    siblings = montage(problem, rng, _PARENT_SEARCH).supports
    if not siblings:
        raise InputError(
            "body.truth: no support of this parent body's size fits its field and keeps the "
            "priors. Loosen the priors, or use a smaller grid.cell."
        )
    return siblings[rng.permutation(len(siblings))]


def _with_truth(solution: Solution) -> Solution:
    """Give an admissible truth the mean weight, unless the search has already drawn it."""
    ensemble, truth = solution.ensemble, solution.truth
    assert truth is not None
    others = (ensemble.supports.bits != truth.bits).any(axis=(1, 2))
    is_admissible = solution.problem.tolerance.admits(truth.misfit)[0]
    if not (ensemble and is_admissible) or ensemble.weights[~others].any():
        return solution
    count = len(solution.drawn)
    weights = np.append(ensemble.weights[others] * count, 1) / (count + 1)
    joined = replace(ensemble, supports=ensemble.supports[others] + truth, weights=weights)
    return replace(solution, ensemble=joined)


def _measured(picks: list[Pick], solution: Solution) -> list[Pick]:
    """Add what each pick claims, and what the criterion achieves when the truth is left out."""
    assert solution.truth is not None
    game, truth = build_game(solution), solution.truth.labels(0)
    is_truth = (game.bits == solution.truth.bits).all(axis=(1, 2))
    blind = {}
    if is_truth.any() and len(game) > 1:
        others = solution.ensemble.supports[solution.drawn[~is_truth]]
        decision = decide(game.without(int(is_truth.argmax())), [pick.criterion for pick in picks])
        for name, row in decision.picks.items():
            actual = agreement(others.labels(row), truth, game.cell_measure)
            blind[name] = {"iou": actual.iou, **actual._asdict()}

    def claims(pick: Pick) -> dict[str, float]:
        row = int(solution.drawn.searchsorted(pick.candidate))
        overlap = game.weights @ game.gains_of(row, "overlap") * game.cell_measure
        return {"claimed_overlap": float(overlap), "is_truth": float(is_truth[row])}

    return [
        replace(pick, metrics=pick.metrics | claims(pick) | blind.get(pick.criterion, {}))
        for pick in picks
    ]


METHOD = Method[BodiesSettings](ReproductionSettings, run, bodies.check)
