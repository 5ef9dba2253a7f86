"""Gravity and magnetics on the same blocks, each field's model borrowing from the other's."""

from gravexp.arrays import Floats
from gravexp.blocks.joint import Joint, solve_jointly
from gravexp.blocks.layout import DEPTH, VALUE
from gravexp.blocks.maps import Fit
from gravexp.blocks.mixing import SHARED
from gravexp.experiment.method import Method, Trial
from gravexp.methods.blocks.record import (
    block_result,
    block_rows,
    fit_metrics,
    model_errors,
    prefixed,
    rms_residual,
)
from gravexp.methods.blocks.settings.joint_gravmag import JointGravmagSettings
from gravexp.methods.blocks.site import Site, descent_options, prepare_site
from gravexp.store.records import Note, TrialResult
from gravexp.threads import map_in_threads

_UNKNOWNS = {
    "density": (0, VALUE),
    "susceptibility": (1, VALUE),
    "gravity_depth": (0, DEPTH),
    "magnetic_depth": (1, DEPTH),
}
_AGREEMENT_IS_NOT_ACCURACY = (
    "Agreement between the two fields' models is not accuracy: each has borrowed from the other."
)


def run(trial: Trial[JointGravmagSettings]) -> TrialResult:
    settings = trial.settings
    site, starts = _prepare(trial)
    options, shared = descent_options(settings.descent), SHARED[settings.mixing.shared]
    solved = map_in_threads(
        lambda kinds: solve_jointly(starts, options, settings.mixing.criterion, kinds),
        [shared, ()] if shared and settings.baseline else [shared],
        trial.threads,
    )
    solution, baseline = solved[0], solved[1] if len(solved) > 1 else None

    result = block_result(site, starts, solution, baseline)
    truth = result.arrays.get("truth")
    result.arrays["weights"] = solution.weights
    result.metrics.update(_metrics(solution, truth))
    result.metrics.update(prefixed("start", _errors(result.arrays["starts"], truth)))
    if baseline is not None:
        measures = fit_metrics(site, baseline) | _metrics(baseline, truth)
        result.metrics.update(prefixed("single", measures))
    found = _by_unknown("{}", solution.models) | (
        {} if truth is None else _by_unknown("true_{}", truth)
    )
    result.tables["blocks"] = block_rows(site.layout, found)
    if shared:
        result.notes.append(Note(_AGREEMENT_IS_NOT_ACCURACY))
    return result


def _prepare(trial: Trial[JointGravmagSettings]) -> tuple[Site, tuple[Fit, Fit]]:
    site, start = (
        prepare_site(trial.settings, trial.files, trial.rng, models=2),
        trial.settings.start,
    )
    gravity, magnetic = site.channels
    return site, (
        gravity.start(0.0, start.depth, start.density),
        magnetic.start(0.0, start.depth, start.susceptibility),
    )


def _metrics(solution: Joint, truth: Floats | None) -> dict[str, float]:
    """`depth_gap` is the RMS difference between the depths that the two fields see."""
    gravity, magnetic = solution.fits
    return {
        "gravity_misfit": rms_residual(gravity),
        "magnetic_misfit": rms_residual(magnetic),
        "depth_gap": float(model_errors(gravity.model, magnetic.model)[DEPTH]),
    } | _errors(solution.models, truth)


def _errors(models: Floats, truth: Floats | None) -> dict[str, float]:
    if truth is None:
        return {}
    errors = _by_unknown("{}_error", model_errors(models, truth))
    return {name: float(error) for name, error in errors.items()}


def _by_unknown(name: str, pairs: Floats) -> dict[str, Floats]:
    return {name.format(word): pairs[place] for word, place in _UNKNOWNS.items()}


METHOD = Method(JointGravmagSettings, run, _prepare)
