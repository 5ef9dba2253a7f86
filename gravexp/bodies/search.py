"""Growth followed by repair: the way in which every solver finds its first supports."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.compactness import compactness_for
from gravexp.bodies.contrasts import at_known_contrasts
from gravexp.bodies.engine.growth import assemble
from gravexp.bodies.engine.model import Model, build_model
from gravexp.bodies.engine.repair import repair
from gravexp.bodies.engine.walker import Walker, new_walker
from gravexp.bodies.ensemble import Supports
from gravexp.bodies.fields import evaluate
from gravexp.bodies.fit import Fit
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.bodies.seeds import Seeds
from gravexp.threads import map_in_threads

_LANES = 4
"""Attempts are dealt to this many walkers, whatever the thread count, so results repeat."""
_PILOTS = 4
_STEPS_PER_CELL = 100
_LEAST_SIZE = 20
_FIRMER = 1.15
"""Repair ends cold, where the data would fray a body of the usual compactness."""


@dataclass(frozen=True)
class Start:
    """Seed sites, and at most one site that is pinned into a body or forbidden to all."""

    seeds: Ints
    pinned_body: int | None = None
    forbidden: int | None = None
    outlines: Mask | None = None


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
    """Makes attempts on one problem, whose contrasts are known."""

    def __init__(
        self, problem: Problem, rng: np.random.Generator, threads: int = 1, white: Fit | None = None
    ) -> None:
        self.model, self.rng, self.threads = build_model(problem, white), rng, threads
        self.seeds = Seeds(self.model)
        self.walkers = [new_walker(self.model, rng) for _ in range(_LANES)]
        self._guessed = _guessed_start(problem, self.model)
        self.size = self._pilot_size()
        """About how many cells the bodies hold together; what efforts are scaled by."""
        self.body_size = self.size / len(problem.bodies)
        self.compactness = compactness_for(self.body_size, len(problem.shape))
        self.size = max(self.size, _LEAST_SIZE)
        self._effort = 1.0

    def until_admissible(self, starts: int, rounds: int = 4) -> Attempts:
        """Try free starts; while too few succeed, try more with slower and colder annealing."""
        attempts = self._free(starts)
        for _ in range(rounds - 1):
            if len(attempts.admissible) >= min(starts, _LANES):
                break
            self._effort *= 3
            attempts += self._free(starts := max(starts // 3, _LANES))
        return attempts

    def _free(self, count: int) -> Attempts:
        guessed = [self._guessed] * (count // 2) if self._guessed else []
        drawn = [Start(self.seeds.draw(self.rng)) for _ in range(count - len(guessed))]
        return self.attempt(guessed + drawn)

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
        if not assemble(self.model, walker, start.seeds, start.outlines):
            return np.inf
        steps = int(self._effort * _STEPS_PER_CELL * self.size)
        return repair(self.model, walker, _FIRMER * self.compactness, self._effort, steps, bits)

    def _pilot_size(self) -> int:
        """That of the best of a few bodies grown from a fixed stream, whatever the seed."""
        rng = np.random.default_rng(0)
        starts = [Start(self.seeds.draw(rng)) for _ in range(_PILOTS)]
        starts[0] = self._guessed or starts[0]

        def grow(task: tuple[Walker, Start]) -> tuple[float, int]:
            walker, start = task
            assemble(self.model, walker, start.seeds, start.outlines)
            return np.square(walker.residual).sum(), int(np.count_nonzero(walker.label))

        tasks = [(new_walker(self.model, rng), start) for start in starts]
        return min(map_in_threads(grow, tasks, self.threads))[1]


def _guessed_start(problem: Problem, model: Model) -> Start | None:
    """A start from the middle of each body's guess, if every body has one that it may hold."""
    lattice, seeds = model.lattice, []
    outlines = np.zeros(model.rules.pull.shape, bool)
    for number, body in enumerate(problem.bodies):
        if body.guess is None:
            return None
        cells = np.flatnonzero(body.guess & (model.rules.pull[number, lattice.site_of] >= 0))
        if not len(cells):
            return None
        offsets = lattice.position[cells] - lattice.position[cells].mean(axis=0)
        seeds.append(lattice.site_of[cells[np.square(offsets).sum(axis=1).argmin()]])
        outlines[number, lattice.site_of[cells]] = True
    return Start(np.array(seeds), outlines=outlines)


def best_fit(problem: Problem, rng: np.random.Generator, threads: int = 1) -> Supports:
    """The best compact fit found that keeps the priors, whatever the tolerance; or none."""
    out_of_reach = Tolerance(1e-9 * np.abs(problem.fit.observed).max(), norm=problem.tolerance.norm)
    found = []
    for known in at_known_contrasts(replace(problem, tolerance=out_of_reach), levels=3):
        attempts = Search(known, rng, threads).until_admissible(_LANES * 2, rounds=1)
        found.append(evaluate(known, attempts.best(1)))
    return sum(found[1:], found[0]).best()
