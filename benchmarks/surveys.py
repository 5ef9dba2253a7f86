"""Surveys with a known body: generated ones, and those of a folder of cases."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scoring import Truth

from gravexp.physics.families import FAMILIES, random_body
from gravexp.physics.gravity import gravity_sensitivity
from gravexp.physics.grid import Grid

NOISE_SHARE = 0.02
LINE = np.linspace(50, 1950, 30)
LAYOUTS = {
    2: (
        Grid((0.0, -850.0), (50.0, 50.0), (34, 16)),
        np.column_stack([np.arange(35) * 50.0, np.zeros(35)]),
    ),
    3: (
        Grid((0.0, 0.0, -1000.0), (50.0, 50.0, 50.0), (40, 40, 20)),
        np.array([(x, y, 2.0) for y in LINE for x in LINE]),
    ),
}


@dataclass(frozen=True)
class Case:
    grid: Grid
    stations: np.ndarray
    values: np.ndarray
    density: float
    noise: float
    truth: Truth


def generated(axes: int, count: int, seed: int = 2026) -> list[Case]:
    """The families in turn, at 0.3 g/cm³, under Gaussian noise of 2% of the peak."""
    grid, stations = LAYOUTS[axes]
    rows, rng, cases = gravity_sensitivity(grid, stations), np.random.default_rng(seed), []
    for number in range(count):
        truth = random_body(list(FAMILIES)[number % len(FAMILIES)], grid, rng)
        field = 0.3 * rows[truth].sum(axis=0)
        noise = float(NOISE_SHARE * field.max())
        body = Truth(grid.centres()[truth], grid.spacing[0])
        cases.append(Case(grid, stations, rng.normal(field, noise), 0.3, noise, body))
    return cases


def from_folder(folder: Path, axes: int) -> list[Case]:
    """The cases named 2d_* or 3d_* in cases.json: NAME.csv, NAME.truth.csv and their arguments."""
    entries = json.loads((folder / "cases.json").read_text())
    return [
        _read(folder, name, entry["args"])
        for name, entry in entries.items()
        if name.startswith(f"{axes}d_")
    ]


def _read(folder: Path, name: str, arguments: list[str]) -> Case:
    keys = dict(word.split("=") for word in arguments if "=" in word)
    spans = np.array([json.loads(keys[f"grid.{a}"]) for a in "xyz" if f"grid.{a}" in keys], float)
    cell = float(keys["grid.cell"])
    shape = tuple(round(length / cell) for length in np.ptp(spans, axis=1))
    grid = Grid(tuple(spans[:, 0].tolist()), (cell,) * len(shape), shape)
    table, centres = (
        np.loadtxt(folder / f"{name}{kind}.csv", delimiter=",", skiprows=1)
        for kind in ("", ".truth")
    )
    density, noise = (float(arguments[arguments.index(f) + 1]) for f in ("--density", "--noise"))
    return Case(
        grid, table[:, :-1].copy(), table[:, -1].copy(), density, noise, Truth(centres, cell)
    )
