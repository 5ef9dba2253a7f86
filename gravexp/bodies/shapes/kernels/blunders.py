"""Gross errors: each datum may have one, of any size, which takes away its weight."""

import math

from gravexp.arrays import Floats
from gravexp.bodies.engine.random import uniform
from gravexp.bodies.shapes.kernels.frame import add_multiple, dot
from gravexp.bodies.shapes.kernels.state import Account, Backdrop, evidence, normal
from gravexp.jit import inline_kernel, subroutine

CHANCE = 0.005
SIZES = (0.05, 0.4, 3.0, 100.0)
"""Equally likely deviations of a blunder, as shares of the anomaly's peak."""


@subroutine
def update_blunders(
    backdrop: Backdrop, account: Account, precision: Floats, target: Floats, weighted: Floats
) -> None:
    """A Gibbs sweep over the data. `target` is the data less their blunders; `weighted` is room."""
    stream, residual = account.tally[0], account.residual
    _weigh(residual, precision, weighted)
    for datum in range(len(account.blunders)):
        modes, old = backdrop.analysis[datum], account.blunders[datum]
        power = _power(backdrop.bin_shares[datum], account.variances)
        overlap = dot(modes, weighted) + old * power
        peak = backdrop.channels[backdrop.channel_of[datum]].peak
        new = 0.0
        ceiling = overlap * overlap / (2 * power + 1e-300)  # of the gains, lest they overflow
        total = math.exp(-ceiling) * (1 - CHANCE) * len(SIZES) / CHANCE
        for size in SIZES:
            gain, mean, deviation = evidence(power, overlap, size * peak)
            weight = math.exp(max(gain - ceiling, -600.0))
            total += weight
            if uniform(stream) * total < weight:
                new = mean + deviation * normal(stream)
        if new != old:
            account.blunders[datum] = new
            add_multiple(residual, old - new, modes)
            add_multiple(target, old - new, modes)
            _weigh(residual, precision, weighted)


@inline_kernel
def _weigh(residual: Floats, precision: Floats, weighted: Floats) -> None:
    for mode in range(len(residual)):
        weighted[mode] = residual[mode] * precision[mode]


@inline_kernel
def _power(shares: Floats, variances: Floats) -> float:
    total = 0.0
    for i in range(len(shares)):
        total += shares[i] / variances[i]
    return total
