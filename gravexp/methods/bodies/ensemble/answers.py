"""From the models that a solver returns to an ensemble, whether they fit or not."""

from dataclasses import replace
from typing import Any

import numpy as np

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.bodies.collect import distinct, in_order, normalised
from gravexp.bodies.contrasts import at_known_contrasts, merge
from gravexp.bodies.ensemble import Ensemble, pack
from gravexp.bodies.fields import evaluate
from gravexp.bodies.problem import Problem
from gravexp.errors import InputError
from gravexp.methods.bodies.ensemble.task import Task
from gravexp.store.records import Note, TrialResult


def to_ensemble(answer: Any, task: Task) -> Ensemble:
    """A model given several times weighs so much more. One with no cells is left out."""
    problem = task.problem
    models, weights = _models_and_weights(answer, task)
    labels = _labels(models, task)
    planes = labels[:, None] == np.arange(1, len(problem.bodies) + 1)[:, None]
    whole = planes.any(axis=2).all(axis=1)
    bits = in_order(problem, pack(planes[whole]))
    if not whole.any():
        return Ensemble(evaluate(problem, bits), np.zeros(0), closest=evaluate(problem, bits))
    first, group = distinct(bits)
    shares = normalised(np.bincount(group, weights[whole]).astype(float))
    fits = [evaluate(each, bits[first]) for each in at_known_contrasts(problem)]
    best_fits = merge([Ensemble(each, shares, closest=each.best()) for each in fits])
    return replace(best_fits, compactness=0.0)


def cut_body(model: Floats, contrast: float, allowed: Mask, rule: str = "mass") -> Mask:
    """The open cells of greatest contrast, by one of two rules; the one greatest at least.

    `mass` takes as many as hold the model's excess mass at the body's contrast, and `half` those
    with over half of that contrast. Cells of equal value stay together, and those of the other
    sign count for nothing.

    >>> cut_body(np.array([0.0, 0.1, 0.2, 0.25, -0.3]), 0.3, np.ones(5, bool)).tolist()
    [False, False, True, True, False]
    """
    shares = np.where(allowed, model / contrast, 0).clip(0)
    count = round(shares.sum()) if rule == "mass" else np.count_nonzero(shares > 0.5)
    least = np.sort(shares)[-np.clip(count, 1, len(shares))]
    return (shares >= least) & (shares > 0)


def admissibility(problem: Problem, ensemble: Ensemble) -> TrialResult:
    """The metric `admissible`, the weight within the tolerance, and a warning if that is short."""
    misfit, tolerance = ensemble.supports.misfit, problem.tolerance
    outside = ~tolerance.admits(misfit)
    if not outside.any():
        return TrialResult({"admissible": float(len(ensemble) > 0)})
    which = f"{outside.sum()} of {len(ensemble)} models are" if len(misfit) > 1 else "The model is"
    text = (
        f"{which} outside the tolerance of {tolerance.upper:.3g}, with a misfit of "
        f"{'up to ' * bool(outside.sum() > 1)}{misfit[outside].max():.3g}: not admissible, "
        "but scored all the same."
    )
    share = float(ensemble.weights[~outside].sum())
    return TrialResult({"admissible": share}, notes=[Note(text, "warning")])


def _models_and_weights(answer: Any, task: Task) -> tuple[np.ndarray, Floats]:
    cells, shape = task.problem.cells, task.problem.shape
    is_weighted = isinstance(answer, tuple) and len(answer) == 2 and np.ndim(answer[0]) > 1
    try:
        models = np.asarray(answer[0] if is_weighted else answer)
    except ValueError:
        raise _refusal(task, "rows of different lengths") from None
    if models.dtype.kind not in "biuf":
        raise _refusal(task, f"{answer!r:.40}")
    if models.size and models.shape[-1:] != (cells,) and models.shape[-len(shape) :] != shape:
        raise _refusal(task, f"an array of shape {models.shape}")
    if not np.isfinite(models).all():
        raise _refusal(task, "values that are NaN or infinite")
    models = models.reshape(-1, cells)
    weights = np.asarray(answer[1], float) if is_weighted else np.ones(len(models))
    if weights.shape != (len(models),) or not (np.isfinite(weights) & (weights >= 0)).all():
        raise _refusal(task, "weights that are not one number, of 0 or more, for each model")
    return models, weights


def _labels(models: np.ndarray, task: Task) -> Bytes:
    """Rows of nothing but 0 and 1 are supports, whatever their type."""
    bodies = len(task.problem.bodies)
    are_labels = np.isin(models, range(bodies + 1)).all()
    if bodies > 1 and not (are_labels and models.dtype.kind in "iu"):
        raise InputError(
            f"solver={task.settings.kind}: with {bodies} bodies, return integers: 0 for the host "
            "rock and k for body k."
        )
    if not are_labels:
        rule = task.settings.cut
        models = np.array([cut_body(each, task.contrast, task.allowed, rule) for each in models])
    return models.astype(np.uint8)


def _refusal(task: Task, returned: str) -> InputError:
    cells = task.problem.cells
    return InputError(
        f"solver={task.settings.kind} returned {returned}. Return boolean supports (n × {cells}), "
        f"or one contrast for each of the {cells} cells."
    )
