"""The criteria study in a warm process, on one worker and on two."""

import argparse
import tempfile
import time
from pathlib import Path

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
    trials, repeats = (10, 1) if arguments.quick else (100, 3)
    stored(2, 1)  # compiles the kernels, or loads them
    turns = [[stored(trials, count) for count in (1, 2)] for _ in range(repeats)]
    (one, expected), (two, digests) = (
        min(timings, key=lambda timing: timing[0]) for timings in zip(*turns, strict=True)
    )
    assert digests == expected, "the results depend on the number of workers"
    times = {"One worker": seconds(one), "Two": seconds(two), "Gain": f"**{one / two:.2f}×**"}
    return [{"Trials": str(trials)} | times]
