"""Growth followed by repair: the way in which every solver finds its first supports."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.compactness import compactness_for
from gravexp.bodies.contrasts import at_known_contrasts
from gravexp.bodies.engine.growth import assemble
from gravexp.bodies.engine.model import Model, build_model
from gravexp.bodies.engine.repair import repair
from gravexp.bodies.engine.walker import Walker, new_walker
from gravexp.bodies.ensemble import Supports
from gravexp.bodies.fields import evaluate
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.bodies.seeds import Seeds
from gravexp.threads import map_in_threads

_LANES = 4
"""Attempts are dealt to this many walkers, whatever the thread count, so results repeat."""
_PILOTS = 3
_STEPS_PER_CELL = 100


@dataclass(frozen=True)
class Start:
    """Seed sites, and at most one site that is pinned into a body or forbidden to all."""

    seeds: Ints
    pinned_body: int | None = None
    forbidden: int | None = None


@dataclass(frozen=True)
class Attempts:
    """What each start led to."""

    bits: Bytes
    gap: Floats
    """How far its misfit lies from the tolerance; infinite if it breaks a prior."""

    @property
    def admissible(self) -> Bytes:
        return self.bits[self.gap == 0]

    def __add__(self, other: "Attempts") -> "Attempts":
        return Attempts(np.concatenate([self.bits, other.bits]), np.r_[self.gap, other.gap])

    def best(self, count: int) -> Bytes:
        order = np.argsort(self.gap, kind="stable")[:count]
        return self.bits[order[np.isfinite(self.gap[order])]]


class Search:
    """Makes attempts on one model."""

    def __init__(self, model: Model, rng: np.random.Generator, threads: int) -> None:
        self.model, self.rng, self.threads = model, rng, threads
        self.seeds = Seeds(model)
        self.walkers = [new_walker(model, rng) for _ in range(_LANES)]
        self.size = self._pilot_size()
        """About how many cells the bodies hold together."""
        bodies, axes = len(model.data.kind), model.lattice.index.shape[1]
        self.compactness = compactness_for(self.size / bodies, axes)
        self.steps = _STEPS_PER_CELL * max(self.size, 20)

    def until_admissible(self, starts: int, rounds: int = 4) -> Attempts:
        """Try `starts` free starts; while too few succeed, try some more with slower annealing."""
        attempts = self.free(starts)
        for _ in range(rounds - 1):
            if len(attempts.admissible) >= min(starts, _LANES):
                break
            self.steps *= 4
            attempts += self.free(starts := max(starts // 3, _LANES))
        return attempts

    def free(self, count: int) -> Attempts:
        return self.attempt([Start(self.seeds.draw(self.rng)) for _ in range(count)])

    def attempt(self, starts: Sequence[Start]) -> Attempts:
        bits = np.zeros((len(starts), *self.walkers[0].bits.shape), np.uint8)
        gap = np.zeros(len(starts))

        def run_lane(lane: int) -> None:
            for i in range(lane, len(starts), _LANES):
                gap[i] = self._attempt(self.walkers[lane], starts[i], bits[i])

        map_in_threads(run_lane, range(_LANES), self.threads)
        return Attempts(bits, gap)

    def _attempt(self, walker: Walker, start: Start, bits: Bytes) -> float:
        walker.pull[:] = self.model.rules.pull
        if start.pinned_body is not None:
            walker.pull[start.pinned_body, start.seeds[start.pinned_body]] = np.inf
        if start.forbidden is not None:
            walker.pull[:, start.forbidden] = -np.inf
        if not assemble(self.model, walker, start.seeds):
            return np.inf
        return repair(self.model, walker, self.compactness, self.steps, bits)

    def _pilot_size(self) -> int:
        """Grown from a fixed stream, so that the default prior does not depend on the seed."""
        rng = np.random.default_rng(0)
        walker, sizes = new_walker(self.model, rng), []
        for _ in range(_PILOTS):
            assemble(self.model, walker, self.seeds.draw(rng))
            sizes.append(np.count_nonzero(walker.label))
        return int(np.median(sizes))


def best_fit(problem: Problem, rng: np.random.Generator, threads: int = 1) -> Supports:
    """The best-fitting support found that keeps the priors, whatever the tolerance; or none."""
    out_of_reach = Tolerance(1e-9 * np.abs(problem.fit.observed).max(), norm=problem.tolerance.norm)
    found = []
    for known in at_known_contrasts(replace(problem, tolerance=out_of_reach), levels=3):
        attempts = Search(build_model(known), rng, threads).until_admissible(2 * _LANES, rounds=2)
        found.append(evaluate(known, attempts.best(1)))
    return sum(found[1:], found[0]).best()
