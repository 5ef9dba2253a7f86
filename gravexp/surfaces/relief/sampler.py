"""Draws of a surface from its posterior, by several chains."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.relief.chain import Chain
from gravexp.surfaces.relief.posterior import Posterior
from gravexp.threads import map_in_threads, stop_if_asked

_WINDOWS = (0.03, 0.05, 0.08, 0.14, 0.2)
"""The warm-up, as shares of the sweeps that count. Each but the last gives a new reference."""
_LEARNING = (0.5, 0.4, 0.3, 0.2, 0.1)
_REFERENCE_SURFACES = 50


@dataclass(frozen=True)
class Draws:
    nodes: Floats
    """(chains, draws, nodes)"""
    parameters: Floats
    """(chains, draws, 5), as in `Posterior`."""
    forward_runs: int


def sample_relief(
    starts: Sequence[tuple[Posterior, Floats]],
    rng: np.random.Generator,
    sweeps: int,
    threads: int = 1,
) -> Draws:
    """A chain for each posterior and its nodes: `sweeps` draws, after half as many of warm-up."""
    streams = rng.spawn(len(starts))

    def run(number: int) -> tuple[Floats, Floats, int]:
        chain = Chain(*starts[number], streams[number])
        for share, learning in zip(_WINDOWS, _LEARNING, strict=True):
            nodes, _ = _advance(chain, max(round(share * sweeps), 4), learning)
            if share != _WINDOWS[-1]:
                chain.reference = chain.posterior.reference(
                    nodes[:: 1 + len(nodes) // _REFERENCE_SURFACES]
                )
        return *_advance(chain, sweeps, 0.0), chain.forward_runs

    nodes, parameters, runs = zip(*map_in_threads(run, range(len(starts)), threads), strict=True)
    return Draws(np.array(nodes), np.array(parameters), sum(runs))


def _advance(chain: Chain, sweeps: int, learning: float) -> tuple[Floats, Floats]:
    nodes, parameters = [], []
    for _ in range(sweeps):
        stop_if_asked()
        chain.sweep(learning)
        nodes.append(chain.nodes)
        parameters.append(chain.parameters)
    return np.array(nodes), np.array(parameters)
