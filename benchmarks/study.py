"""The criteria study: as a user runs it, and in a warm process on one worker and on two."""

import argparse
import tempfile
import time
from pathlib import Path

from commands import cost_of

import gravexp


def stored(trials: int, workers: int) -> tuple[float, dict[int, str]]:
    """The seconds of a study that is stored but not reported, and the digest of each trial."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = {"report": False, "quiet": True, "db": Path(folder, "results.db")}
        start = time.perf_counter()
        run = gravexp.run(experiment="criteria_study", trials=trials, workers=workers, **options)
        return time.perf_counter() - start, run.database.digests(run.id)


def report(quick: bool) -> None:
    trials, repeats = (20, 1) if quick else (100, 5)
    stored(2, 1)  # compiles the kernels, or loads them
    turns = [[stored(trials, workers) for workers in (1, 2)] for _ in range(repeats)]
    (one, expected), (two, digests) = (
        min(timings, key=lambda timing: timing[0]) for timings in zip(*turns, strict=True)
    )
    assert digests == expected, "the results depend on the number of workers"
    print(f"  in process: 1 worker {one:.2f} s; 2 workers {two:.2f} s ({one / two:.2f}×)")
    study = ("experiment=criteria_study", f"trials={trials}", "workers=2")
    seconds = sorted(cost_of(*study).seconds for _ in range(repeats))
    print(f"  the command, with its report: {seconds[0]:.1f} to {seconds[-1]:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="20 trials, once")
    report(parser.parse_args().quick)
