"""A run of gravexp, timed and set against a true body that need not follow its grid."""

import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from results import Row
from rough_ground import lattice

import gravexp
from gravexp.physics.grid import Grid

QUANTITIES = ("top_depth", "centre_depth", "size")
LIKELY = 0.8


@dataclass(frozen=True)
class Truth:
    """A body of equal cubes."""

    points: np.ndarray
    side: float

    @property
    def size(self) -> float:
        return len(self.points) * self.side ** self.points.shape[1]

    def shares(self, grid: Grid) -> np.ndarray:
        """How much of each cell it fills."""
        half, edges = [self.side / 2] * grid.ndim, [grid.edges(a) for a in range(grid.ndim)]
        parts = lattice([-h for h in half], half, self.side / 4).reshape(-1, grid.ndim)
        counts = sum(np.histogramdd(self.points + part, edges)[0] for part in parts).ravel()
        return np.minimum(counts / len(parts) * self.side**grid.ndim / grid.cell_measure, 1)

    def iou(self, grid: Grid, body: np.ndarray) -> float:
        shared = self.shares(grid)[body].sum() * grid.cell_measure
        return float(shared / (body.sum() * grid.cell_measure + self.size - shared))

    def quantities(self, ground: float) -> dict[str, float]:
        depths = ground - self.points[:, -1]
        values = depths.min() - self.side / 2, depths.mean(), self.size
        return dict(zip(QUANTITIES, values, strict=True))


@dataclass(frozen=True)
class Score:
    """A run without an answer has no overlap, and misses with every interval."""

    seconds: float
    grid: Grid
    stations: int
    iou: float = 0.0
    held: tuple[bool, ...] = (False,) * len(QUANTITIES)
    """Whether the 90% interval of each of the `QUANTITIES` holds the truth."""
    converged: bool = False
    width: float = np.nan
    """Of the size's interval, as a share of the true size."""
    likely: tuple[float, int] = (0.0, 0)
    """Of the cells with a probability above `LIKELY`: how many are the body's, and their count."""


def invert(stations: np.ndarray, values: np.ndarray, truth: Truth, **settings: Any) -> Score:
    """`gravexp.invert`: the checks, the ensemble, its appraisal and a new database; no report."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = {"report": False, "quiet": True, "db": Path(folder, "results.db")}
        start = time.perf_counter()
        run = gravexp.invert((stations, values), **options, **settings)
        return score(run, truth, time.perf_counter() - start)


def score(run: gravexp.Run, truth: Truth, seconds: float) -> Score:
    arrays, metrics = run.arrays(), run.metrics().iloc[0]
    grid, stations = Grid.from_array(arrays["grid"]), len(arrays["stations"])
    if "pick_laplace" not in arrays:
        return Score(seconds, grid, stations)
    intervals, held = run.table("intervals").query("body == 1").set_index("quantity"), []
    for name, value in truth.quantities(arrays["ground"].mean()).items():
        slack = grid.spacing[-1] / 2 if name == "top_depth" else 1e-9 * value  # a top is a cell's
        held.append(bool(intervals.low[name] - slack <= value <= intervals.high[name] + slack))
    iou = truth.iou(grid, arrays["pick_laplace"] == 1)
    width = (intervals.high["size"] - intervals.low["size"]) / truth.size
    shares = truth.shares(grid)[arrays["localization"] > LIKELY]
    converged, likely = bool(metrics["converged"]), (shares.sum(), len(shares))
    return Score(seconds, grid, stations, iou, tuple(held), converged, width, likely)


def accuracy(scores: list[Score]) -> Row:
    return {
        "IoU": f"{np.mean([s.iou for s in scores]):.2f}",
        "Coverage": f"{np.mean([s.held for s in scores]):.0%}",
        "Converged": f"{sum(s.converged for s in scores)} of {len(scores)}",
    }
