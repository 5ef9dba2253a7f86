"""Markov chains over the admissible supports.

Their density on the admissible set is likelihood × exp(allowance − compactness × boundary faces).
A body of thousands of cells has that density on blocks of them; see `coarse.py`.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies.chain import Chain, first_energy
from gravexp.bodies.coarse import DRAWS_PER_FORM, Blocks, block_side, round_off, steps_to_round_off
from gravexp.bodies.collect import collect, count_distinct, normalised, spaced
from gravexp.bodies.compactness import compactness_for
from gravexp.bodies.consensus import consensus
from gravexp.bodies.contrasts import at_known_contrasts, merge
from gravexp.bodies.convergence import ChainGroup
from gravexp.bodies.engine.model import Model
from gravexp.bodies.ensemble import Convergence, Ensemble
from gravexp.bodies.fields import evaluate
from gravexp.bodies.likelihood import Likelihood, LikelihoodName, build_likelihood
from gravexp.bodies.limits import Limits
from gravexp.bodies.modes import Modes, find_modes
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import Search

_WARM_UP_PER_CELL = 400
_BUDGET_PER_CELL, _LEAST_BUDGET = 300_000, 60_000_000
_MOST_WORK, _DATA_PER_WORK = 1e9, 200
"""A step is one unit of work, and one more for this many data. The most is a few minutes."""
_LIMITS_SHARE = {2: 0.08, 3: 0.03}
"""The most steps for the envelope and the core, as a share of the chains', by dimension."""
_TYPICAL_DRAWS = 50
"""So many stand for all: the consensus must fit no worse, and new modes are made for them."""
_STRICTNESS = (1.0, 4.0, math.inf)
"""Chains that outgrow their modes start again on more, and at last on all the data."""
_BLOCKS_COST = 10.0
"""If supports of blocks fit worse than those of cells by more energy, the data see finer detail."""
_DRAW_BYTES = 2**16
"""A chain may keep this much of draws even if fewer are wanted: tiny grids need many visits."""


@dataclass(frozen=True)
class SamplerOptions:
    likelihood: LikelihoodName = "gaussian"
    compactness: float | None = None
    """The energy of one boundary face; chosen from the body's size by default."""
    samples: int = 2000
    """The most distinct draws to keep."""
    chains: int = 4
    budget: int | None = None
    """The most steps of all chains together; chosen from the body's size by default."""
    limits: bool = True
    """Whether to push the envelope and the core to their limits by searches of their own."""
    allowance: bool | None = None
    """Whether size and elongation are allowed for; by default, unless a compactness is given."""
    consensus: bool = True
    """Whether to add the support that agrees best with all the draws, by a search of its own."""

    @property
    def allows(self) -> bool:
        return self.compactness is None if self.allowance is None else self.allowance


def sample(
    problem: Problem,
    rng: np.random.Generator,
    options: SamplerOptions | None = None,
    threads: int = 1,
) -> Ensemble:
    """Run chains until they converge or the budget is spent, and weight supports by visits."""
    options = options or SamplerOptions()
    likelihood = build_likelihood(problem, options.likelihood)
    known = at_known_contrasts(problem)
    parts = [
        _Sampling(one, likelihood, rng, options, len(known), threads).ensemble() for one in known
    ]
    if len(parts) == 1 or not any(parts):
        return merge(parts)
    # A contrast counts by how well its supports fit on average.
    energies = np.array(
        [p.weights @ likelihood.energy(problem, p.supports) if p else np.inf for p in parts]
    )
    return merge(parts, np.exp(energies.min() - energies))


class _Drawn(NamedTuple):
    bits: Bytes
    convergence: Convergence
    modes: Modes | None


