"""The report of one run."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gravexp.plugins.methods import default_method, method_part
from gravexp.report.context import Context
from gravexp.report.destinations import report_folder
from gravexp.report.page import Page
from gravexp.report.publish import publish, rehearse
from gravexp.report.status import failure_sections, plain_page, status_warnings, trial_notes
from gravexp.report.style import Style
from gravexp.store.database import Database
from gravexp.store.records import RunRef


def write_report(
    database: Database,
    run: RunRef,
    out: str | Path | None = None,
    style: Mapping[str, Any] | None = None,
) -> Path:
    """Write a run's report into the folder `out`, and return the path of its `index.html`.

    `out` is `reports/run-<id>` by default. `style` overrides the run's `style.*` settings,
    as in `{"language": "ru"}`.
    """
    info = database.run(run)
    folder = report_folder(database, f"run-{info.id}") if out is None else Path(out).expanduser()
    chosen = Style.of(info.config, style)
    return publish(lambda: run_page(Context(database, info)), [info], folder, chosen)


def get_ready() -> None:
    """Load what most reports need."""
    method_part(default_method(), "page")
    rehearse()


def run_page(context: Context) -> Page:
    """The method's own page, with what every report must say about the run."""
    page = _method_page(context)
    warnings, notes = trial_notes(context)
    return replace(
        page,
        warnings=[*status_warnings(context.run), *page.warnings, *warnings],
        sections=[*page.sections, *notes, *failure_sections(context)],
    )


def _method_page(context: Context) -> Page:
    build = method_part(context.run.method, "page") if context.trials else None
    return (build or plain_page)(context)
