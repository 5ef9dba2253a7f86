"""A converged gravexp ensemble beside one SimPEG inversion: time, and closeness to the truth.

Both sides compute their own sensitivities and may use every core; compiling is left out.
"""

import argparse
import os
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import scoring
import simpeg_peer
from results import Row, seconds
from rough_ground import SIDE, World, make_world, without_trend
from scoring import Score, Truth, accuracy
from surveys import Case, from_folder, generated

from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Body, Problem, Tolerance
from gravexp.bodies.sampler import sample
from gravexp.methods.shared.tolerance import rms_quantile
from gravexp.physics.gravity import gravity_sensitivity
from gravexp.physics.grid import Grid

THREADS = os.cpu_count() or 1
UNDER = {2: "a profile", 3: "a map"}
WRONG = (0.75, 1.25)


def uniform(arguments: argparse.Namespace) -> list[Row]:
    """The cell sampler in a uniform host, from arrays and as a whole run."""
    rows = []
    for title, cases in _groups(arguments, arguments.shapes):
        _compile(cases[0])
        bare = np.mean([ensemble_seconds(case) for case in cases])
        scores = [in_uniform_host(case) for case in cases]
        whole, (theirs, their_iou) = np.mean([s.seconds for s in scores]), _peer(cases, arguments)
        times = {"The ensemble": _beside(bare, theirs), "The whole run": _beside(whole, theirs)}
        peer = {"SimPEG": seconds(theirs), "Its IoU": f"{their_iou:.2f}"}
        rows.append({"Surveys": title} | times | accuracy(scores) | peer)
    return rows


def contrast(arguments: argparse.Namespace) -> list[Row]:
    """The IoU of each side when both are told a wrong contrast."""
    rows = []
    for title, cases in _groups(arguments, (arguments.shapes[0], 0)):
        rows.append({"Surveys": title})
        for factor in WRONG:
            told = [replace(case, density=factor * case.density) for case in cases]
            ours = np.mean([in_uniform_host(case).iou for case in told])
            rows[-1][f"{factor} of the contrast"] = f"{ours:.2f}, {_peer(told, arguments)[1]:.2f}"
    return rows


def rough(arguments: argparse.Namespace) -> list[Row]:
    """`gravexp.invert` on its defaults, in uneven host rock."""
    rows = []
    for axes, count in zip(UNDER, arguments.worlds, strict=True):
        if worlds := [make_world(seed, axes) for seed in range(count)]:
            simpeg_peer.compile_kernels(_for_peer(worlds[0], on_defaults(worlds[0]).grid))
            scores = [on_defaults(world) for world in worlds]
            cases = [_for_peer(world, s.grid) for world, s in zip(worlds, scores, strict=True)]
            ours, (theirs, their_iou) = (
                np.mean([s.seconds for s in scores]),
                _peer(cases, arguments),
            )
            row = {
                "Surveys": f"{count} under {UNDER[axes]}",
                "The whole run": _beside(ours, theirs),
            }
            peer = {"SimPEG": seconds(theirs), "Its IoU": f"{their_iou:.2f}"}
            rows.append(row | accuracy(scores) | peer)
    return rows


def ensemble_seconds(case: Case) -> float:
    """From the arrays to the ensemble, as the numerical packages do it in a notebook."""
    start = time.perf_counter()
    dtype = np.float32 if case.grid.ndim == 3 else np.float64
    rows = gravity_sensitivity(case.grid, case.stations, dtype=dtype, threads=THREADS)
    tolerance = Tolerance(case.noise * rms_quantile(len(case.values)))
    bodies, fit = (Body((case.density, case.density)),), prepare_fit(rows, case.values)
    problem = Problem(case.grid.shape, fit, bodies, tolerance, case.noise)
    sample(problem, np.random.default_rng(1), threads=THREADS)
    return time.perf_counter() - start


def in_uniform_host(case: Case) -> Score:
    names = "xz" if case.grid.ndim == 2 else "xyz"
    grid = {name: case.grid.edges(axis)[[0, -1]].tolist() for axis, name in enumerate(names)}
    settings = {"grid": grid | {"cell": case.grid.spacing[0]}, "background": "none"}
    told = {"density": case.density, "noise": case.noise, "host": "uniform"}
    return scoring.invert(case.stations, case.values, case.truth, **told, **settings)


def on_defaults(world: World, **settings: Any) -> Score:
    told = {"density": world.density, "noise": world.noise}
    return scoring.invert(world.stations, world.observed, _truth_of(world), **told, **settings)


def _truth_of(world: World) -> Truth:
    return Truth(world.points, SIDE[world.points.shape[1]])


def _for_peer(world: World, grid: Grid) -> Case:
    """SimPEG is given more than a user has: the true trend, and the true scatter about it."""
    rest = without_trend(world.observed - world.body_field, world.stations)
    values = np.sign(world.density) * (world.body_field + rest)
    return Case(grid, world.stations, values, abs(world.density), rest.std(), _truth_of(world))


def _groups(arguments: argparse.Namespace, counts: tuple[int, int]) -> Iterator[tuple[str, list]]:
    for axes, count in zip(UNDER, counts, strict=True):
        if count and arguments.cases:
            cases = from_folder(arguments.cases, axes)
            yield f"{len(cases)} cases under {UNDER[axes]}", cases
        if count:
            yield f"{count} shapes under {UNDER[axes]}", generated(axes, count)


def _compile(case: Case) -> None:
    in_uniform_host(case)
    ensemble_seconds(case)
    simpeg_peer.compile_kernels(case)


def _peer(cases: list[Case], arguments: argparse.Namespace) -> tuple[float, float]:
    """SimPEG's mean seconds and IoU, at the setting and the cut that give the best IoU."""
    candidates = []
    for norms in simpeg_peer.SETTINGS[: None if arguments.all_settings else 1]:
        pairs = [(case, simpeg_peer.invert(case, norms, case.density)) for case in cases]
        spent = float(np.mean([result.seconds for _, result in pairs]))
        for cut in pairs[0][1].bodies:
            iou = np.mean([case.truth.iou(case.grid, found.bodies[cut]) for case, found in pairs])
            candidates.append((spent, float(iou)))
            if arguments.all_settings:
                print(f"SimPEG at {norms}, cut by {cut}: IoU {iou:.3f}, {seconds(spent)}")
    return max(candidates, key=lambda candidate: candidate[1])


def _beside(ours: float, theirs: float) -> str:
    return f"{seconds(ours)}, **{theirs / ours:.1f}×**"
