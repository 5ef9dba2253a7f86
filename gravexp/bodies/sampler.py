"""Markov chains over the admissible supports.

Their density on the admissible set is likelihood × exp(allowance − compactness × boundary faces).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies.chain import Chain, first_energy
from gravexp.bodies.collect import collect, distinct, normalised, spaced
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
    parts = [_sample(one, likelihood, rng, options, len(known), threads) for one in known]
    if len(parts) == 1 or not any(parts):
        return merge(parts)
    # A contrast counts by how well its supports fit on average.
    energies = np.array(
        [p.weights @ likelihood.energy(problem, p.supports) if p else np.inf for p in parts]
    )
    return merge(parts, np.exp(energies.min() - energies))


def _sample(
    problem: Problem,
    likelihood: Likelihood,
    rng: np.random.Generator,
    options: SamplerOptions,
    parts: int,
    threads: int,
) -> Ensemble:
    """Sample at known contrasts, as one of `parts` runs that share the samples and the budget."""
    search = Search(problem, rng, threads, likelihood.white)
    starts = search.until_admissible(2 * options.chains, rounds=3).best(options.chains)
    if not len(starts):
        return collect(problem, starts)
    compactness = options.compactness
    if compactness is None:
        compactness = compactness_for(search.body_size, len(problem.shape), options.allows)
    samples = -(-options.samples // parts)
    capacity = max(2 * samples // options.chains, _DRAW_BYTES // starts[0].nbytes, 256)
    total = options.budget / parts if options.budget else _budget(search) / math.sqrt(parts)
    energy = first_energy(search.model, compactness, likelihood.precision, options.allows)
    places = starts[np.arange(options.chains) % len(starts)]

    def group_on(model: Model, spent: int) -> ChainGroup:
        chains = [Chain(model, place, energy, capacity, rng) for place in places]
        return ChainGroup(problem, chains, threads, math.sqrt(parts), spent)

    budget = int(total / options.chains)
    draws, convergence, modes = _draw(problem, likelihood, search, starts, group_on, budget)
    limit_steps = int(_LIMITS_SHARE[len(problem.shape)] * convergence.steps) * options.limits
    ensemble = collect(problem, starts)
    if len(draws):
        counted = _counted(problem, search, draws, samples, options.consensus)
        ensemble = _with_limits(problem, search, modes, counted, limit_steps) or ensemble
    return replace(
        ensemble,
        likelihood_weighted=options.likelihood == "gaussian",
        compactness=compactness,
        convergence=convergence,
    )


def _draw(
    problem: Problem,
    likelihood: Likelihood,
    search: Search,
    near: Bytes,
    group_on: Callable[[Model, int], ChainGroup],
    budget: int,
) -> tuple[Bytes, Convergence, Modes | None]:
    """Run chains from `near` for up to `budget` steps each, on modes of the data if those serve."""
    warm_up, spent = min(_WARM_UP_PER_CELL * search.size, budget // 4), 0
    for strictness in _STRICTNESS:
        modes = find_modes(problem, likelihood, near, strictness, search.threads)
        group = group_on(modes.model if modes else search.model, spent)
        convergence = group.converge(warm_up, budget, modes.fail if modes else None)
        draws, spent = group.draws(), group.spent
        if not (modes and modes.fail(draws)) or spent + 2 * warm_up > budget:
            break
        near = spaced(np.concatenate(draws), _TYPICAL_DRAWS)
    return np.concatenate(draws), convergence, modes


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
    kept = draws if len(distinct(draws)[0]) < samples else spaced(draws, samples - agreed)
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
    ensemble = collect(problem, bits, (np.arange(len(bits)) < len(counted)).astype(float))
    if not (modes and ensemble):
        return ensemble
    return replace(
        ensemble, weights=normalised(ensemble.weights * modes.weights(ensemble.supports))
    )
