"""Markov chains over the admissible supports.

Their density on the admissible set is likelihood × exp(allowance − compactness × boundary faces).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies.chain import Chain, first_energy
from gravexp.bodies.collect import collect, distinct, spaced
from gravexp.bodies.compactness import compactness_for
from gravexp.bodies.consensus import consensus
from gravexp.bodies.contrasts import at_known_contrasts, merge
from gravexp.bodies.convergence import ChainGroup
from gravexp.bodies.ensemble import Ensemble
from gravexp.bodies.fields import evaluate
from gravexp.bodies.likelihood import Likelihood, LikelihoodName, build_likelihood
from gravexp.bodies.limits import Limits
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import Search

_WARM_UP_PER_CELL = 600
_BUDGET_PER_CELL, _LEAST_BUDGET = 300_000, 60_000_000
_MOST_WORK, _DATA_PER_WORK = 1e9, 200
"""A step is one unit of work, and one more for this many data. The most is a few minutes."""
_LIMITS_SHARE = 0.15
"""The most steps spent on the envelope and the core, as a share of the chains' steps."""
_MISFIT_DRAWS = 50
"""The consensus must fit no worse than the worst of so many draws."""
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
    energy = first_energy(search.model, compactness, likelihood.precision, options.allows)
    samples = -(-options.samples // parts)
    capacity = max(2 * samples // options.chains, _DRAW_BYTES // starts[0].nbytes, 256)
    chains = [
        Chain(search.model, starts[i % len(starts)], energy, capacity, rng)
        for i in range(options.chains)
    ]
    total = options.budget / parts if options.budget else _budget(search) / math.sqrt(parts)
    budget = int(total / options.chains)
    group = ChainGroup(problem, chains, threads, slack=math.sqrt(parts))
    convergence = group.converge(min(_WARM_UP_PER_CELL * search.size, budget // 4), budget)
    draws = np.concatenate(group.draws())
    limit_steps = int(_LIMITS_SHARE * convergence.steps) * options.limits
    return replace(
        _gather(problem, search, draws, samples, limit_steps, options.consensus)
        if len(draws)
        else collect(problem, starts),
        likelihood_weighted=options.likelihood == "gaussian",
        compactness=compactness,
        convergence=convergence,
    )


def step_work(data: int) -> float:
    """The units of work in one step of a chain that fits so many data."""
    return 1 + data / _DATA_PER_WORK


def _budget(search: Search) -> float:
    """More steps for a larger body, but fewer where many stations make each one slow."""
    data = search.model.data
    work = step_work(len(data.observed) + len(data.white_observed))
    return min(max(_BUDGET_PER_CELL * search.size, _LEAST_BUDGET), _MOST_WORK / work)


def _gather(
    problem: Problem, search: Search, draws: Bytes, samples: int, limit_steps: int, agreed: bool
) -> Ensemble:
    """The draws and their consensus count one visit each; the witnesses of the limits, none."""
    kept = draws if len(distinct(draws)[0]) < samples else spaced(draws, samples - agreed)
    if agreed:
        usual = evaluate(problem, spaced(draws, _MISFIT_DRAWS)).misfit.max()
        kept = np.concatenate([kept, consensus(search, draws, float(usual))])
    draws = kept
    limits = Limits(search, draws)
    if limit_steps:
        limits.lure(limit_steps)
    bits = np.concatenate([draws, *(witness[None] for witness in limits.witnesses)])
    return collect(problem, bits, (np.arange(len(bits)) < len(draws)).astype(float))
