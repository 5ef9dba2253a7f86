"""The criteria study in a warm process, on one worker and on two."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from results import Row, seconds

import gravexp


def stored(trials: int, workers: int) -> tuple[float, dict[int, str]]:
    """The seconds of a study that is stored but not reported, and the digest of each trial."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = {"report": False, "quiet": True, "db": Path(folder, "results.db")}
        start = time.perf_counter()
        run = gravexp.run(experiment="criteria_study", trials=trials, workers=workers, **options)
        return time.perf_counter() - start, run.database.digests(run.id)


def workers(arguments: argparse.Namespace) -> list[Row]:
    """Beside the most that the machine gives: the gain of two loops that share nothing."""
    stored(2, 1)  # compiles the kernels, or loads them
    rows = []
    for trials, repeats in [(10, 1)] if arguments.quick else [(100, 5), (500, 3)]:
        turns = []
        for _ in range(repeats):
            (one, expected), (two, digests) = stored(trials, 1), stored(trials, 2)
            assert digests == expected, "the results depend on the number of workers"
            turns.append((one, two, 2 * _loops(1) / _loops(2)))
        one, two, most = np.median(turns, axis=0)
        times = {"One worker": seconds(one), "Two": seconds(two), "Gain": f"**{one / two:.2f}×**"}
        rows.append({"Trials": str(trials)} | times | {"The machine's limit": f"{most:.2f}×"})
    return rows


def _loops(count: int) -> float:
    """The seconds that so many processes take, side by side, for the same sum each."""
    command = [sys.executable, "-c", "sum(i * i % 7 for i in range(8_000_000))"]
    start = time.perf_counter()
    for process in [subprocess.Popen(command) for _ in range(count)]:
        process.wait()
    return time.perf_counter() - start
