"""Models of two fields, or of parts of one, on the same blocks: mixing, in turn with steps."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.consensus import Chain
from gravexp.blocks.criterion import models_of
from gravexp.blocks.layout import DEPTH, VALUE, spread
from gravexp.blocks.maps import Fit
from gravexp.blocks.mixing import UNMIXED, MixingCriterion, mix
from gravexp.blocks.progress import Solution
from gravexp.blocks.steps import Options


@dataclass(frozen=True)
class Joint(Solution):
    weights: Floats
    """(iterations, models, 2 kinds, 3): the W of each mix, on own, partner's and 1."""
    spreads: Floats
    """(iterations + 1, 2): of the values and of the depths."""


def solve_jointly(
    starts: Sequence[Fit],
    options: Options,
    criterion: MixingCriterion = "residual",
    shared: Collection[int] = (VALUE, DEPTH),
) -> Joint:
    """Iterate each model until it fits or stalls, borrowing the `shared` kinds from the next.

    Mixing alone never leaves the span of the starts, so every mix is followed by a step. What
    is not shared is still scaled and shifted, so with nothing shared these are separate
    inversions that differ from the joint one only in the borrowing.
    """
    chains = [Chain([start], options) for start in starts]
    misfits, weights = [[start.misfit for start in starts]], []
    spreads = [spread(models_of(starts))]
    while not all(chain.is_done for chain in chains):
        partners = [chain.fits[0].model for chain in [*chains[1:], chains[0]]]
        mixes = np.tile(UNMIXED, (len(chains), 2, 1))
        for chain, partner, rows in zip(chains, partners, mixes, strict=True):
            if chain.is_done:
                continue
            exponents = options.schedule.at(chain.iteration)
            for kind in (VALUE, DEPTH):
                lent = partner * (kind in shared)
                chain.fits[0], rows[kind] = mix(
                    chain.fits[0], lent, kind, criterion, exponents, options.damping
                )
            chain.advance()
        misfits.append([chain.fits[0].misfit for chain in chains])
        weights.append(mixes)
        spreads.append(spread(models_of([chain.fits[0] for chain in chains])))
    fits = [chain.fits[0] for chain in chains]
    return Joint(
        fits, np.array(misfits), np.reshape(weights, (-1, len(fits), 2, 3)), np.array(spreads)
    )
