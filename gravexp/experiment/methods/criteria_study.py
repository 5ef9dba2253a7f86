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
from gravexp.experiment.bodies.appraise import build_game
from gravexp.experiment.bodies.problem import pose
from gravexp.experiment.bodies.result import build_result
from gravexp.experiment.bodies.scene import Scene, base_scene
from gravexp.experiment.bodies.solution import Solution, solve_scene
from gravexp.experiment.bodies.synthetic import draw_truth, true_field
from gravexp.experiment.method import Method, Trial, pairing_key
from gravexp.experiment.methods import bodies
from gravexp.experiment.settings.noise import ToleranceSettings
from gravexp.experiment.settings.reproductions import ReproductionSettings
from gravexp.store.records import Pick, TrialResult

_PARENT_TOLERANCE = 0.03
"""As a share of the parent's peak. It is fixed, so that runs with any noise share truths."""
_PARENT_SEARCH = MontageOptions(supports=1000)
_TRIALS_PER_POOL = 500
"""So many trials draw from one search without replacement, and so have distinct truths."""


def run(trial: Trial[ReproductionSettings]) -> TrialResult:
    parent = base_scene(trial.settings, trial.files)
    pool, place = divmod(trial.number, _TRIALS_PER_POOL)
    siblings = _siblings(parent, pool)
    truth = siblings.labels(place % len(siblings))
    scene = parent.observing(truth, trial.rng("noise"))
    solution, row = _with_truth(solve_scene(scene, trial.rng("search"), trial.threads))
    result = build_result(solution, trial.threads)
    result = replace(result, tables=result.tables | {"truth": [{"digest": pairing_key(truth)}]})
    if not result.picks:
        return result
    picks = _measured(result.picks, solution, row)
    return replace(result, picks=picks, metrics=result.metrics | {"iou": picks[0].metrics["iou"]})


@lru_cache(maxsize=2)
def _siblings(parent: Scene, pool: int) -> Supports:
    """Supports as large as the parent body that fit its exact field, in random order."""
    rng = Trial(parent.settings, pool).rng("truth")
    body = draw_truth(parent.settings, parent.space, parent.priors, rng)
    field = true_field(parent.observations, parent.settings, parent.space, body)
    exact = replace(parent.observations, values=field)
    tolerance = ToleranceSettings(rms=_PARENT_TOLERANCE * np.abs(field).max())
    settings = parent.settings.model_copy(update={"tolerance": tolerance})
    problem, _ = pose(replace(parent, observations=exact, background="none", settings=settings))
    size = np.count_nonzero(body)
    problem = replace(problem, bodies=(replace(problem.bodies[0], size=(size, size)),))
    siblings = montage(problem, rng, _PARENT_SEARCH).supports
    if not siblings:
        raise InputError(
            "body.truth: no support of this parent body's size fits its field and keeps the "
            "priors. Loosen the priors, or use a smaller grid.cell."
        )
    return siblings[rng.permutation(len(siblings))]


def _with_truth(solution: Solution) -> tuple[Solution, int | None]:
    """Add an admissible truth to what was found, at the mean weight, and give its row."""
    ensemble, truth = solution.ensemble, solution.truth
    assert truth is not None
    same = np.flatnonzero((ensemble.supports.bits == truth.bits).all(axis=(1, 2)))
    if len(same):
        return solution, int(same[0])
    if not (ensemble and solution.problem.tolerance.admits(truth.misfit)[0]):
        return solution, None
    count = len(ensemble)
    weights = np.append(ensemble.weights * count, 1) / (count + 1)
    joined = replace(ensemble, supports=ensemble.supports + truth, weights=weights)
    return replace(solution, ensemble=joined), count


def _measured(picks: list[Pick], solution: Solution, truth_row: int | None) -> list[Pick]:
    """Add what each pick claims, and what the criterion achieves when the truth is left out."""
    game, labels = build_game(solution), solution.ensemble.supports.labels
    blind = {}
    if truth_row is not None and len(game) > 1:
        rows = decide(game.without(truth_row), [pick.criterion for pick in picks]).picks
        for name, row in rows.items():
            actual = agreement(
                labels(row + (row >= truth_row)), labels(truth_row), game.cell_measure
            )
            blind[name] = {"iou": actual.iou, **actual._asdict()}

    def claims(row: int) -> dict[str, float]:
        overlap = game.weights @ game.gains_of(row, "overlap") * game.cell_measure
        return {"claimed_overlap": float(overlap), "is_truth": float(row == truth_row)}

    return [
        replace(pick, metrics=pick.metrics | claims(pick.candidate) | blind.get(pick.criterion, {}))
        for pick in picks
    ]


METHOD = Method(ReproductionSettings, run, bodies.check)
