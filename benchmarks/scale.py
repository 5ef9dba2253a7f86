"""How time and memory grow with the cells and the stations under a map."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from commands import cost_of, invert_words
from inversions import in_uniform_host, on_defaults
from results import Row, seconds
from rough_ground import SIDE, WIDTH, make_world
from scoring import Score, Truth, accuracy, score
from surveys import generated

import gravexp
from gravexp.physics.grid import Grid


def cells(arguments: argparse.Namespace) -> list[Row]:
    """The same surveys and bodies on cells of 50 m and of 25 m, in each kind of host."""
    count, splits = (1, (1,)) if arguments.quick else (3, (1, 2))
    cases, worlds = generated(3, count), [make_world(seed, 3) for seed in range(count)]

    def uniform(split: int) -> list[Score]:
        return [in_uniform_host(replace(case, grid=_divided(case.grid, split))) for case in cases]

    def rough(split: int) -> list[Score]:
        box = {"x": [600, 2600], "y": [600, 2600], "z": [-1600, 0], "cell": 50 / split}
        return [on_defaults(world, grid=box) for world in worlds]

    in_uniform_host(cases[0]), on_defaults(make_world(0, 2))  # compile, or load
    rows, hosts = [], {"Uniform": uniform, "Rough, inferred": rough}
    for host, invert in hosts.items():
        before = None
        for scores in map(invert, splits):
            spent = float(np.mean([s.seconds for s in scores]))
            growth = f"**{spent / before:.1f}×**" if before else ""
            sizes = {"Host": host, "Cells": f"{scores[0].grid.size:,}"}
            rows.append(sizes | {"The whole run": seconds(spent), "Growth": growth})
            rows[-1], before = rows[-1] | accuracy(scores), spent
    return rows


def _divided(grid: Grid, split: int) -> Grid:
    spacing = tuple(side / split for side in grid.spacing)
    return Grid(grid.origin, spacing, tuple(count * split for count in grid.shape))


def million(arguments: argparse.Namespace) -> list[Row]:
    """The command `invert` on a million cells under 10,000 scattered stations, with its report."""
    side, count = (20, 400) if arguments.quick else (100, 10_000)
    world, width = make_world(0, 3, count, "clean"), WIDTH[3]
    cell = [width / side, width / side, width / 2 / side]
    grid = [f"grid.x=[0,{width}]", f"grid.y=[0,{width}]", f"grid.z=[{-width / 2},0]"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        told = {"density": world.density, "noise": world.noise}
        words = invert_words(folder, world.stations, world.observed, **told)
        cost = cost_of([*words, *grid, f"grid.cell={cell}"], folder)
        run = gravexp.open_run("last", db=Path(folder, "results.db"))
        found = score(run, Truth(world.points, SIDE[3]), cost.seconds)
    sizes = {"Cells": f"{found.grid.size:,}", "Stations used": f"{found.stations:,}"}
    costs = {"The command": seconds(cost.seconds), "Memory": f"{cost.gigabytes:.1f} GB"}
    return [sizes | costs | accuracy([found])]
