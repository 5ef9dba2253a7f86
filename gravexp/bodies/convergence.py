"""Running chains until they agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies import diagnostics
from gravexp.bodies.chain import Chain
from gravexp.bodies.collect import count_distinct, in_order, spaced
from gravexp.bodies.ensemble import Convergence
from gravexp.bodies.problem import Problem
from gravexp.threads import map_in_threads

_R_HAT, _EFFECTIVE_SAMPLES = 1.05, 100
_LOCALIZATION_ERROR = {2: 0.02, 3: 0.035}
_FEW_SUPPORTS_ERROR = 0.005
"""Aimed at where the chains revisit a few supports: there each one counts, and steps are cheap."""
_FEWEST_DRAWS, _JUDGED_DRAWS = 8, 400
_HANDFUL, _TINY_GRID = 8, 64
_PATIENCE = 10_000
"""For fewer steps than this, chains that keep to a handful of supports may only be stuck."""
_BURN_IN = 0.1
_GROWTH, _CAUTION = (0.12, 0.5), 0.7
"""Between checks the chains grow by a share in that range: by most of what they seem to lack."""
_STIFF, _DISAGREEMENT = 60.0, 1.2
"""The stiffness, and the lasting R-hat, past which tempering is worth its cost."""


@dataclass
class ChainGroup:
    """Chains on one problem. Steps are counted for each chain."""

    problem: Problem
    chains: list[Chain]
    threads: int
    slack: float = 1.0
    """A factor on the aim for the localization, for a group that is one of several."""
    spent: int = 0

    def converge(
        self, warm_up: int, budget: int, astray: Callable[[list[Bytes]], bool] | None = None
    ) -> Convergence:
        """Lengthen the chains, checking ever more rarely, until they agree or the budget ends.

        They also stop, unconverged, once their draws have gone `astray`.
        """
        self._each(Chain.warm_up, warm_up)
        self._rescue_laggards()
        stuck = np.median([chain.stiffness() for chain in self.chains]) > _STIFF
        steps = 3 * warm_up
        while True:
            if stuck and not self.chains[0].is_tempered and self.spent < budget / 2:
                self._each(Chain.temper, min(2 * self.spent, budget // 4))
            self._each(Chain.run, max(min(steps, budget - self.spent), 1))
            report, frozen, shortfall = self._judge()
            steps = max(warm_up, int(np.clip(_CAUTION * shortfall, *_GROWTH) * self.spent))
            if astray and astray(self.draws()):
                return replace(report, converged=False)
            if frozen and not self.chains[0].is_tempered and self.spent < budget / 2:
                stuck = True  # chains that hardly move agree too easily
                continue
            hopeless = self.spent > budget / 4 and not any(map(len, self.draws()))
            if report.converged or hopeless or self.spent >= budget:
                return report
            stuck = self.spent > 15 * warm_up and report.r_hat > _DISAGREEMENT
            if self.spent < budget / 2:
                self._retune_starved(warm_up)
                if stuck:
                    self._rescue_laggards()

    def draws(self) -> list[Bytes]:
        """Each chain's draws, less the first."""
        draws = (chain.draws for chain in self.chains)
        return [in_order(self.problem, own[int(_BURN_IN * len(own)) :]) for own in draws]

    def _each(self, action: Callable[[Chain, int], None], steps: int) -> None:
        map_in_threads(lambda chain: action(chain, steps), self.chains, self.threads)
        self.spent += steps

    def _retune_starved(self, steps: int) -> None:
        starved = [chain for chain in self.chains if chain.is_starved]
        map_in_threads(lambda chain: chain.warm_up(steps), starved, self.threads)
        self.spent += steps * len(starved) // len(self.chains)

    def _rescue_laggards(self) -> None:
        """Move chains out of places so much worse than another's that they hold no probability."""
        probes = [p.sum(axis=1) for p in map_in_threads(Chain.probe, self.chains, self.threads)]
        best = int(np.argmin([energies.mean() for energies in probes]))
        worst_credible = probes[best].mean() + 4 * probes[best].std() + 5
        for chain, energies in zip(self.chains, probes, strict=True):
            if energies.mean() > worst_credible:
                chain.join(self.chains[best])

    def _judge(self) -> tuple[Convergence, bool, float]:
        """The verdict; whether the chains keep to a handful of supports; and by about what share
        they are too short."""
        draws, steps = self.draws(), self.spent * len(self.chains)
        length = min(*map(len, draws), _JUDGED_DRAWS)
        undecided = Convergence(False, math.inf, 1.0, 1.0, steps)
        if length < _FEWEST_DRAWS:
            return undecided, False, math.inf
        variety = count_distinct(spaced(draws[0], length))
        if variety <= _HANDFUL and self.spent < _PATIENCE:
            return undecided, True, math.inf
        index = self.chains[0].model.lattice.position
        judged = np.concatenate([spaced(own, length) for own in draws])
        series = diagnostics.watched_quantities(judged, index).reshape(len(draws), length, -1)
        r_hat = float(diagnostics.split_r_hat(series).max())
        effective = float(diagnostics.effective_samples(series).min())
        error = diagnostics.localization_error(draws)
        few = variety < length / 2 or self.problem.cells <= _TINY_GRID
        aim = _FEW_SUPPORTS_ERROR if few else _LOCALIZATION_ERROR[index.shape[1]]
        agree = r_hat <= _R_HAT and effective >= _EFFECTIVE_SAMPLES
        converged = agree and error <= aim * self.slack
        shortfall = max(_EFFECTIVE_SAMPLES / effective, (error / aim / self.slack) ** 2) - 1
        report = Convergence(converged, r_hat, effective, error, steps)
        return report, variety <= _HANDFUL, shortfall
