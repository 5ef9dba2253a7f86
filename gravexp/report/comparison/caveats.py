"""What a reader must know before trusting a comparison."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.captions import about_inadmissible, listed
from gravexp.report.comparison.factors import CRITERION
from gravexp.report.comparison.keys import RUN
from gravexp.report.language import fixed, tr
from gravexp.report.status import status_warnings
from gravexp.report.style import current_style
from gravexp.report.vocabulary import metric_entries, value_names


def caveats(analysis: Analysis) -> list[str]:
    study = analysis.study
    unfinished = [text for run in [*study.runs, *study.idle] for text in status_warnings(run)]
    checks = (
        _tangled,
        _revised,
        _unpaired,
        _missing,
        _unfitted,
        _inadmissible,
        _unconverged,
        _no_truth,
        _stray_labels,
    )
    found = [text for check in checks if (text := check(analysis))]
    return [*unfinished, *_unbalanced(analysis), *found, *_about_metrics(analysis)]


def _unbalanced(analysis: Analysis) -> Iterator[str]:
    """What was left out so that every value of a key meets the same settings and trials."""
    for key in analysis.study.design.keys:
        common = analysis.by_key[key.name].common
        if len(common.samples) < 2:
            continue
        if common.settings_left_out:
            used, lacking = listed(common.settings), listed(common.settings_left_out)
            yield tr(
                f"The sweep is unbalanced: some values of {key.name} are missing with {lacking}. "
                f"So they are compared on what is common to them all, which is {used}.",
                f"Серия неполна: при {lacking} есть не все значения {key.name}. Поэтому они "
                f"сравниваются лишь на общем для всех: {used}.",
            )
        if common.contenders_left_out:
            absent = listed([key.assignment(level) for level in common.contenders_left_out])
            yield tr(
                f"The sweep is unbalanced: {absent} has too little in common with the others, "
                "and is left out of their ranking.",
                f"Серия неполна: у {absent} слишком мало общих опытов с остальными, поэтому в "
                "общем сравнении этого варианта нет.",
            )
    outcomes = [*analysis.by_key.values(), *filter(None, [analysis.criteria])]
    if cut := [outcome.common for outcome in outcomes if outcome.common.cases_left_out]:
        worst = max(cut, key=lambda common: common.cases_left_out)
        kept = min(map(len, worst.samples.values()))
        share = fixed(kept, 0) + tr(" of ", " из ") + fixed(kept + worst.cases_left_out, 0)
        yield tr(
            "The runs are unbalanced: some lack trials that others have. They are compared on "
            f"the trials common to all, {share}.",
            f"В запусках не одни и те же опыты. Сравнение ведётся по общим для всех: {share}.",
        )


def _tangled(analysis: Analysis) -> str | None:
    names = [key.name for key in analysis.study.design.tangled if key.name != "seed"]
    if len(names) < 2:
        return None
    keys = ", ".join(names)
    return tr(
        f"Several keys change together ({keys}), so a difference cannot be put down to one.",
        f"Сразу меняются несколько ключей ({keys}), поэтому разницу нельзя приписать одному.",
    )


def _revised(analysis: Analysis) -> str | None:
    """The same config may mean another model in a later version."""
    runs = analysis.study.runs
    latest = {run.method: run.revision for run in sorted(runs, key=lambda run: run.revision)}
    older = listed([f"#{run.id}" for run in runs if run.revision < latest[run.method]])
    return older and tr(
        f"Some runs come from an earlier revision of their method ({older}), so a difference may "
        "be due to that and not to the keys. Run them again to rule it out.",
        f"Часть запусков выполнена прежней версией метода ({older}), и разница может объясняться "
        "этим, а не ключами. Чтобы исключить это, выполните их заново.",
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
    keys = ", ".join(names)
    subject = tr(f"Runs that differ in {keys}", f"Запуски с разными {keys}")
    return (tr("Some of the runs", "Некоторые запуски") if names == [RUN] else subject) + tr(
        " have different seeds and share no random draws, so they are compared as unpaired "
        "samples, which takes more trials to show a difference.",
        " получены с разными seed и сравниваются как независимые выборки; "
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
        "out for all runs alike, which may flatter those that lack them.",
        f"В некоторых опытах нет показателя «{label}», например из-за отсутствия допустимых "
        f"решений ({counts}). Они пропущены во всех запусках, и оценки этих могут быть завышены.",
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


def _inadmissible(analysis: Analysis) -> str | None:
    return about_inadmissible(analysis.study, analysis.lead) or None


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


def _about_metrics(analysis: Analysis) -> list[str]:
    """The warnings that methods attach to their metrics."""
    entries = (entry for name, entry in metric_entries().items() if name in analysis.study.metrics)
    return list(dict.fromkeys(tr(*entry.caveat) for entry in entries if entry.caveat))


def _stray_labels(analysis: Analysis) -> str | None:
    """A label under a mistyped name would otherwise be passed over in silence."""
    study = analysis.study
    known = {CRITERION, RUN, *study.criteria, *study.metrics}
    known |= {name.rpartition(".")[2] for name in study.metrics}
    for key in study.design.keys + study.design.tangled:
        known |= {key.name, key.name.removesuffix(".kind")}
        known |= {name for level in key.levels for name in value_names(key.name, level)}
    stray = listed([name for name in current_style().labels if name not in known])
    return stray and tr(
        f"style.labels names no key, value, metric or criterion of these runs: {stray}.",
        f"В style.labels есть имена, которых нет в этих запусках: {stray}.",
    )


def _no_truth(analysis: Analysis) -> str | None:
    none_ranked = analysis.unranked and analysis.unranked.keys() == analysis.by_key.keys()
    if "misfit" not in analysis.lead.key or none_ranked:
        return None
    return tr(
        "The runs are ranked by their fit to the data. A closer fit need not be a truer model.",
        "Запуски упорядочены по невязке. Меньшая невязка не означает более верную модель.",
    )
