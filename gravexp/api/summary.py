"""A run in a screenful of text, whether it has one trial or ten thousand."""

import re
from collections.abc import Iterable, Iterator, Sequence

from gravexp.api.plain_text import cell_text, paragraph, text_table
from gravexp.report.language import tidy
from gravexp.store.database import Database
from gravexp.store.records import Row, RunInfo, TrialResult

MOST_REMARKS = 12
INDENT = "  "
HEADLINE_TABLES = ("intervals", "drilling", "mass_bounds")
"""Of a trial's tables, those that answer a user's first questions."""


def list_runs(runs: Sequence[RunInfo]) -> str:
    header = ["id", "name", "status", "trials", "method", "started", "about"]
    is_tagged = any(run.tags for run in runs)
    return text_table(
        header + ["tags"] * is_tagged,
        [
            [
                run.id,
                run.name or "",
                run.status,
                f"{run.trials_done}/{run.trials_total}",
                run.method,
                f"{run.created_at.astimezone():%Y-%m-%d %H:%M}",
                _about(run),
                *[",".join(run.tags)] * is_tagged,
            ]
            for run in runs
        ],
    )


def describe_run(
    database: Database, run: RunInfo, trial: int | None = None, *, every_figure: bool = False
) -> str:
    """What it chose, found and warns of: in one trial if that is named, or is the only one."""
    if trial is None and run.trials_total == run.trials_done == 1:
        trial = run.trial_numbers[0]
    if trial is None:
        figures = _figures_of_run(database, run, every_figure)
    else:
        result = database.result(run, trial, supports=False, arrays=False)
        figures = _figures_of_trial(result, every_figure)
    parts = [_heading(run), *map("\n".join, _remarks(database, run, trial)), *figures]
    if run.trials_done and not every_figure:
        which = f" --trial {trial}" if trial is not None and run.trials_total > 1 else ""
        parts.append(f"For every figure: gravexp show {run.id}{which} --all")
    return "\n\n".join(filter(None, parts))


def describe_sweep(database: Database, runs: Sequence[RunInfo]) -> str:
    """Its runs, and every kind of warning that any of them gave."""
    warnings = [
        (run.id, note.text)
        for run in runs
        for note in database.notes(run).itertuples()
        if note.level == "warning"
    ]
    remarks = "\n".join(_grouped("Warning", warnings, "run", len(runs)))
    return "\n\n".join(filter(None, [list_runs(runs), remarks]))


def _about(run: RunInfo) -> str:
    if run.rerun_of is not None:
        return f"rerun of {run.rerun_of}"
    swept = " ".join(f"{key}={tidy(value)}" for key, value in run.swept.items())
    return swept or (run.config.get("data") or {}).get("file") or ""


def _heading(run: RunInfo) -> str:
    name = f" ({run.name})" if run.name else ""
    failed = f", {run.trials_failed} failed" if run.trials_failed else ""
    count = f"{run.trials_done} of {run.trials_total} trials{failed}"
    lines = [f"Run {run.id}{name}: {run.method}, {run.status}, {count}", run.command]
    lines += [f"With the {each.kind} {each.name}, from {each.origin}" for each in run.plugins]
    if run.swept:
        lines.append(f"In sweep {run.sweep_id}, with {_about(run)}")
    if run.status in ("interrupted", "failed"):
        lines.append(f"Go on with `gravexp resume {run.id}`.")
    return f"\n{INDENT}".join(lines)


def _figures_of_trial(result: TrialResult, every_figure: bool) -> Iterator[str]:
    """A method that picks a model says so in its notes; of any other, the metrics are the news."""
    if every_figure:
        picks: list[Row] = [
            {"criterion": p.criterion, "score": p.score, **p.metrics} for p in result.picks
        ]
        tables = {name: result.tables.get(name, []) for name in HEADLINE_TABLES} | {"picks": picks}
        for name, rows in tables.items():
            if rows:
                yield _titled_table(name.replace("_", " ").capitalize(), rows)
    if result.metrics and (every_figure or not result.picks):
        yield _metric_columns(result.metrics)


def _titled_table(title: str, rows: list[Row]) -> str:
    header = [key for key in rows[0] if any(row.get(key) is not None for row in rows)]
    cells = [[row.get(key) for key in header] for row in rows]
    return f"{title}\n{text_table(header, cells, INDENT)}"


def _metric_columns(metrics: dict[str, float]) -> str:
    width = max(map(len, metrics))
    cells = [f"{name:{width}} {cell_text(value):>10}" for name, value in metrics.items()]
    per_line = max(1, 100 // (width + 15))
    lines = ("    ".join(cells[i : i + per_line]) for i in range(0, len(cells), per_line))
    return f"\n{INDENT}".join(["Metrics", *lines])


def _figures_of_run(database: Database, run: RunInfo, every_figure: bool) -> Iterator[str]:
    picks = database.picks(run)
    if not picks.empty:
        means = picks.drop(columns=["trial", "candidate"]).groupby("criterion", sort=False).mean()
        table = text_table(["criterion", *means], means.itertuples(), INDENT)
        yield f"Picks, on average\n{table}"
    if (every_figure or picks.empty) and not (metrics := database.metrics(run)).empty:
        statistics = metrics.agg(["mean", "std", "min", "max"]).T
        table = text_table(["metric", *statistics], statistics.itertuples(), INDENT)
        yield f"Metrics over {len(metrics)} trials\n{table}"


def _remarks(database: Database, run: RunInfo, trial: int | None) -> Iterator[list[str]]:
    """Notes, warnings and failures, each kind a block of lines."""
    notes, failures = database.notes(run), database.failures(run)
    if trial is not None:
        notes, failures = notes[notes.trial == trial], {}
    total = run.trials_total if trial is None else 1
    answer = [] if trial is None else _answer(database, run, trial)
    info, warnings = (
        notes.loc[(notes.level == level) & ~notes.text.isin(answer), ["trial", "text"]]
        for level in ("info", "warning")
    )
    blocks = [
        _grouped("Note", info.itertuples(index=False), "trial", total),
        _grouped("Warning", warnings.itertuples(index=False), "trial", total),
    ]
    blocks[0] = blocks[0][: None if total == 1 else MOST_REMARKS]
    yield from [[*map(paragraph, answer)], *reversed(blocks)] if answer else blocks
    yield _grouped("Failed", failures.items(), "trial", total)[:MOST_REMARKS]


def _answer(database: Database, run: RunInfo, trial: int) -> list[str]:
    """A trial may list, in its table `answer`, the sentences that should be read first."""
    table = database.table(run, "answer")
    return [] if table.empty else list(table.text[table.trial == trial])


def _grouped(label: str, remarks: Iterable[tuple[int, str]], unit: str, total: int) -> list[str]:
    """Remarks that differ only in their numbers are given once, with a count and an example."""
    if total == 1:
        return [paragraph(f"{label}: {text}") for _, text in remarks]
    kinds: dict[str, dict[int, str]] = {}
    for source, text in remarks:
        kinds.setdefault(re.sub(r"[-−]?\d[\d.,e+-]*", "#", text), {}).setdefault(source, text)
    lines = []
    for texts in sorted(kinds.values(), key=len, reverse=True):
        first, text = next(iter(texts.items()))
        share = f"{len(texts)} of {total} {unit}s, such as " if len(texts) > 1 else ""
        same_in_all = len(texts) == total and len(set(texts.values())) == 1
        scope = "" if same_in_all else f" ({share}{unit} {first})"
        lines.append(paragraph(f"{label}{scope}: {text}"))
    return lines
