"""Markov chains over the admissible supports.

Their density on the admissible set is likelihood × exp(−compactness × boundary faces).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies import diagnostics
from gravexp.bodies.chain import Chain, first_energy
from gravexp.bodies.collect import collect, distinct, in_order
from gravexp.bodies.contrasts import at_known_contrasts, merge
from gravexp.bodies.engine.lattice import build_lattice
from gravexp.bodies.engine.model import build_model
from gravexp.bodies.ensemble import Convergence, Ensemble
from gravexp.bodies.likelihood import Likelihood, LikelihoodName, build_likelihood
from gravexp.bodies.limits import Limits
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import Search
from gravexp.threads import map_in_threads

_R_HAT, _EFFECTIVE_SAMPLES = 1.05, 100
_LOCALIZATION_ERROR = {2: 0.02, 3: 0.035}
_FEW_SUPPORTS_ERROR = 0.005
_BURN_IN = 0.15
_WARM_UP_PER_CELL = 1000
_BUDGET_PER_CELL = 500_000
_LIMITS_SHARE = 0.2
_GROWTH = 0.4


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
    model = build_model(problem, likelihood.white)
    search = Search(model, rng, threads)
    starts = search.until_admissible(2 * options.chains, rounds=2).best(options.chains)
    compactness = search.compactness if options.compactness is None else options.compactness
    if not len(starts):
        return collect(problem, starts)
    samples, size = -(-options.samples // parts), max(search.size, 20)
    capacity = max(2 * samples // options.chains, 2**16 // starts[0].nbytes, 256)
    energy = first_energy(model, compactness, likelihood.precision)
    chains = [
        Chain(model, starts[i % len(starts)], energy, capacity, rng) for i in range(options.chains)
    ]
    budget = (options.budget or _BUDGET_PER_CELL * size) // options.chains
    warm_up = min(_WARM_UP_PER_CELL * size, budget // 4)
    map_in_threads(lambda chain: chain.tune(warm_up), chains, threads)
    convergence = _run(problem, chains, warm_up, budget, math.sqrt(parts), threads)
    draws = _thin(np.concatenate(_settled_draws(problem, chains)), samples)
    bits = draws if len(draws) else starts
    if options.limits and len(draws):
        limits = Limits(search, draws)
        limits.lure(int(_LIMITS_SHARE * convergence.steps))
        bits = np.concatenate([draws, *(witness[None] for witness in limits.witnesses)])
    return replace(
        collect(problem, bits, (np.arange(len(bits)) < len(draws)).astype(float)),
        likelihood_weighted=options.likelihood == "gaussian",
        compactness=compactness,
        convergence=convergence,
    )


def _run(
    problem: Problem, chains: list[Chain], spent: int, budget: int, slack: float, threads: int
) -> Convergence:
    """Lengthen the chains, checking ever more rarely, until they converge or the budget ends."""
    steps = 2 * spent
    while True:
        steps = max(min(steps, budget - spent), 1)
        map_in_threads(lambda chain, steps=steps: chain.run(steps), chains, threads)
        spent += steps
        report = _judge(problem, _settled_draws(problem, chains), spent * len(chains), slack)
        if report.converged or spent >= budget:
            return report
        steps = int(_GROWTH * spent)


def _settled_draws(problem: Problem, chains: list[Chain]) -> list[Bytes]:
    return [in_order(problem, c.draws[int(_BURN_IN * len(c.draws)) :]) for c in chains]


def _judge(problem: Problem, draws: list[Bytes], steps: int, slack: float) -> Convergence:
    length = min(*map(len, draws), 1000)
    if length < diagnostics.FEWEST_DRAWS:
        return Convergence(False, math.inf, 1.0, 1.0, steps)
    index = build_lattice(problem.shape).index
    series = np.array([diagnostics.watched_quantities(_spaced(d, length), index) for d in draws])
    r_hat = float(diagnostics.split_r_hat(series).max())
    effective = float(diagnostics.effective_samples(series).min())
    error = diagnostics.localization_error(draws)
    # Where there are few supports, each counts, and the steps are cheap.
    few = len(distinct(_spaced(draws[0], length))[0]) < length / 2
    aim = _FEW_SUPPORTS_ERROR if few else _LOCALIZATION_ERROR[len(problem.shape)]
    converged = r_hat <= _R_HAT and effective >= _EFFECTIVE_SAMPLES and error <= aim * slack
    return Convergence(converged, r_hat, effective, error, steps)


def _thin(draws: Bytes, samples: int) -> Bytes:
    """All the draws if at most `samples` of them differ, else that many, evenly spaced."""
    return draws if len(distinct(draws)[0]) <= samples else _spaced(draws, samples)


def _spaced(draws: Bytes, count: int) -> Bytes:
    return draws[np.linspace(0, len(draws) - 1, count).astype(int)]
