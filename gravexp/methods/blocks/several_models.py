"""Several block models from different starts, on maps or parts of one, coupled or mixed."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.consensus import Consensus, solve_models
from gravexp.blocks.joint import Joint, solve_jointly
from gravexp.blocks.layout import DEPTH, VALUE, spread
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
from gravexp.methods.blocks.settings.several_models import SeveralModelsSettings
from gravexp.methods.blocks.site import Site, descent_options, prepare_site
from gravexp.store.records import Note, TrialResult
from gravexp.threads import map_in_threads

_KINDS = {"density": VALUE, "depth": DEPTH}
_AGREEMENT_IS_NOT_ACCURACY = (
    "Agreement between coupled models is not accuracy: they are made to agree. The spread of "
    "independent runs shows better, though not fully, what the data leave open."
)


def run(trial: Trial[SeveralModelsSettings]) -> TrialResult:
    settings = trial.settings
    site, starts = _prepare(trial)
    is_linked = settings.is_linked
    variants = [True, False] if is_linked and settings.baseline else [is_linked]
    solved = map_in_threads(lambda each: _solve(settings, starts, each), variants, trial.threads)
    solution, baseline = solved[0], solved[1] if len(solved) > 1 else None

    result = block_result(site, starts, solution, baseline)
    truth = site.channels[0].truth
    result.arrays["spreads"] = solution.spreads
    if isinstance(solution, Joint):
        result.arrays["weights"] = solution.weights
    else:
        result.arrays["criteria"] = solution.criteria
    result.metrics.update(_metrics(solution, truth))
    result.metrics.update(prefixed("start", _describe(result.arrays["starts"], truth)))
    found = _by_kind("{}", solution.models.mean(axis=0))
    if baseline is not None:
        result.arrays["baseline_spreads"] = baseline.spreads
        measures = fit_metrics(site, baseline) | _metrics(baseline, truth)
        result.metrics.update(prefixed("independent", measures))
    if baseline is not None or not is_linked:
        found |= _by_kind("independent_{}_spread", (baseline or solution).models.std(axis=0))
    if truth is not None:
        found |= _by_kind("true_{}", truth)
    result.tables["blocks"] = block_rows(site.layout, found)
    if is_linked:
        result.notes.append(Note(_AGREEMENT_IS_NOT_ACCURACY))
    return result


def _prepare(trial: Trial[SeveralModelsSettings]) -> tuple[Site, list[Fit]]:
    """Neighbours in the chain have different maps, so that every link compares two surveys."""
    settings, given = trial.settings, trial.settings.all_starts
    site = prepare_site(settings, trial.files, trial.rng, settings.model_count, settings.parts)
    ranks = np.linspace(-1, 1, len(given)) if len(given) > 1 else [0.0]
    return site, [
        channel.start(rank, start.depth, start.density)
        for rank, start in zip(ranks, given, strict=True)
        for channel in site.channels
    ]


def _solve(
    settings: SeveralModelsSettings, starts: list[Fit], is_linked: bool
) -> Consensus | Joint:
    if settings.link == "coupling":
        return solve_models(
            starts, descent_options(settings.descent, settings.coupling * is_linked)
        )
    shared = SHARED[settings.mixing.shared if is_linked else "none"]
    return solve_jointly(
        starts, descent_options(settings.descent), settings.mixing.criterion, shared
    )


def _metrics(solution: Consensus | Joint, truth: Floats | None) -> dict[str, float]:
    """`spread_cut` is the lesser of the factors by which the two spreads fell."""
    metrics = {"misfit": max(map(rms_residual, solution.fits))} | _describe(solution.models, truth)
    first, last = solution.spreads[[0, -1]]
    if first.any():
        with np.errstate(divide="ignore"):
            metrics["spread_cut"] = float((first[first > 0] / last[first > 0]).min())
    return metrics


def _describe(models: Floats, truth: Floats | None) -> dict[str, float]:
    """Their spread; against a truth, their average error and the error of their mean."""
    measures = _by_kind("{}_spread", spread(models))
    if truth is not None:
        measures |= _by_kind("{}_error", model_errors(models, truth).mean(axis=0))
        measures |= _by_kind("mean_{}_error", model_errors(models.mean(axis=0), truth))
    return {name: float(value) for name, value in measures.items()}


def _by_kind(name: str, pair: Floats) -> dict[str, Floats]:
    return {name.format(word): pair[kind] for word, kind in _KINDS.items()}


METHOD = Method(SeveralModelsSettings, run, _prepare)
