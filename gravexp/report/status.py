"""What every report says of a run, whatever its method: its state, notes and failures."""

import pandas as pd

from gravexp.report.context import Context
from gravexp.report.language import counted, fixed, tr
from gravexp.report.page import Bullets, Column, Page, Section, Table
from gravexp.report.stored_text import translated
from gravexp.store.records import RunInfo

_MOST_NOTES = 25
_NUMBER = r"[-+]?\d[\d.,]*(?:e[-+]?\d+)?"


def status_warnings(run: RunInfo) -> list[str]:
    """A sentence if the run has not finished all its trials."""
    done, total = fixed(run.trials_done, 0), fixed(run.trials_total, 0)
    share = tr(f"Finished trials: {done} of {total}.", f"Завершено опытов: {done} из {total}.")
    resume = f"gravexp resume {run.id}"
    if run.status == "running":
        state = tr(
            f"Run {run.id} is still running. {share} These figures will change.",
            f"Запуск {run.id} ещё выполняется. {share} Результаты изменятся.",
        )
    elif run.status == "interrupted":
        state = tr(
            f"Run {run.id} was interrupted. {share} To finish it: {resume}",
            f"Запуск {run.id} был прерван. {share} Чтобы продолжить: {resume}",
        )
    elif run.status == "failed":
        state = tr(
            f"Run {run.id} has failed trials. {share} To try the rest again: {resume}",
            f"В запуске {run.id} были ошибки. {share} Чтобы повторить остальные: {resume}",
        )
    else:
        return []
    return [state]


def plain_page(context: Context) -> Page:
    """The page of a run that has no finished trial, or whose method has no page of its own."""
    title = tr(f"Run {context.run.id}", f"Запуск {context.run.id}") + f": {context.run.method}"
    if not context.trials:
        return Page(
            title,
            tr(
                "No trial has finished, so there are no results to show.",
                "Ни один опыт не завершён, поэтому результатов нет.",
            ),
        )
    trials = count_trials(len(context.trials))
    finding = tr(f"The metrics of {trials} follow.", f"Ниже даны метрики; всего {trials}.")
    frame = context.metrics.rename_axis("trial").reset_index()
    caption = tr("The metrics of each trial.", "Метрики каждого опыта.")
    table = Table("metrics", caption, frame, [Column(key, key) for key in frame])
    return Page(title, finding, [Section(tr("Metrics", "Метрики"), [table])])


def count_trials(count: int) -> str:
    return counted(count, ("trial", "trials"), ("опыт", "опыта", "опытов"))


def trial_notes(context: Context) -> tuple[list[str], list[Section]]:
    """The trials' warnings, and a section of their other notes if there are any."""
    notes = context.database.notes(context.run.id)
    warnings, remarks = (
        _once_each(notes[notes["level"] == level], len(context.trials))
        for level in ("warning", "info")
    )
    title = tr("Notes from the run", "Сообщения программы")
    return warnings, [Section(title, [Bullets(remarks)])] if remarks else []


def failure_sections(context: Context) -> list[Section]:
    """A section on the trials that failed, if any did."""
    failures = context.database.failures(context.run.id)
    if not failures:
        return []
    # The last line of a traceback names the error.
    lines = [error.strip().rpartition("\n")[2] for error in failures.values()]
    rows = pd.DataFrame({"trial": list(failures), "text": lines})
    errors = _once_each(rows, context.run.trials_total)
    return [Section(tr("Failed trials", "Опыты с ошибками"), [Bullets(errors)])]


def _once_each(rows: pd.DataFrame, trials: int) -> list[str]:
    """Each remark once. Of those that differ only in their numbers, one trial's stand for all."""
    if rows.empty:
        return []
    remarks = []
    for _, alike in rows.groupby(rows["text"].str.replace(_NUMBER, "0", regex=True), sort=False):
        first = alike["trial"].iloc[0]
        texts = alike.loc[alike["trial"] == first, "text"].unique()
        count = alike["trial"].nunique()
        everywhere = count == trials and alike["text"].nunique() == len(texts)
        where = "" if everywhere else f" {_where(first, count)}"
        remarks += [translated(text) + where for text in texts]
    if (more := len(remarks) - _MOST_NOTES) > 0:
        remarks[_MOST_NOTES:] = [tr(f"The database has {more} more.", f"В базе ещё {more}.")]
    return remarks


def _where(first: int, count: int) -> str:
    if count == 1:
        return tr(f"(Trial {first}.)", f"(Опыт {first}.)")
    total = fixed(count, 0)
    return tr(
        f"(Trial {first}; {total} trials say the like.)",
        f"(Опыт {first}; опытов с подобным сообщением: {total}.)",
    )
