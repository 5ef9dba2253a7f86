"""How often the intervals of `gravexp invert` hold the truth, on each kind of ground."""

import argparse

import numpy as np
from inversions import UNDER, on_defaults
from results import Row
from rough_ground import GROUNDS, make_world
from scoring import LIKELY, accuracy

WORLDS = {2: 40, 3: 12}


def table(arguments: argparse.Namespace) -> list[Row]:
    counts = {2: 1} if arguments.quick else WORLDS
    return [_row(axes, ground, count) for axes, count in counts.items() for ground in GROUNDS]


def _row(axes: int, ground: str, count: int) -> Row:
    scores = [on_defaults(make_world(seed, axes, ground=ground)) for seed in range(count)]
    held, summary = np.mean([s.held for s in scores], axis=0), accuracy(scores)
    true, likely = np.sum([s.likely for s in scores], axis=0)
    return {
        "Ground": f"{ground.capitalize()}, under {UNDER[axes]}",
        "Converged": summary["Converged"],
        "IoU": summary["IoU"],
        "Top, centre and mass held": ", ".join(f"{share:.0%}" for share in held),
        "Width of the mass's interval": f"{np.nanmedian([s.width for s in scores]):.2f}",
        f"True share of cells above {LIKELY}": f"{true / max(likely, 1):.2f}",
    }
