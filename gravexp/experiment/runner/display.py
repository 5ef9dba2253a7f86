"""What a user sees of a run: a bar on a terminal, plain lines elsewhere, and a log file."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from gravexp.errors import hide_passwords

if TYPE_CHECKING:
    from rich.progress import Progress

LINE_SECONDS = 60


class Display:
    def __init__(self, log_file: Path, *, quiet: bool = False) -> None:
        self.log_file, self.quiet = log_file, quiet

    def say(self, text: str) -> None:
        """A result, for the standard output and the log."""
        self.log(text)
        if not self.quiet:
            print(hide_passwords(text), flush=True)

    def status(self, text: str) -> None:
        """A word on how the work goes, for the standard error and the log."""
        self.log(text)
        if not self.quiet:
            print(hide_passwords(text), file=sys.stderr, flush=True)

    def log(self, text: str) -> None:
        """A log that cannot be written never stops a run."""
        with suppress(OSError):
            self.log_file.parent.mkdir(exist_ok=True, parents=True)
            with self.log_file.open("a", encoding="utf-8", errors="replace") as file:
                print(f"{datetime.now():%Y-%m-%d %H:%M:%S}", hide_passwords(text), file=file)

    @contextmanager
    def progress(self, done: int, total: int) -> Iterator[Callable[[], None]]:
        """Yield a function to call as each trial ends."""
        started = last_line = time.monotonic()
        with ExitStack() as stack:
            shown = sys.stderr.isatty() and not self.quiet
            bar = stack.enter_context(_bar()) if shown else None
            task = bar.add_task("trials", total=total, completed=done) if bar else None

            def advance() -> None:
                nonlocal done, last_line
                done, now = done + 1, time.monotonic()
                if bar and task is not None:
                    bar.advance(task)
                new_tenth = 10 * done // total > 10 * (done - 1) // total
                if new_tenth or now - last_line > LINE_SECONDS:
                    last_line = now
                    write = self.log if bar else self.status
                    write(f"{done}/{total} trials, {now - started:.1f} s")

            yield advance


def _bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.SpinnerColumn(),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn("trials"),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        refresh_per_second=4,
    )
