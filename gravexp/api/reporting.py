"""Asking for reports. Their code is imported late, since it brings in matplotlib."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from gravexp.store.database import Database
from gravexp.store.records import RunRef

Style = Mapping[str, Any]


class Reported(NamedTuple):
    page: Path
    findings: list[str]


def report_on(database: Database, runs: Sequence[RunRef]) -> Reported:
    """The report that ends a run: its own page, or the comparison of a sweep's runs."""
    if len(runs) == 1:
        return Reported(write_report(database, runs[0]), [])
    return Reported(*write_comparison(database, runs))


def write_report(
    database: Database, run: RunRef, out: str | Path | None = None, style: Style | None = None
) -> Path:
    """Write a run's report and return the path of its page."""
    from gravexp.report import build

    return build.write_report(database, run, out, style)


def write_comparison(
    database: Database,
    runs: Sequence[RunRef],
    out: str | Path | None = None,
    style: Style | None = None,
    metric: str | None = None,
    difference: float | None = None,
) -> tuple[Path, list[str]]:
    """Return the page and its findings. A single run of a sweep stands for the whole sweep."""
    from gravexp.report.comparison import build

    if len(runs) == 1 and (sweep := database.run(runs[0]).sweep_id) is not None:
        runs = [run for run in database.runs(sweep=sweep) if run.trials_done]
    return build.compare_runs(database, runs, out, style, metric, difference)
