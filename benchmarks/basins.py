"""How close the automatic depth to basement comes, and how often its band holds the truth.

The basins are not made of bumps: they are polygons, some with steep faults, whose field comes from
a fine sum of prisms. Each is read from a file, with nothing given but its contrast and noise.
"""

import argparse

import numpy as np

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.method import Trial
from gravexp.methods.surfaces.trial import run
from gravexp.physics.gravity import prism_gravity

LENGTH, DENSITY, NOISE = 20_000.0, -0.4, 0.1
X = np.linspace(0, LENGTH, 2001)
FAMILIES = ("sag", "graben", "half-graben", "irregular")


def random_floor(family: str, rng: np.random.Generator) -> np.ndarray:
    """Its depth at each of `X`."""
    left, right, depth = rng.uniform(2e3, 7e3), rng.uniform(13e3, 18e3), rng.uniform(300, 2500)
    fault = depth / np.tan(np.radians(rng.uniform(45, 75)))
    if family == "sag":
        return depth * np.sin(np.pi * np.clip((X - left) / (right - left), 0, 1)) ** 2
    corners, shares = {
        "graben": ([left + fault, right - fault], [1, 1]),
        "half-graben": ([right - fault], [1]),
        "irregular": (np.linspace(left, right, 6)[1:-1], rng.uniform(0.3, 1, 4)),
    }[family]
    return depth * np.interp(X, [left, *corners, right], [0, *shares, 0])


def score(family: str, seed: int, regional: float) -> list[float]:
    rng = np.random.default_rng([seed, FAMILIES.index(family)])
    floor, x = random_floor(family, rng), np.sort(rng.uniform(-100, 100, 61) + X[::33])
    strips = np.column_stack([X - 5, X + 5, -floor, 0 * X])[floor > 0]
    field = DENSITY * prism_gravity(strips, np.column_stack([x, 0 * x])).sum(axis=0)
    values = field + regional + rng.normal(0, NOISE, len(x))
    text = "x,gravity\n" + "".join(f"{at},{value}\n" for at, value in zip(x, values, strict=True))
    keys = {"data.file": "basin.csv", "surface.density": DENSITY, "noise.level": NOISE}
    [composed] = compose_runs(["experiment=contact_pareto"], keys)
    arrays = run(Trial(composed.settings, 0, {"basin.csv": text.encode()})).arrays
    if "depth_median" not in arrays:
        return [np.nan] * 3
    truth = np.interp(arrays["column_x"], X, floor)
    low, median, high = (
        arrays[f"depth_{part}"][0, truth > 0] for part in ("low", "median", "high")
    )
    truth = truth[truth > 0]
    error = np.sqrt(np.mean((median - truth) ** 2)) / floor.max()
    return [error, np.mean(high - low) / floor.max(), np.mean((low <= truth) & (truth <= high))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="2 basins of each family, not 8")
    count = 2 if parser.parse_args().quick else 8
    print("Means within the basins; error and width are shares of the greatest depth.\n")
    print("| family | with a band | RMS error | width of the 90% band | truth within it |")
    print("|---" * 5 + "|")
    for family in FAMILIES:
        # Every second basin stands on a regional level that the inversion must find.
        scores = np.array([score(family, seed, -12.0 * (seed % 2)) for seed in range(count)])
        error, width, held = np.nanmean(scores, axis=0)
        banded = f"{np.isfinite(scores[:, 0]).sum()} of {count}"
        print(f"| {family} | {banded} | {error:.1%} | {width:.1%} | {held:.0%} |", flush=True)


if __name__ == "__main__":
    main()
