"""One Markov chain over supports and the draws that it has made."""

import math

import numpy as np

from gravexp.arrays import Bytes, Floats
from gravexp.bodies.compactness import allowance_for
from gravexp.bodies.engine.allowance import NO_ALLOWANCE
from gravexp.bodies.engine.chain import record, tune
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy
from gravexp.bodies.engine.tempering import Ladder, exchange, trace
from gravexp.bodies.engine.walker import load, new_walker
from gravexp.bodies.ensemble import unpack
from gravexp.threads import stop_if_asked

_SLICE = 2_000_000
"""The most steps in one call of a kernel, which Ctrl-C cannot interrupt."""
_FIRST_STRIDE = 16
_SUPPLE = 5.0
"""The stiffness at which a walker moves freely."""
_LEAST_SPAN, _WIDEST_GAP = 1.5, 0.8
"""Of the whole ladder and of one rung, in the logarithm of the data's weight."""
_MOST_RUNGS = 12
_PROBES, _PROBES_PER_TURN = 16, 3
_STARVED = 0.02
"""Tuning leaves a chain admissible about a seventh of the time."""
_STEPS_PER_FACE = 12
"""How long each rung walks between two offers to swap."""


def first_energy(
    model: Model, compactness: float, precision: float, allows: bool = False
) -> Energy:
    """An energy with penalties from which tuning can start."""
    axes = model.lattice.position.shape[1]
    allowance = allowance_for(compactness, axes) if allows else NO_ALLOWANCE
    penalties = 2.0, 4.0, float(model.data.stations)
    return Energy(float(compactness), float(precision), *penalties, allowance)


class Chain:
    """Keeps up to `capacity` draws, evenly spread over all its steps since it last warmed up."""

    def __init__(
        self, model: Model, start: Bytes, energy: Energy, capacity: int, rng: np.random.Generator
    ) -> None:
        self.model, self.energy = model, energy
        self.walker = new_walker(model, rng)
        self._ladder: Ladder | None = None
        self._buffer = np.empty((capacity, *start.shape), np.uint8)
        self._count, self._stride, self._unseen = 0, _FIRST_STRIDE, 0
        self._looks = self._finds = 0
        load(model, self.walker, start)
        self._turn = _STEPS_PER_FACE * max(int(self.walker.face_count.sum()), 40)

    @property
    def draws(self) -> Bytes:
        return self._buffer[: self._count]

    @property
    def is_tempered(self) -> bool:
        return self._ladder is not None

    @property
    def is_starved(self) -> bool:
        """Whether its latest run was hardly ever admissible: it has outgrown its penalties."""
        return self._finds < _STARVED * self._looks

    def warm_up(self, steps: int) -> None:
        """Tune the penalties, and forget the draws so far."""
        self.energy = tune(self.model, self.walker, self.energy, steps)
        self._forget()

    def stiffness(self) -> float:
        """The energy by which the data resist changing one cell of the support, typically."""
        data, energy = self.model.data, self.energy
        body, cell = np.nonzero(unpack(self.walker.bits, data.contrast.shape[1]))
        body, cell = body[:: len(body) // 200 + 1], cell[:: len(cell) // 200 + 1]

        def squares(rows: Floats) -> Floats:
            return np.square(data.contrast[body, cell, None] * rows[data.kind[body], cell]).sum(1)

        likelihood = energy.precision * squares(
            data.white_rows if data.white_rows.size else data.rows
        )
        overshoot = squares(data.rows) / (2 * len(data.observed) * data.upper**2)
        return float(np.quantile(likelihood + energy.excess_penalty * overshoot, 0.75))

    def temper(self, steps: int) -> None:
        """Add rungs hot enough to move freely, and space them to swap equally often."""
        span = max(math.log(self.stiffness() / _SUPPLE), _LEAST_SPAN)
        # Rungs swap if their energies overlap, so a gap is about 1 / the energy's spread.
        gap = min(1.5 / max(self.probe()[:, 0].std(), 1.0), _WIDEST_GAP)
        rungs = min(1 + math.ceil(span / gap), _MOST_RUNGS)
        bits = np.repeat(self.walker.bits[None], rungs, axis=0)
        self._ladder = ladder = Ladder(np.ones(rungs), bits, np.zeros(rungs), np.zeros(rungs - 1))
        gaps = np.ones(rungs - 1)
        for turn in range(steps // (rungs * self._turn) + 1):
            ladder.weights[1:] = np.exp(-span * gaps.cumsum() / gaps.sum())
            self.run(1)
            gaps *= np.exp((ladder.swap_odds - ladder.swap_odds.mean()) / (8 + turn**0.7))
        self._forget()

    def run(self, steps: int) -> None:
        """Take about this many steps, counting those of the hot rungs."""
        self._looks = self._finds = 0
        if self._ladder is None:
            self._record(steps)
            return
        for _ in range(steps // (len(self._ladder.weights) * self._turn) + 1):
            self._record(self._turn)
            exchange(self.model, self.walker, self.energy, self._ladder, self._turn)

    def probe(self) -> Floats:
        """(looks, 2): the energies of the data and of the prior, over a short walk."""
        energies = np.empty((_PROBES, 2))
        trace(self.model, self.walker, self.energy, self._turn // _PROBES_PER_TURN, energies)
        return energies

    def join(self, other: "Chain") -> None:
        """Give up this chain's place and draws, and go on from where another one is."""
        load(self.model, self.walker, other.walker.bits)
        self.energy = other.energy
        self._forget()

    def _forget(self) -> None:
        self._count, self._stride = 0, _FIRST_STRIDE

    def _record(self, steps: int) -> None:
        self._unseen += steps
        while self._unseen >= self._stride:
            stop_if_asked()
            looks = max(min(self._unseen, _SLICE) // self._stride, 1)
            free = self._buffer[self._count :]
            looked, saved = record(self.model, self.walker, self.energy, self._stride, looks, free)
            self._count += saved
            self._looks, self._finds = self._looks + looked, self._finds + saved
            self._unseen -= looked * self._stride
            if self._count == len(self._buffer):
                self._thin()

    def _thin(self) -> None:
        kept = self.draws[1::2].copy()
        self._buffer[: len(kept)] = kept
        self._count, self._stride = len(kept), 2 * self._stride
