"""How time and memory grow with the cells and the stations under a map."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from commands import cost_of, invert_words
from inversions import in_uniform_host
from results import Row, seconds
from rough_ground import SIDE, WIDTH, make_world
from scoring import Truth, accuracy, score
from surveys import generated

import gravexp
from gravexp.physics.grid import Grid


def cells(arguments: argparse.Namespace) -> list[Row]:
    """The same surveys and bodies in a uniform host, on cells of 50 m and of 25 m."""
    cases, rows, before = generated(3, 1 if arguments.quick else 2), [], None
    in_uniform_host(cases[0])
    for split in (1,) if arguments.quick else (1, 2):
        origin, spacing, shape = cases[0].grid.origin, cases[0].grid.spacing, cases[0].grid.shape
        grid = Grid(origin, tuple(s / split for s in spacing), tuple(int(n * split) for n in shape))
        scores = [in_uniform_host(replace(case, grid=grid)) for case in cases]
        spent = float(np.mean([s.seconds for s in scores]))
        times = {
            "The whole run": seconds(spent),
            "Growth": f"**{spent / before:.1f}×**" if before else "",
        }
        before = spent
        rows.append({"Cells": f"{grid.size:,}"} | times | accuracy(scores))
    return rows


def million(arguments: argparse.Namespace) -> list[Row]:
    """The command `invert` on a million cells under 10,000 scattered stations, without a report."""
    side, count = (20, 400) if arguments.quick else (100, 10_000)
    world, width = make_world(0, 3, count, rough=False), WIDTH[3]
    cell = [width / side, width / side, width / 2 / side]
    grid = [f"grid.x=[0,{width}]", f"grid.y=[0,{width}]", f"grid.z=[{-width / 2},0]"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        told = {"density": world.density, "noise": world.noise}
        words = invert_words(folder, world.stations, world.observed, **told)
        cost = cost_of([*words, *grid, f"grid.cell={cell}", "report=false"], folder)
        run = gravexp.open_run("last", db=Path(folder, "results.db"))
        found = score(run, Truth(world.points, SIDE[3]), cost.seconds)
    sizes = {"Cells": f"{found.grid.size:,}", "Stations used": f"{found.stations:,}"}
    costs = {"The command": seconds(cost.seconds), "Memory": f"{cost.gigabytes:.1f} GB"}
    return [sizes | costs | accuracy([found])]
