"""The report of several runs."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from gravexp.errors import InputError
from gravexp.report.comparison.analysis import analyse
from gravexp.report.comparison.caveats import caveats
from gravexp.report.comparison.findings import findings
from gravexp.report.comparison.page import comparison_page
from gravexp.report.comparison.study import load_study
from gravexp.report.destinations import report_folder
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
    """
    infos = _distinct_runs(database, runs)
    chosen = Style.of(infos[0].config, style)
    with chosen.applied():
        analysis = analyse(load_study(database, infos), metric)
        if len(infos) == 1 and analysis.criteria is None:
            raise InputError(
                f"Run {infos[0].id} alone has nothing to compare: it has no criteria scored "
                "against a truth. Name at least one more run."
            )
        words = findings(analysis) + caveats(analysis)
    folder = report_folder(database, _folder_name(database, infos)) if out is None else Path(out)
    return publish(lambda: comparison_page(analysis), infos, folder.expanduser(), chosen), words


def _distinct_runs(database: Database, runs: Sequence[RunRef]) -> list[RunInfo]:
    infos = list({info.id: info for info in map(database.run, runs)}.values())
    if not infos:
        raise InputError("There is no run with a finished trial to compare.")
    if idle := next((info for info in infos if not info.trials_done), None):
        raise InputError(f"Run {idle.id} has no finished trial. Resume it, or leave it out.")
    return infos


def _folder_name(database: Database, runs: Sequence[RunInfo]) -> str:
    run_ids, sweep = sorted(run.id for run in runs), runs[0].sweep_id
    if sweep and run_ids == [run.id for run in database.runs(sweep) if run.trials_done]:
        return f"sweep-{sweep}"
    name = "-".join(map(str, run_ids))
    if len(run_ids) > _MOST_IDS_IN_A_NAME:
        name = f"{run_ids[0]}-{run_ids[-1]}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
    return f"compare-{name}"
