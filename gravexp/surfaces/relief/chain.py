"""One Markov chain over a surface, its roughness and its ground.

A sweep draws the prior's weights, which makes the posterior of the nodes nearly Gaussian. It then
moves the parameters with the surface held, moves both together, and takes a Hamiltonian path whose
mass is the Gauss–Newton curvature. Every move has its Metropolis test.
"""

import math

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.relief.hamiltonian import leapfrog, solve_upper
from gravexp.surfaces.relief.posterior import Conditions, Gaussian, Posterior, total_energy

_DESCENTS = 12
_HELD_MOVES = 3
_PATH, _MOST_STEPS = 1.5, 20
"""A quarter turn of an oscillator, which would make a Gaussian's next draw independent."""
_SPREADS = np.array([0.3, 0.7, 0.7, 1.0, 0.8])
"""The proposals of the parameters, relative to each other."""


class Stride:
    """A step length that learns to be accepted as often as is wanted."""

    def __init__(self, length: float, wanted: float) -> None:
        self.length, self.wanted = length, wanted

    def accepts(self, rise: float, learning: float, rng: np.random.Generator) -> bool:
        """The Metropolis test of a rise in energy."""
        chance = math.exp(-max(rise, 0.0)) if math.isfinite(rise) else 0.0
        self.length = min(self.length * math.exp(learning * (chance - self.wanted)), 3.0)
        return rng.random() < chance


class Chain:
    def __init__(self, posterior: Posterior, start: Floats, rng: np.random.Generator) -> None:
        self.posterior, self.rng = posterior, rng
        self.parameters = np.array(
            [np.log(posterior.roughness.texture.excess), *posterior.ground.start]
        )
        self.spreads = _SPREADS * [1, *posterior.ground.free]
        self.weights: Floats = np.ones(len(posterior.roughness.terms))
        self.nodes = _descend(
            posterior, start, posterior.conditions(self.parameters, self.weights / 20)
        )
        self.reference = posterior.reference(self.nodes[None])
        self.held, self.carried, self.path = Stride(0.3, 0.3), Stride(0.3, 0.3), Stride(0.1, 0.7)
        self.forward_runs = _DESCENTS

    def sweep(self, learning: float = 0.0) -> None:
        """`learning` is the rate at which the strides adapt, and must be 0 for draws that count."""
        posterior = self.posterior
        residual, stretches = posterior.deviations(self.nodes)
        sizes, roughness = (
            stretches[: len(self.weights)],
            posterior.roughness.scale(self.parameters[0]),
        )
        self.weights = posterior.roughness.draw_weights(sizes, roughness, self.rng)
        conditions = self._move_ground(residual, stretches, learning)
        energy = total_energy(conditions, residual, stretches)
        conditions, gaussian = self._move_together(conditions, energy, learning)
        self._move_nodes(conditions, gaussian, learning)

    def _move_ground(self, residual: Floats, stretches: Floats, learning: float) -> Conditions:
        conditions = self.posterior.conditions(self.parameters, self.weights)
        energy = total_energy(conditions, residual, stretches)
        for _ in range(_HELD_MOVES if self.spreads[1:].any() else 0):
            proposed = self._propose(self.held)
            proposed[0] = self.parameters[0]
            new = self.posterior.conditions(proposed, self.weights)
            new_energy = total_energy(new, residual, stretches)
            if self.held.accepts(new_energy - energy, learning, self.rng):
                self.parameters, conditions, energy = proposed, new, new_energy
        return conditions

    def _move_together(
        self, conditions: Conditions, energy: float, learning: float
    ) -> tuple[Conditions, Gaussian]:
        """Carry the surface to the same place in the Gaussian of the proposed parameters.

        Otherwise the host could take over a part of the field only as fast as the noise allows.
        """
        posterior, proposed = self.posterior, self._propose(self.carried)
        new = posterior.conditions(proposed, self.weights)
        before, after = (posterior.approximate(self.reference, each) for each in (conditions, new))
        nodes = after.mean + solve_upper(after.root, (self.nodes - before.mean) @ before.root)
        shrinkage = np.log(after.root.diagonal() / before.root.diagonal()).sum()
        rise = total_energy(new, *posterior.deviations(nodes)) - energy + shrinkage
        if not self.carried.accepts(rise, learning, self.rng):
            return conditions, before
        self.parameters, self.nodes = proposed, nodes
        return new, after

    def _move_nodes(self, conditions: Conditions, gaussian: Gaussian, learning: float) -> None:
        step = self.path.length * self.rng.uniform(0.4, 1.2)
        steps = min(math.ceil(_PATH / step), _MOST_STEPS)
        momentum = self.rng.standard_normal(len(self.nodes))
        land, (precisions, stiffness, _) = self.posterior.landscape, conditions
        nodes, rise = leapfrog(
            land, precisions, stiffness, gaussian.root, self.nodes, momentum, step, steps
        )
        self.forward_runs += steps + 3
        if self.path.accepts(rise, learning, self.rng):
            self.nodes = nodes

    def _propose(self, stride: Stride) -> Floats:
        steps = self.spreads * self.rng.standard_normal(len(self.spreads))
        return self.parameters + stride.length * steps


def _descend(posterior: Posterior, nodes: Floats, conditions: Conditions) -> Floats:
    """Gauss–Newton steps, each shortened as far as pays."""
    for _ in range(_DESCENTS):
        way = posterior.approximate(posterior.reference(nodes[None]), conditions).mean - nodes
        tried = [nodes + share * way for share in (1, 0.5, 0.2, 0.05, 0.01)]
        nodes = min(tried, key=lambda each: total_energy(conditions, *posterior.deviations(each)))
    return nodes
