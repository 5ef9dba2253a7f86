"""Ten thousand trials of the criteria study: the rate and memory as the database grows, and
what its report reads.

    python benchmarks/many_trials.py [--quick] [--workers N] [--db URL]
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from sqlalchemy import Engine, event

from gravexp.report.build import write_report
from gravexp.store.database import Database

STAGES = 10
POLL_SECONDS = 0.5
MEGABYTE = 1e6


@dataclass(frozen=True)
class Reading:
    trials: int
    seconds: float
    runner_memory: int
    worker_memory: int


def watch(runner: psutil.Process, done: Callable[[], int], total: int) -> Iterator[Reading]:
    """A reading each time another tenth of the trials is stored."""
    due, memory = 1, (0, 0)
    while due <= total:
        ended = runner.status() == psutil.STATUS_ZOMBIE
        if (trials := done()) >= due:
            yield Reading(trials, time.perf_counter(), *memory)
            due = min(trials + total // STAGES, total) + (trials == total)
        elif ended:
            raise SystemExit("The run ended early.")
        with suppress(psutil.NoSuchProcess):
            workers = sum(child.memory_info().rss for child in runner.children(recursive=True))
            memory = runner.memory_info().rss, workers
        time.sleep(POLL_SECONDS)


def run_study(database: Database, target: str, trials: int, workers: int, folder: str) -> None:
    earlier = len(database.runs())
    keys = ["experiment=criteria_study", f"trials={trials}", f"workers={workers}", "report=false"]
    command = [Path(sys.executable).with_name("gravexp"), "run", *keys, "--db", target]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) as process:
        readings = watch(
            psutil.Process(process.pid),
            lambda: sum(run.trials_done for run in database.runs()[earlier:]),
            trials,
        )
        print("trials  trials/s  runner MB  workers MB")
        before = next(readings)
        for now in readings:
            rate = (now.trials - before.trials) / (now.seconds - before.seconds)
            runner, others = now.runner_memory / MEGABYTE, now.worker_memory / MEGABYTE
            print(f"{now.trials:6d}  {rate:8.1f}  {runner:9.0f}  {others:10.0f}", flush=True)
            before = now


def time_report(database: Database, folder: str) -> None:
    statements: list[str] = []
    event.listen(Engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    start = time.perf_counter()
    write_report(database, "last", Path(folder, "report"))
    seconds, memory = time.perf_counter() - start, psutil.Process().memory_info().rss / MEGABYTE
    on_supports = sum(bool(re.search(r"(FROM|JOIN) supports\b", sql)) for sql in statements)
    print(
        f"report: {seconds:.1f} s, {memory:.0f} MB; "
        f"{on_supports} of its {len(statements)} statements read supports"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="300 trials")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--db", help="by default a temporary SQLite file")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        with Database(options.db or Path(folder, "results.db")) as database:
            target = str(database.path or options.db)
            run_study(database, target, 300 if options.quick else 10_000, options.workers, folder)
            print(f"supports stored: {database.metrics('last')['supports'].sum():,.0f}")
            time_report(database, folder)
        if database.path:
            print(f"database: {database.path.stat().st_size / MEGABYTE:.0f} MB")


if __name__ == "__main__":
    main()
