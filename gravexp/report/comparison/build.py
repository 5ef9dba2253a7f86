"""The report of several runs."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from gravexp.errors import InputError
from gravexp.report.comparison.analysis import analyse
from gravexp.report.comparison.caveats import caveats
from gravexp.report.comparison.findings import findings
from gravexp.report.comparison.page.build import comparison_page
from gravexp.report.comparison.study import load_study
from gravexp.report.destinations import report_folder, subfolder
from gravexp.report.publish import publish
from gravexp.report.style import Style
from gravexp.store.database import Database
from gravexp.store.records import RunInfo, RunRef

_MOST_IDS_IN_A_NAME = 8


def compare_runs(
    database: Database,
    runs: Sequence[RunRef],
    out: str | Path | None = None,
    style: Mapping[str, Any] | None = None,
    metric: str | None = None,
    difference: float | None = None,
) -> tuple[Path, list[str]]:
    """Write a comparison into the folder `out`; return its `index.html`, findings and caveats.

    `out` is `reports/sweep-<id>` or `reports/compare-<ids>` by default. `style` overrides the
    first run's `style.*` settings, and `metric` the choice of what the runs are judged by.
    An undecided comparison says how many trials would show `difference` in that metric.
    """
    infos = _distinct_runs(database, runs)
    sweep = _whole_sweep(database, infos)
    chosen = Style.of(infos[0].config, style)
    with chosen.applied():
        study = load_study(database, infos, idle=[run for run in sweep if not run.trials_done])
        analysis = analyse(study, metric, difference)
        if len(infos) == 1 and analysis.criteria is None:
            raise InputError(
                f"Run {infos[0].id} alone has nothing to compare: it has no criteria scored "
                "against a truth. Name at least one more run."
            )
        words = findings(analysis) + caveats(analysis)
    name = f"sweep-{infos[0].sweep_id}" if sweep else _name(infos)
    folder = report_folder(database, name) if out is None else Path(out).expanduser()
    scope = ":".join([*subfolder(database).parts, name, *([analysis.lead.key] if metric else [])])
    return publish(lambda: comparison_page(analysis, scope), infos, folder, chosen), words


def _distinct_runs(database: Database, runs: Sequence[RunRef]) -> list[RunInfo]:
    infos = list({info.id: info for info in map(database.run, runs)}.values())
    if not infos:
        raise InputError("There is no run with a finished trial to compare.")
    if idle := next((info for info in infos if not info.trials_done), None):
        raise InputError(f"Run {idle.id} has no finished trial. Resume it, or leave it out.")
    return infos


def _whole_sweep(database: Database, runs: Sequence[RunInfo]) -> list[RunInfo]:
    """All the runs of their sweep, if these are all of it that have results; else none."""
    sweep = database.runs(runs[0].sweep_id) if runs[0].sweep_id else []
    return sweep if {run.id for run in sweep if run.trials_done} == {run.id for run in runs} else []


def _name(runs: Sequence[RunInfo]) -> str:
    run_ids = sorted(run.id for run in runs)
    name = "-".join(map(str, run_ids))
    if len(run_ids) > _MOST_IDS_IN_A_NAME:
        name = f"{run_ids[0]}-{run_ids[-1]}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
    return f"compare-{name}"
