"""How much the study's scores depend on what its paper leaves open. Prints a Markdown table."""

import argparse
import tempfile
from pathlib import Path

import gravexp

CRITERIA = ["laplace", "wald", "savage", "hurwicz"]
CHOICES = {
    "the default": [],
    "cover 100 m, not 500": ["topography.elevation=-400"],
    "cover 1,000 m": ["topography.elevation=500"],
    "22 × 10 cells, not 20 × 11": ["grid.x=[1400,3600]", "grid.z=[-1500,-500]"],
    "L1 norm": ["tolerance=l1", "tolerance.factor=1.3"],
    "max norm": ["tolerance=max", "tolerance.factor=2.6"],
    "a free constant background": ["background=constant"],
    "spurs allowed": ["priors.min_neighbours=1"],
    "200 starts": ["solver.starts=200"],
    "the pinned-cell pass": ["solver.passes=[pinned]"],
    "both passes": ["solver.passes=[pinned,forbidden]"],
}


def measure(trials: int = 30) -> dict[str, list[float]]:
    """For each choice, in km²: the mean scores, Wald's deviation, and Laplace's actual overlap."""
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        for choice, overrides in CHOICES.items():
            settings = ["experiment=criteria_study", f"trials={trials}", "report=false", *overrides]
            picks = gravexp.run(*settings, db=Path(folder) / "results.db", quiet=True).picks()
            by_criterion = picks.groupby("criterion")[["score", "reliable"]]
            means, spreads = by_criterion.mean() / 1e6, by_criterion.std() / 1e6
            extras = [spreads.score["wald"], means.reliable["laplace"]]
            rows[choice] = [*means.score[CRITERIA], *extras]
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="3 trials for each choice")
    print("| choice | Laplace | Wald | Savage | Hurwicz | Wald's std | Laplace, actual |")
    print("|---" * 7 + "|")
    for choice, values in measure(3 if parser.parse_args().quick else 30).items():
        print("|", " | ".join([choice, *(f"{value:.3f}" for value in values)]), "|")
