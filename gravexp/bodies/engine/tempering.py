"""Parallel tempering: hot copies of a chain see blurred data, so whole bodies shift and tilt."""

import math
from typing import NamedTuple

from gravexp.arrays import Bytes, Floats
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.moves import Energy, walk
from gravexp.bodies.engine.random import uniform
from gravexp.bodies.engine.residual import excess
from gravexp.bodies.engine.walker import Walker, load, save
from gravexp.jit import inline_kernel, lean_kernel

_MILD = 2.0
"""Penalties above this hold the data back, so they are tempered with them."""


class Ladder(NamedTuple):
    """One entry for each rung. Rung 0 is the chain itself."""

    weights: Floats
    """The factor on the data's energy: 1, then falling."""
    bits: Bytes
    energies: Floats
    """The `tempered_energy` of each support."""
    swap_odds: Floats
    """The chance that each rung had of swapping with the next, when it last tried."""


@lean_kernel
def exchange(model: Model, walker: Walker, energy: Energy, ladder: Ladder, steps: int) -> None:
    """Walk each hot rung in turn with the one walker, then offer swaps between neighbours."""
    rungs = len(ladder.weights)
    for rung in range(rungs):
        if rung:
            load(model, walker, ladder.bits[rung])
            walk(model, walker, _heated(energy, ladder.weights[rung]), steps)
        save(walker, ladder.bits[rung])
        ladder.energies[rung] = tempered_energy(model, walker, energy)
    for parity in range(2):
        for rung in range(parity, rungs - 1, 2):
            gap = ladder.weights[rung] - ladder.weights[rung + 1]
            gain = gap * (ladder.energies[rung] - ladder.energies[rung + 1])
            ladder.swap_odds[rung] = math.exp(min(gain, 0.0))
            if uniform(walker.state) < ladder.swap_odds[rung]:
                _swap(ladder, rung)
    load(model, walker, ladder.bits[0])


@lean_kernel
def trace(model: Model, walker: Walker, energy: Energy, stride: int, energies: Floats) -> None:
    """Fill `energies` (looks, 2) with the tempered energy and the prior's, every `stride` steps."""
    for look in range(len(energies)):
        walk(model, walker, energy, stride)
        energies[look, 0], energies[look, 1] = tempered_energy(model, walker, energy), 0.0
        for body in range(len(walker.allowed)):
            energies[look, 1] += energy.compactness * walker.face_count[body] - walker.allowed[body]


@inline_kernel
def _heated(energy: Energy, weight: float) -> Energy:
    compactness, precision, spur, breach, over, allowance = energy
    spur -= (1 - weight) * max(spur - _MILD, 0.0)
    breach -= (1 - weight) * max(breach - _MILD, 0.0)
    return Energy(compactness, weight * precision, spur, breach, weight * over, allowance)


@inline_kernel
def tempered_energy(model: Model, walker: Walker, energy: Energy) -> float:
    """The part of a support's energy that a rung's weight multiplies."""
    state = walker.state
    return (
        energy.precision * state.squares
        + energy.excess_penalty * excess(model.data, state.misfit)
        + max(energy.spur_penalty - _MILD, 0.0) * state.spurs
        + max(energy.breach_penalty - _MILD, 0.0) * state.breach
    )


@inline_kernel
def _swap(ladder: Ladder, rung: int) -> None:
    energies, cold, hot = ladder.energies, ladder.bits[rung], ladder.bits[rung + 1]
    energies[rung], energies[rung + 1] = energies[rung + 1], energies[rung]
    for body in range(cold.shape[0]):
        for byte in range(cold.shape[1]):
            cold[body, byte], hot[body, byte] = hot[body, byte], cold[body, byte]
