"""What a reader must know before trusting a comparison."""

import numpy as np
import pandas as pd

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.keys import RUN
from gravexp.report.language import fixed, tr
from gravexp.report.status import status_warnings


def caveats(analysis: Analysis) -> list[str]:
    unfinished = [text for run in analysis.study.runs for text in status_warnings(run)]
    checks = (_tangled, _unpaired, _missing, _unfitted, _unconverged, _coupled, _no_truth)
    return unfinished + [text for check in checks if (text := check(analysis))]


def _tangled(analysis: Analysis) -> str | None:
    names = [key.name for key in analysis.study.design.tangled if key.name != "seed"]
    if len(names) < 2:
        return None
    listed = ", ".join(names)
    return tr(
        f"Several keys change together ({listed}), so a difference cannot be put down to one.",
        f"Сразу меняются несколько ключей ({listed}), поэтому разницу нельзя приписать одному.",
    )


def _unpaired(analysis: Analysis) -> str | None:
    names = [
        name
        for name, outcome in analysis.by_key.items()
        if name not in analysis.unranked
        and any(not duel.paired and duel.trials > 1 for duel in outcome.overall.duels)
    ]
    if not names:
        return None
    listed = ", ".join(names)
    subject = tr(f"Runs that differ in {listed}", f"Запуски с разными {listed}")
    return (tr("Some of the runs", "Некоторые запуски") if names == [RUN] else subject) + tr(
        " did not meet the same truths and noise, so they are compared as unpaired samples, "
        "which takes more trials to show a difference.",
        " получены на разных моделях или шуме и сравниваются как независимые выборки; "
        "чтобы выявить разницу, нужно больше опытов.",
    )


def _missing(analysis: Analysis) -> str | None:
    """Leaving out the trials in which a method found nothing flatters that method."""
    counts = _by_run(~np.isfinite(analysis.study.metrics[analysis.lead.key]))
    if not counts:
        return None
    label = analysis.lead.label
    return tr(
        f"Some trials have no {label}, as when nothing is admissible ({counts}). They are left "
        "out, which may flatter those runs.",
        f"В некоторых опытах нет показателя «{label}», например из-за отсутствия допустимых "
        f"решений ({counts}). Они пропущены, и оценки этих запусков могут быть завышены.",
    )


def _unfitted(analysis: Analysis) -> str | None:
    """Trials that count although their best model does not explain the data."""
    metrics = analysis.study.metrics
    fit = metrics.reindex(columns=["best_misfit", "tolerance", "reached"])
    missed = (fit["best_misfit"] > fit["tolerance"]) | (fit["reached"] == 0)
    counts = _by_run(missed & np.isfinite(metrics[analysis.lead.key]))
    if not counts:
        return None
    return tr(
        f"In some trials no model fits the data ({counts}). Their closest models are counted.",
        f"В некоторых опытах ни одна модель не объясняет данные ({counts}). Учтены ближайшие.",
    )


def _by_run(flags: pd.Series) -> str:
    """How many trials of each run are flagged, as in `#1: 3, #4: 1`; empty if none is."""
    counts = flags.groupby("run").sum()
    return ", ".join(f"#{run}: {fixed(count, 0)}" for run, count in counts[counts > 0].items())


def _unconverged(analysis: Analysis) -> str | None:
    metrics = analysis.study.metrics
    if "converged" not in metrics or not (failed := (metrics["converged"] == 0).sum()):
        return None
    count, total = fixed(failed, 0), fixed(metrics["converged"].count(), 0)
    return tr(
        f"The solver did not converge in {count} of {total} trials.",
        f"Сходимость не достигнута в {count} из {total} опытов.",
    )


def _coupled(analysis: Analysis) -> str | None:
    if {"depth_spread", "depth_gap"}.isdisjoint(analysis.study.metrics):
        return None
    return tr(
        "Agreement between coupled models is not accuracy: they are made to agree.",
        "Согласие связанных моделей — не точность: их сближают принудительно.",
    )


def _no_truth(analysis: Analysis) -> str | None:
    none_ranked = analysis.unranked and analysis.unranked.keys() == analysis.by_key.keys()
    if "misfit" not in analysis.lead.key or none_ranked:
        return None
    return tr(
        "The runs are ranked by their fit to the data. A closer fit need not be a truer model.",
        "Запуски упорядочены по невязке. Меньшая невязка не означает более верную модель.",
    )
