"""A copy of the command that gets ready to draw the report while the run is being done.

Importing the drawing libraries takes as long as a short run, and a second core is idle meanwhile.
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from gravexp.api.reporting import Reported, report_on
from gravexp.forks import Deputy, deputy, spare_cores
from gravexp.store.database import Database

Standby = Deputy[list[int], Reported]
"""It is asked for the report on the runs of these ids."""


@contextmanager
def standing_by(location: str | Path | None) -> Iterator[Standby | None]:
    """Enter it before the database is opened: SQLite's locks do not survive a fork."""
    with ExitStack() as stack:
        standby = None
        if spare_cores() and "matplotlib" not in sys.modules:
            with suppress(OSError):
                report = partial(_report, location)
                standby = stack.enter_context(deputy(report, _get_ready))
        yield standby


def _report(location: str | Path | None, runs: list[int]) -> Reported:
    with Database(location) as database:  # left open, it would keep SQLite's log from being merged
        return report_on(database, runs)


def _get_ready() -> None:
    from gravexp.report.build import get_ready

    get_ready()
