"""The peak memory and the time of one inversion on 250,000 cells under 2,500 stations.

It runs the whole command, store and report included, and sets the peak beside the estimate by
which oversized problems are refused. The aim is 4 GB.
"""

import argparse
import resource
import sys
import tempfile
import time
from contextlib import chdir

from gravexp.cli import main
from gravexp.methods.bodies.space.memory import memory_needed
from gravexp.physics.grid import Grid
from gravexp.store.database import Database

EXPERIMENT = [
    "experiment=synthetic",
    "survey.x=[30,4930]",
    "survey.y=[30,4930]",
    "grid.x=[0,5000]",
    "grid.y=[0,5000]",
    "grid.z=[-1250,0]",
    "body.density=0.4",
    "body.truth={family: null, centre: [2300,2600,-500], radii: [550,350,200]}",
]


def peak_memory() -> float:
    """In bytes."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak


def measure(overrides: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        started = time.perf_counter()
        if main(["run", "--db", "results.db", *EXPERIMENT, *overrides]) != 0:
            sys.exit(1)
        seconds = time.perf_counter() - started
        with Database("results.db") as database:
            metrics = database.metrics("last").iloc[0]
            grid = Grid.from_array(database.arrays("last", 0, ["grid"])["grid"])
    estimate = sum(memory_needed(grid, int(metrics.stations), matrices=1, covariance=False))
    print(
        f"\n{grid.size:,} cells × {metrics.stations:,.0f} stations: {seconds:.0f} s, "
        f"peak {peak_memory() / 1e9:.2f} GB (estimated {estimate / 1e9:.2f} GB), "
        f"{metrics.supports:,.0f} supports, IoU {metrics.get('iou', 0):.2f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="16,000 cells and 400 stations")
    parser.add_argument("overrides", nargs="*", help="such as solver=montage")
    arguments = parser.parse_args()
    cell, spacing = (125, 250) if arguments.quick else (50, 100)
    measure([f"grid.cell={cell}", f"survey.spacing={spacing}", *arguments.overrides])
