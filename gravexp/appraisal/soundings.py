"""What a vertical hole would meet: one record for each support and each column that it holds."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.jit import kernel
from gravexp.physics.grid import Grid


@dataclass(frozen=True)
class Soundings:
    """Records in the order of support, then column. Build them with `sound`."""

    grid: Grid
    ground: Floats
    """The elevation of each column."""
    weights: Floats
    """Of each support; they sum to 1."""
    support: Ints
    column: Ints
    lowest: Ints
    """The layer of the lowest cell held, counted from the bottom of the grid."""
    highest: Ints
    cells: Ints
    layer_sum: Ints

    @property
    def top(self) -> Floats:
        """The depth from the ground to the roof, in metres."""
        return np.maximum(self.ground[self.column] - self.grid.edges(-1)[self.highest + 1], 0)

    @property
    def bottom(self) -> Floats:
        """The depth from the ground to the floor, in metres."""
        return self.ground[self.column] - self.grid.edges(-1)[self.lowest]

    def detection(self) -> Floats:
        """(cells): the probability that a hole from the ground into each cell has met a body."""
        layers = self.grid.shape[-1]
        first_met = self.column * layers + self.highest
        met = np.bincount(first_met, self.weights[self.support], self.grid.size)
        return np.minimum(met.reshape(-1, layers)[:, ::-1].cumsum(axis=1)[:, ::-1], 1).ravel()

    def hit_probability(self, depth: float = np.inf) -> Floats:
        """(columns): F(x, y, h), the probability that a hole of that depth enters a body."""
        weights = self.weights[self.support] * (self.top < depth)
        return np.minimum(np.bincount(self.column, weights, len(self.ground)), 1)

    def top_depth(self, quantile: float = 0.5) -> Floats:
        """(columns): a quantile of the depth to the roof, given a hit; NaN where there is none."""
        met = self.detection().reshape(len(self.ground), -1)
        layer = (met >= met[:, :1] * quantile * (1 - 1e-12)).sum(axis=1) - 1
        depths = np.maximum(self.ground - self.grid.edges(-1)[layer + 1], 0)
        return np.where(met[:, 0] > 0, depths, np.nan)


def sound(bits: Bytes, weights: Floats, grid: Grid, ground: Floats | None = None) -> Soundings:
    """Read packed supports (n, bytes) by column. The ground is by default the grid's top."""
    layers = grid.shape[-1]
    columns = grid.size // layers
    ground = np.full(columns, grid.edges(-1)[-1]) if ground is None else np.ravel(ground)
    most = np.minimum(np.bitwise_count(bits).sum(axis=1, dtype=np.int64), columns).sum()
    records = _read_columns(np.ascontiguousarray(bits), layers, most)
    return Soundings(grid, ground, weights / weights.sum(), *np.ascontiguousarray(records.T))


@kernel
def _read_columns(bits: Bytes, layers: int, most: int) -> Ints:
    """Rows of the fields of `Soundings`, from `support` on."""
    records = np.empty((most, 6), np.int32)
    last = -1
    for support in range(len(bits)):
        open_column = -1
        for place in range(bits.shape[1]):
            for bit in range(8 if bits[support, place] else 0):
                if (bits[support, place] >> bit) & 1:
                    column, layer = divmod(8 * place + bit, layers)
                    if column != open_column:
                        last, open_column = last + 1, column
                        records[last, 0], records[last, 1] = support, column
                        records[last, 2], records[last, 4], records[last, 5] = layer, 0, 0
                    records[last, 3] = layer
                    records[last, 4] += 1
                    records[last, 5] += layer
    return records[: last + 1]
