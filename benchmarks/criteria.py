"""All criteria over 20,000 supports, beside a blocked float32 NumPy matrix product.

The baseline drops the cells that no support holds, and computes only the ten classic criteria.
gravexp also computes the extensions. Both must give the same scores.
"""

import argparse
import time
import tracemalloc

import numpy as np
from threadpoolctl import threadpool_limits

from gravexp.appraisal.decision import decide
from gravexp.appraisal.game import Game
from gravexp.bodies.ensemble import pack, unpack
from gravexp.physics.families import random_body
from gravexp.physics.grid import Grid

GRIDS = {
    "2D": Grid((0.0, -800.0), (50.0, 50.0), (34, 16)),
    "3D": Grid((0.0, 0.0, -1000.0), (50.0, 50.0, 50.0), (40, 40, 20)),
}
BLOCK = 512


def ensemble(grid: Grid, count: int) -> Game:
    """Supports that scatter about a sheet, as a sampler's do: its level sets under noise."""
    from scipy.ndimage import gaussian_filter

    rng = np.random.default_rng(0)
    body = random_body("sheet", grid, rng).reshape(grid.shape)
    share = gaussian_filter(body.astype(np.float32), 1.5).ravel()
    near = np.flatnonzero(share > 0.02)
    bits, mask = np.empty((count, -(-grid.size // 8)), np.uint8), np.zeros(grid.size, bool)
    for row in bits:
        mask[near] = rng.random(len(near)) < share[near]
        row[:] = pack(mask)
    return Game(bits, rng.random(count), rng.dirichlet(np.ones(count)))


def with_matmul(game: Game, cells: int) -> dict[str, np.ndarray]:
    held = np.flatnonzero(unpack(np.bitwise_or.reduce(game.bits), cells))
    blocks = [slice(start, start + BLOCK) for start in range(0, len(game), BLOCK)]
    masks = np.vstack([unpack(game.bits[rows], cells).take(held, axis=1) for rows in blocks])
    masks, weights = masks.astype(np.float32), game.weights.astype(np.float32)
    sizes = masks.sum(axis=1)
    mean, worst, regret, likeness = np.empty((4, len(game)))
    for rows in blocks:
        shared = masks[rows] @ masks.T
        mean[rows], worst[rows] = shared @ weights, shared.min(axis=1)
        lost = sizes - shared
        regret[rows] = lost.max(axis=1)
        lost += sizes[rows, None]
        likeness[rows] = np.divide(shared, lost, out=lost).min(axis=1)
    return {
        "laplace": mean,
        "wald": worst,
        "savage": regret,
        "hurwicz": (worst + sizes) / 2,
        "expected_utility": mean,
        "hodges_lehmann": (worst + mean) / 2,
        "expected_regret": weights @ sizes - mean,
        "most_probable": weights,
        "least_misfit": game.misfit,
        "minimax": 1 - likeness,
    }


def measure(supports: int, threads: int = 2) -> list[dict]:
    """For each grid: the seconds of the baseline and of gravexp, and gravexp's peak memory."""
    rows = []
    for name, grid in GRIDS.items():
        decide(ensemble(grid, 50))
        game = ensemble(grid, supports)
        with threadpool_limits(threads):
            start = time.perf_counter()
            expected = with_matmul(game, grid.size)
            row = {"grid": name, "matmul": time.perf_counter() - start}
        for label, names in ("classic", list(expected)), ("all", None):
            start = time.perf_counter()
            scores = decide(Game(game.bits, game.misfit, game.weights), names, threads).scores
            row[label] = time.perf_counter() - start
        for criterion, values in expected.items():
            np.testing.assert_allclose(scores[criterion], values, rtol=1e-3)
        tracemalloc.start()
        decide(game, threads=threads)
        rows.append(row | {"megabytes": tracemalloc.get_traced_memory()[1] / 1e6})
        tracemalloc.stop()
    return rows


def report(quick: bool) -> None:
    for row in measure(2_000 if quick else 20_000):
        print(
            f"  {row['grid']}: matmul {row['matmul']:.2f} s; "
            f"the same criteria {row['classic']:.2f} s ({row['matmul'] / row['classic']:.1f}×); "
            f"with the extensions {row['all']:.2f} s ({row['matmul'] / row['all']:.1f}×), "
            f"in {row['megabytes']:.0f} MB"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="2,000 supports")
    report(parser.parse_args().quick)
