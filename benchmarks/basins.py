"""How close the automatic depth to basement comes, and how often its band holds the truth.

The basins are polygons and sheets whose field comes from a fine sum of prisms. Each is read from
a file, with nothing given but its contrast and noise. The prior's constants were chosen on the
`TUNED` kinds under a profile, on clean ground and in the `patchy` host, with seeds below 100.
"""

import argparse
import time
from typing import NamedTuple

import numpy as np
from scipy.interpolate import interpn

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.method import Trial
from gravexp.methods.surfaces.trial import run
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.rough_rock import ROCKS, rough_field
from gravexp.store.records import TrialResult
from gravexp.surfaces.columns import lattice

LENGTH, DENSITY, NOISE = 20_000.0, -0.4, 0.1
TUNED = ("sag", "graben", "half-graben", "irregular", "open")
KINDS = (*TUNED, "terraces", "dominoes", "listric", "fractal")
FINE = {1: 10.0, 2: 200.0}
"""The width of the true prisms, under a profile and under a map."""


class World(NamedTuple):
    stations: np.ndarray
    values: np.ndarray
    axes: list[np.ndarray]
    floor: np.ndarray


def random_floor(kind: str, x: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Its depth across the strike."""
    left, right, depth = rng.uniform(2e3, 7e3), rng.uniform(13e3, 18e3), rng.uniform(300, 2500)
    fault = depth / np.tan(np.radians(rng.uniform(45, 75)))
    across = np.clip((x - left) / (right - left), 0, 1)
    inside = (across > 0) & (across < 1)
    breaks = np.r_[0, (np.arange(1, 4) + rng.uniform(-0.3, 0.3, 3)) / 4, 1]
    block = np.searchsorted(breaks[1:-1], across)
    within = (across - breaks[block]) / np.diff(breaks)[block]
    waves = np.arange(1, 60)[:, None]
    ripples = rng.normal(size=59) @ (np.sin(np.pi * waves * across) / waves**1.2)

    def polygon(corners: list[float], shares: list[float]) -> np.ndarray:
        return np.interp(x, [left, *corners, right], [0, *shares, 0])

    shape = {
        "sag": np.sin(np.pi * across) ** 2,
        "graben": polygon([left + fault, right - fault], [1, 1]),
        "half-graben": polygon([right - fault], [1]),
        "irregular": polygon(list(np.linspace(left, right, 6)[1:-1]), list(rng.uniform(0.3, 1, 4))),
        "terraces": inside * rng.uniform(0.25, 1, 4)[block],  # between vertical faults
        "dominoes": inside * rng.uniform(0.5, 1, 4)[block] * (0.5 + 0.5 * within),
        "listric": np.minimum(2.5 * np.sqrt(across), 1) * (1 - across**2),
        "fractal": np.maximum(np.sin(np.pi * across) ** 0.5 + 0.2 * ripples, 0) * inside,
        "open": np.interp(x, [left, left + fault, right], [0, 1, rng.uniform(0.3, 1)]),
    }[kind]
    return depth * shape / shape.max()


def make_world(kind: str, seed: int, axes: int, host: str | None) -> World:
    """Every second basin stands on a regional level, and every fourth on a slope too."""
    rng, step = np.random.default_rng([seed, KINDS.index(kind), axes]), FINE[axes]
    reach = 5 * LENGTH if (kind, axes) == ("open", 1) else LENGTH
    lines = [np.arange(step / 2, reach, step)] * axes
    grid = lattice(lines)
    if axes == 1:
        places = np.sort(rng.uniform(-100, 100, 61) + np.linspace(0, LENGTH, 61))[:, None]
        floor = random_floor(kind, grid[:, 0], rng)
    else:
        places, angle = rng.uniform(0, LENGTH, (300, 2)), rng.uniform(0, np.pi)
        across, along = (
            (grid - LENGTH / 2) @ [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
        ).T
        taper = np.clip((rng.uniform(6e3, 8e3) - np.abs(along)) / 3e3, 0, 1)
        floor = random_floor(kind, across + LENGTH / 2, rng) * taper
    sides = np.stack([grid - step / 2, grid + step / 2], axis=-1).reshape(len(grid), -1)
    prisms = np.column_stack([sides, -floor, 0 * floor])[floor > 0]
    stations = np.column_stack([places, np.zeros(len(places))])
    field = DENSITY * prism_gravity(prisms, stations).sum(axis=0)
    peak, values = np.abs(field).max(), field + rng.normal(0, NOISE, len(field))
    values += (
        -12.0 * (seed % 2) + (seed % 4 == 3) * rng.normal(0, 0.3) * peak * places[:, 0] / LENGTH
    )
    if host:
        values += rng.uniform(0.03, 0.08) * peak * rough_field(host, stations, rng)
    return World(stations, values, lines, floor.reshape([len(line) for line in lines]))


def invert(world: World, overrides: list[str]) -> TrialResult:
    header = "x,gravity" if len(world.axes) == 1 else "x,y,gravity"
    rows = np.column_stack([world.stations[:, :-1], world.values])
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])
    told = ["data.file=basin.csv", f"surface.density={DENSITY}", f"noise.level={NOISE}"]
    [composed] = compose_runs(["experiment=contact_pareto", *told, *overrides], {})
    return run(Trial(composed.settings, 0, {"basin.csv": text.encode()}))


def true_depths(world: World, arrays: dict[str, np.ndarray]) -> np.ndarray:
    centres = [arrays[f"column_{axis}"] for axis in "xy"[: len(world.axes)]]
    return interpn(world.axes, world.floor, lattice(centres), bounds_error=False, fill_value=None)


def score(world: World, arrays: dict[str, np.ndarray]) -> list[float]:
    """Within the basin: the error, the band's width and what it holds. No band holds nothing."""
    if "depth_median" not in arrays:
        return [np.nan, np.nan, 0.0]
    truth = true_depths(world, arrays)
    low, median, high = (arrays[f"depth_{k}"][0, truth > 0] for k in ("low", "median", "high"))
    truth = truth[truth > 0]
    error = np.sqrt(np.mean((median - truth) ** 2)) / truth.max()
    return [error, np.mean(high - low) / truth.max(), np.mean((low <= truth) & (truth <= high))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="1 basin of each kind")
    parser.add_argument("--count", type=int, default=8, help="basins of each kind on each ground")
    parser.add_argument("--maps", action="store_true", help="300 scattered stations, not a profile")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument(
        "--grounds", nargs="+", choices=("clean", "rough"), default=("clean", "rough")
    )
    parser.add_argument("overrides", nargs="*", help="such as prior=bumps")
    options = parser.parse_args()
    seeds = range(100, 100 + (1 if options.quick else options.count))
    hosts = [name for name in ROCKS if name != "patchy"]
    print("Means within the basins; error and width are shares of the greatest depth.\n")
    print("| kind | ground | RMS error | width of the 90% band | truth within it | CPU s |")
    print("|---" * 6 + "|")
    for kind in options.kinds:
        for ground in options.grounds:
            scores, seconds = [], []
            for seed in seeds:
                host = hosts[(seed + KINDS.index(kind)) % len(hosts)] if ground == "rough" else None
                world, start = make_world(kind, seed, 1 + options.maps, host), time.process_time()
                scores.append(score(world, invert(world, options.overrides).arrays))
                seconds.append(time.process_time() - start)
            error, width, held = np.nanmean(scores, axis=0)
            shares = f"{error:.1%} | {width:.0%} | {held:.0%}"
            print(f"| {kind} | {ground} | {shares} | {np.median(seconds):.1f} |", flush=True)


if __name__ == "__main__":
    main()
