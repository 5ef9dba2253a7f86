"""One Markov chain over supports and the draws that it has made."""

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies.engine.chain import record, tune
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy
from gravexp.bodies.engine.walker import load, new_walker

_SLICE = 2_000_000
"""The most steps in one call of a kernel, which Ctrl-C cannot interrupt."""


def first_energy(model: Model, compactness: float, precision: float) -> Energy:
    """An energy with penalties from which tuning can start."""
    return Energy(float(compactness), float(precision), 2.0, 4.0, float(len(model.data.observed)))


class Chain:
    """Keeps up to `capacity` draws, evenly spread over all the steps since the last tuning."""

    def __init__(
        self, model: Model, start: Bytes, energy: Energy, capacity: int, rng: np.random.Generator
    ) -> None:
        self.model, self.energy = model, energy
        self.walker = new_walker(model, rng)
        self._buffer = np.empty((capacity, *start.shape), np.uint8)
        self._count, self._stride = 0, 16
        load(model, self.walker, start)

    @property
    def draws(self) -> Bytes:
        return self._buffer[: self._count]

    def tune(self, steps: int) -> None:
        self.energy = tune(self.model, self.walker, self.energy, steps)
        self._count, self._stride = 0, 16

    def run(self, steps: int) -> None:
        while steps > 0:
            if self._count == len(self._buffer):
                self._thin()
            looks, free = min(steps, _SLICE) // self._stride + 1, self._buffer[self._count :]
            looked, saved = record(self.model, self.walker, self.energy, self._stride, looks, free)
            self._count += saved
            steps -= looked * self._stride

    def _thin(self) -> None:
        kept = self.draws[1::2].copy()
        self._buffer[: len(kept)] = kept
        self._count, self._stride = len(kept), 2 * self._stride
