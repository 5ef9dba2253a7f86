"""Several models from different starts, drawn together while each fits its map."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.criterion import models_of
from gravexp.blocks.layout import spread
from gravexp.blocks.maps import Fit
from gravexp.blocks.progress import Solution, has_stalled
from gravexp.blocks.steps import Options, take_step
from gravexp.threads import stop_if_asked

_AGREEMENT = 0.02
"""The models agree once their spread is this share of the greatest that it has been."""
_LEAST_FIT_GAIN = 0.05
"""Slower gains are bought with wild jumps."""
_LEAST_SPREAD_GAIN = 0.01


@dataclass(frozen=True)
class Consensus(Solution):
    spreads: Floats
    """(iterations + 1, 2): of the values and of the depths."""
    criteria: Floats
    """(iterations, 2): before and after each step, at that step's weights."""


class Chain:
    """Linked models on their way from their starts. A chain of one is a plain inversion."""

    def __init__(self, starts: Sequence[Fit], options: Options) -> None:
        self.fits = list(starts)
        self._options = options
        self._earlier: deque[Floats] = deque(maxlen=options.memory)
        self._misfits: list[float] = []
        self._spreads: list[Floats] = []
        self._record()

    @property
    def iteration(self) -> int:
        return len(self._misfits) - 1

    @property
    def is_done(self) -> bool:
        """The models fit, or get no closer; and they agree, or get no closer to that."""
        fitted = all(fit.is_close for fit in self.fits) or has_stalled(
            self._misfits, _LEAST_FIT_GAIN
        )
        agreed = all(
            spreads[-1] <= _AGREEMENT * max(spreads)
            or has_stalled(spreads[spreads.argmax() :], _LEAST_SPREAD_GAIN)
            for spreads in np.transpose(self._spreads)
        )
        return (fitted and agreed) or self.iteration >= self._options.iterations

    def advance(self) -> tuple[float, float]:
        """Take a step, unless it is done, and return the criterion before and after."""
        stop_if_asked()
        if self.is_done:
            squares = float(sum(fit.residual @ fit.residual for fit in self.fits))
            return squares, squares
        step = take_step(self.fits, self._options, self.iteration, self._earlier)
        self._earlier.append(models_of(self.fits))
        if not step.share:
            self._earlier.clear()  # they led into a limit; the corrections alone do not
        before, self.fits = self.fits, step.fits
        self._record()
        return step.criterion(before), step.criterion(self.fits)

    def _record(self) -> None:
        self._misfits.append(max(fit.misfit for fit in self.fits))
        self._spreads.append(spread(models_of(self.fits)))


def solve_models(starts: Sequence[Fit], options: Options) -> Consensus:
    """Iterate until the models fit and agree, or stall. Neighbours in `starts` are linked.

    With a coupling of 0 they share nothing, and each stops as soon as it fits.
    """
    groups = [starts] if options.coupling else [[start] for start in starts]
    chains = [Chain(group, options) for group in groups]
    misfits, spreads = [], []
    criteria: list[Floats] = []
    while True:
        fits = [fit for chain in chains for fit in chain.fits]
        misfits.append([fit.misfit for fit in fits])
        spreads.append(spread(models_of(fits)))
        if all(chain.is_done for chain in chains):
            steps = np.reshape(criteria, (-1, 2))
            return Consensus(fits, np.array(misfits), np.array(spreads), steps)
        criteria.append(np.sum([chain.advance() for chain in chains], axis=0))
