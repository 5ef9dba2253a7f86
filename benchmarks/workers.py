"""The criteria study on one worker and on several, stored but not reported.

python benchmarks/workers.py [--quick] [--workers N] [--executor dask]
"""

import argparse
import tempfile
import time
from pathlib import Path

import gravexp


def timed_study(database: Path, **settings: object) -> tuple[float, float, dict[int, str]]:
    """Wall seconds, CPU seconds of this process, and the digest of each trial."""
    wall, cpu = time.perf_counter(), time.process_time()
    run = gravexp.run(
        experiment="criteria_study", report=False, db=database, quiet=True, **settings
    )
    return time.perf_counter() - wall, time.process_time() - cpu, run.database.digests(run.id)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="20 trials, once")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--executor", default="local")
    options = parser.parse_args()
    trials, repeats = (20, 1) if options.quick else (100, 3)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        database = Path(folder, "results.db")
        timed_study(database, trials=2)  # compiles the kernels, or loads them
        best = {}
        for workers in (1, options.workers):
            settings = {"trials": trials, "workers": workers, "executor": options.executor}
            runs = [timed_study(database, **settings) for _ in range(repeats)]
            best[workers] = wall, cpu, _ = min(runs, key=lambda timing: timing[0])
            print(f"workers={workers}: {wall:.2f} s, {cpu:.2f} s of CPU")
    (alone, _, expected), (together, _, digests) = best[1], best[options.workers]
    verdict = "identical" if digests == expected else "DIFFERENT"
    print(f"speed-up {alone / together:.2f}, with {verdict} results")


if __name__ == "__main__":
    main()
