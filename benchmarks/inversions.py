"""A converged gravexp ensemble beside one SimPEG inversion: time, and overlap with the truth.

SimPEG runs at each of several settings and is quoted at the one with the best mean overlap.
Both sides compute their own sensitivities and may use every core; compiling is left out.
"""

import argparse
import os
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import simpeg_peer
from surveys import Case, from_folder, generated

import gravexp
from gravexp.bodies.ensemble import unpack
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Body, Problem, Tolerance
from gravexp.bodies.sampler import sample
from gravexp.methods.shared.tolerance import rms_quantile
from gravexp.physics.gravity import gravity_sensitivity

THREADS = os.cpu_count() or 1
WRONG = (0.75, 1.25)


@dataclass(frozen=True)
class Inverted:
    seconds: float
    iou: float
    localization: np.ndarray
    converged: bool


def ensemble_only(case: Case) -> Inverted:
    """From the arrays to the ensemble, as the numerical packages do it in a notebook."""
    start = time.perf_counter()
    dtype = np.float32 if case.grid.ndim == 3 else np.float64
    rows = gravity_sensitivity(case.grid, case.stations, dtype=dtype, threads=THREADS)
    tolerance = Tolerance(case.noise * rms_quantile(len(case.values)))
    bodies = (Body((case.density, case.density)),)
    problem = Problem(
        case.grid.shape, prepare_fit(rows, case.values), bodies, tolerance, case.noise
    )
    ensemble = sample(problem, np.random.default_rng(1), threads=THREADS)
    seconds = time.perf_counter() - start
    cells = unpack(ensemble.supports.union_bits(), case.grid.size)
    localization = np.einsum("n,nc->c", ensemble.weights, cells)
    pick = cells[np.einsum("nc,c->n", cells, localization).argmax()]
    return Inverted(seconds, case.iou(pick), localization, ensemble.convergence.converged)


def whole_run(case: Case, density: float) -> Inverted:
    """`gravexp.invert` on its defaults: also the config, the appraisal and the database."""
    names = "xz" if case.grid.ndim == 2 else "xyz"
    grid = {name: case.grid.edges(axis)[[0, -1]].tolist() for axis, name in enumerate(names)}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run = gravexp.invert(
            (case.stations, case.values),
            density=density,
            noise=case.noise,
            grid=grid | {"cell": case.grid.spacing[0]},
            background="none",
            report=False,
            quiet=True,
            db=Path(folder, "results.db"),
        )
        seconds = time.perf_counter() - start
        arrays, metrics = run.arrays(), run.metrics().iloc[0]
    if "pick_laplace" not in arrays:  # nothing is admissible, which counts as no overlap
        return Inverted(seconds, 0.0, np.zeros(case.grid.size), False)
    iou = case.iou(arrays["pick_laplace"] > 0)
    return Inverted(seconds, iou, arrays["localization"], bool(metrics["converged"]))


def seed_difference(one: Inverted, other: Inverted) -> float:
    relevant = np.maximum(one.localization, other.localization) > 0.05
    return float(np.abs(one.localization - other.localization)[relevant].mean())


def best_cut(cases: list[Case], results: list[simpeg_peer.Recovered]) -> float:
    """The mean IoU under the better way of cutting a model into a body."""
    pairs = list(zip(cases, results, strict=True))
    return max(np.mean([c.iou(r.bodies[cut]) for c, r in pairs]) for cut in results[0].bodies)


def compare(cases: list[Case], settings: tuple[simpeg_peer.Norms, ...], wrong: bool) -> dict:
    """Means over the cases. With `wrong`, also the IoU of each side at a wrong contrast."""
    whole_run(cases[0], cases[0].density)
    simpeg_peer.compile_kernels(cases[0])
    bare = [ensemble_only(case) for case in cases]
    whole = [whole_run(case, case.density) for case in cases]
    peer = {s: [simpeg_peer.invert(case, s, case.density) for case in cases] for s in settings}
    best = max(peer, key=lambda norms: best_cut(cases, peer[norms]))
    row = {
        "ensemble_seconds": np.mean([result.seconds for result in bare]),
        "run_seconds": np.mean([result.seconds for result in whole]),
        "iou": np.mean([result.iou for result in whole]),
        "converged": sum(result.converged for result in whole),
        "seed_difference": np.mean(list(map(seed_difference, bare, whole))),
        "peer_setting": best,
        "peer_seconds": np.mean([result.seconds for result in peer[best]]),
        "peer_iou": best_cut(cases, peer[best]),
        "peer_chi_squared": np.percentile([result.chi_squared for result in peer[best]], [0, 100]),
        "wrong": {},
    }
    for factor in WRONG * wrong:
        ours = np.mean([whole_run(case, factor * case.density).iou for case in cases])
        theirs = [simpeg_peer.invert(case, best, factor * case.density) for case in cases]
        row["wrong"][factor] = ours, best_cut(cases, theirs)
    return row


def describe(title: str, count: int, row: dict) -> str:
    ours, whole, theirs = row["ensemble_seconds"], row["run_seconds"], row["peer_seconds"]
    low, high = row["peer_chi_squared"]
    lines = [
        f"{title} ({count}): SimPEG at {row['peer_setting']}, χ² per datum {low:.2f} to {high:.2f}",
        f"  time: SimPEG {theirs:.2f} s; ensemble {ours:.3f} s ({theirs / ours:.1f}×); "
        f"whole run {whole:.2f} s ({theirs / whole:.1f}×)",
        f"  IoU: SimPEG {row['peer_iou']:.3f}; gravexp {row['iou']:.3f} "
        f"({row['iou'] / row['peer_iou']:.2f}×)",
        f"  {row['converged']} converged; two seeds differ by {row['seed_difference']:.3f}",
    ]
    lines += [
        f"  IoU at {factor} × the contrast: SimPEG {peer:.3f}; gravexp {own:.3f}"
        for factor, (own, peer) in row["wrong"].items()
    ]
    return "\n".join(lines)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cases", type=Path, help="a folder with cases.json, to run as well")
    parser.add_argument("--shapes", type=int, nargs=2, default=(30, 5), metavar=("2D", "3D"))
    parser.add_argument("--quick", action="store_true", help="two 2D shapes, one peer setting")


def report(arguments: argparse.Namespace) -> None:
    settings = simpeg_peer.SETTINGS[: 1 if arguments.quick else None]
    for axes, count in zip((2, 3), (2, 0) if arguments.quick else arguments.shapes, strict=True):
        groups = {"cases": from_folder(arguments.cases, axes)} if arguments.cases else {}
        groups |= {"generated shapes": generated(axes, count)} if count else {}
        for name, cases in groups.items():
            row = compare(cases, settings, wrong=axes == 2 or name == "cases")
            print(describe(f"{axes}D {name}", len(cases), row), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser)
    report(parser.parse_args())