class _Sampling:
    """At known contrasts, as one of `parts` runs that share the samples and the budget."""

    def __init__(
        self,
        problem: Problem,
        likelihood: Likelihood,
        rng: np.random.Generator,
        options: SamplerOptions,
        parts: int,
        threads: int,
    ) -> None:
        self.problem, self.likelihood = problem, likelihood
        self.options, self.parts = options, parts
        self.spent = 0
        """The steps that were taken on blocks."""
        self.samples = -(-options.samples // parts)
        self.search = search = Search(problem, rng, threads, likelihood.white)
        self.starts = search.until_admissible(2 * options.chains, rounds=3).best(options.chains)
        compactness = options.compactness
        if compactness is None:
            compactness = compactness_for(search.body_size, len(problem.shape), options.allows)
        self.energy = first_energy(search.model, compactness, likelihood.precision, options.allows)

    def ensemble(self) -> Ensemble:
        problem, search, options = self.problem, self.search, self.options
        ensemble = collect(problem, self.starts)
        if not len(self.starts):
            return ensemble
        draws, convergence, modes = self._draw_on_blocks() or self._draw()
        if len(draws):
            steps = int(_LIMITS_SHARE[len(problem.shape)] * convergence.steps) * options.limits
            counted = _counted(problem, search, draws, self.samples, options.consensus)
            ensemble = _with_limits(problem, search, modes, counted, steps) or ensemble
        return replace(
            ensemble,
            likelihood_weighted=options.likelihood == "gaussian",
            compactness=self.energy.compactness,
            convergence=convergence,
        )

    def _chains(self, model: Model, places: Bytes) -> list[Chain]:
        count = self.options.chains
        capacity = max(2 * self.samples // count, _DRAW_BYTES // places[0].nbytes, 256)
        return [
            Chain(model, places[number % len(places)], self.energy, capacity, self.search.rng)
            for number in range(count)
        ]

    def _draw(self) -> _Drawn:
        """Run chains until they agree, on modes of the data if those serve."""
        problem, search, options = self.problem, self.search, self.options
        slack, near = math.sqrt(self.parts), self.starts
        total = options.budget / self.parts if options.budget else _budget(search) / slack
        budget = int(max(total - self.spent, total / 4) / options.chains)
        warm_up, spent = min(_WARM_UP_PER_CELL * search.size, budget // 4), 0
        for strictness in _STRICTNESS:
            modes = find_modes(problem, self.likelihood, near, strictness, search.threads)
            chains = self._chains(modes.model if modes else search.model, self.starts)
            group = ChainGroup(problem, chains, search.threads, slack, spent)
            convergence = group.converge(warm_up, budget, modes.fail if modes else None)
            draws, spent = group.draws(), group.spent
            if not (modes and modes.fail(draws)) or spent + 2 * warm_up > budget:
                break
            near = spaced(np.concatenate(draws), _TYPICAL_DRAWS)
        convergence = replace(convergence, steps=convergence.steps + self.spent)
        return _Drawn(np.concatenate(draws), convergence, modes)

    def _draw_on_blocks(self) -> _Drawn | None:
        """None if the bodies are small, or if the data or the priors need single cells."""
        blocks, forms = self._blocks(), max(self.samples // DRAWS_PER_FORM, self.options.chains)
        rough = blocks and self._on(blocks, forms)
        if not (blocks and rough):
            return None
        drawn = rough._draw()
        self.spent += drawn.convergence.steps
        if not len(drawn.bits):
            return None
        blocky = blocks.in_cells(spaced(drawn.bits, min(forms, len(drawn.bits))))
        draws, modes = self._round_off(blocky)
        is_sparse = 2 * len(draws) < DRAWS_PER_FORM * len(blocky)
        if is_sparse or self._cost(blocky) - self._cost(draws) > _BLOCKS_COST:
            return None
        return _Drawn(draws, replace(drawn.convergence, steps=self.spent), modes)

    def _blocks(self) -> Blocks | None:
        """A given compactness is a price on the faces of single cells; and without a likelihood,
        nothing would show what blocks lose."""
        axes, cells = len(self.problem.shape), np.bitwise_count(self.starts[0]).sum(axis=1).min()
        is_default = self.options.compactness is None and self.likelihood.precision > 0
        if not is_default or block_side(cells, axes) == 1:
            return None
        chain = Chain(self.search.model, self.starts[0], self.energy, 0, self.search.rng)
        side = block_side(cells, axes, chain.stiffness())
        return (
            Blocks(self.problem, side) if side > 1 and collect(self.problem, self.starts) else None
        )

    def _on(self, blocks: Blocks, forms: int) -> "_Sampling | None":
        """The same on blocks, if any fit and the budget leaves steps to round off their draws."""
        search, options = self.search, self.options
        if options.budget:
            faces = int(search.walkers[0].face_count.sum())
            reserve = self.parts * steps_to_round_off(forms, faces, options.chains)
            if options.budget < 2 * reserve:
                return None
            options = replace(options, budget=options.budget - reserve)
        if not (coarse := blocks.problem()):
            return None
        likelihood = build_likelihood(coarse, options.likelihood)
        rough = _Sampling(coarse, likelihood, search.rng, options, self.parts, search.threads)
        return rough if collect(coarse, rough.starts) else None

    def _round_off(self, blocky: Bytes) -> tuple[Bytes, Modes | None]:
        search, near = self.search, spaced(blocky, _TYPICAL_DRAWS)
        for strictness in _STRICTNESS:
            modes = find_modes(self.problem, self.likelihood, near, strictness, search.threads)
            chains = self._chains(modes.model if modes else search.model, blocky[:1])
            draws, steps = round_off(chains, blocky, search.threads)
            self.spent += steps
            if not (modes and modes.fail(np.array_split(draws, len(chains)))):
                break
        return draws, modes

    def _cost(self, draws: Bytes) -> float:
        """The data's typical energy."""
        typical = evaluate(self.problem, spaced(draws, _TYPICAL_DRAWS))
        return float(self.likelihood.energy(self.problem, typical).mean())


def step_work(data: int) -> float:
    """The units of work in one step of a chain that fits so many data."""
    return 1 + data / _DATA_PER_WORK


def _budget(search: Search) -> float:
    """More steps for a larger body, but fewer where many stations make each one slow."""
    data = search.model.data
    work = step_work(len(data.observed) + len(data.white_observed))
    return min(max(_BUDGET_PER_CELL * search.size, _LEAST_BUDGET), _MOST_WORK / work)


def _counted(problem: Problem, search: Search, draws: Bytes, samples: int, agreed: bool) -> Bytes:
    """The supports that count one visit each: the draws, and their consensus if it is `agreed`."""
    kept = draws if count_distinct(draws) < samples else spaced(draws, samples - agreed)
    if not agreed:
        return kept
    usual = evaluate(problem, spaced(draws, _TYPICAL_DRAWS)).misfit.max()
    bound = min(float(usual), problem.tolerance.upper)
    return np.concatenate([kept, consensus(search, draws, bound)])


def _with_limits(
    problem: Problem, search: Search, modes: Modes | None, counted: Bytes, steps: int
) -> Ensemble:
    """The ensemble of the counted supports and of the witnesses of the limits, which weigh 0."""
    limits = Limits(search, counted)
    if steps:
        limits.lure(steps)
    bits = np.concatenate([counted, *(witness[None] for witness in limits.witnesses)])
    visits = (np.arange(len(bits)) < len(counted)).astype(float)
    ensemble = collect(problem, bits, visits, search.threads)
    if not (modes and ensemble):
        return ensemble
    return replace(
        ensemble, weights=normalised(ensemble.weights * modes.weights(ensemble.supports))
    )
