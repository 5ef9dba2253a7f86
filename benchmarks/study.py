"""The criteria study as a user runs it, stored and reported: on two workers and on one."""

import argparse
import subprocess
import sys
import tempfile
import time


def seconds(*overrides: str) -> float:
    """The wall time of one command in an empty folder, start-up included."""
    command = [sys.executable, "-m", "gravexp", "run", "experiment=criteria_study", *overrides]
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(
            [*command, "--db", "results.db"], cwd=folder, check=True, capture_output=True
        )
        return time.perf_counter() - start


def measure(trials: int = 100) -> dict[str, float]:
    """Seconds, once the kernels are compiled. `start_up` is a run of one trial."""
    seconds("trials=1")
    count = f"trials={trials}"
    return {
        "reported": seconds(count, "workers=2"),
        "two_workers": seconds(count, "workers=2", "report=false"),
        "one_worker": seconds(count, "workers=1", "report=false"),
        "start_up": seconds("trials=1", "report=false"),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="20 trials")
    reported, two, one, start_up = measure(20 if parser.parse_args().quick else 100).values()
    print(f"stored and reported, 2 workers: {reported:.1f} s")
    print(f"stored: 1 worker {one:.1f} s, 2 workers {two:.1f} s ({one / two:.2f}×)")
    print(f"less the start-up of {start_up:.1f} s: {(one - start_up) / (two - start_up):.2f}×")
