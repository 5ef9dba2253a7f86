"""How deep, where, how large and how heavy a body is, over an ensemble."""

from typing import NamedTuple

import numpy as np

from gravexp.appraisal.soundings import Soundings
from gravexp.arrays import Bytes, Floats
from gravexp.bodies.engine.tally import running_sums
from gravexp.physics.ground import column_centres


class Interval(NamedTuple):
    low: float
    median: float
    high: float


def interval(values: Floats, weights: Floats, probability: float = 0.9) -> Interval:
    """The weighted median, and the central range that holds at least `probability`."""
    order = np.argsort(values[weights > 0], kind="stable")
    ranked, below = values[weights > 0][order], np.cumsum(weights[weights > 0][order])
    shares = np.array([1 - probability + 1e-12, 1 - 1e-12, 1 + probability - 1e-12]) / 2
    return Interval(*ranked[np.searchsorted(below, shares * below[-1])].tolist())


def body_geometry(soundings: Soundings) -> dict[str, Floats]:
    """For each support of one body, none of them empty, in metres:

    `top_depth` and `bottom_depth`, the least and greatest depth below the ground; `centre_x`,
    (`centre_y`,) and `centre_depth` of its centroid; and `size`, its area or volume.
    """
    grid = soundings.grid
    starts = np.searchsorted(soundings.support, np.arange(len(soundings.weights)))
    cells = np.add.reduceat(soundings.cells, starts)

    def centroid(of_columns: Floats) -> Floats:
        return np.add.reduceat(of_columns * soundings.cells, starts) / cells

    places = column_centres(grid)[soundings.column].T
    elevation = grid.origin[-1] + grid.spacing[-1] * (soundings.layer_sum / soundings.cells + 0.5)
    return {
        "top_depth": np.minimum.reduceat(soundings.top, starts),
        "bottom_depth": np.maximum.reduceat(soundings.bottom, starts),
        **{f"centre_{axis}": centroid(place) for axis, place in zip("xy", places, strict=False)},
        "centre_depth": centroid(soundings.ground[soundings.column] - elevation),
        "size": cells * grid.cell_measure,
    }


def excess_mass(bits: Bytes, contrast: Floats, factors: Floats, cell_measure: float) -> Floats:
    """Tonnes (per metre, in 2D) for each packed support (n, bytes); negative for a light body.

    `contrast` (n) is in g/cm³, and is multiplied by `factors` in each cell.
    """
    cells = running_sums(np.ascontiguousarray(bits), np.ones((len(factors), 1)), factors)[:, 0]
    return contrast * cells * cell_measure
