"""The montage method of Strakhov, with the passes by which Balk and Dolgal gather many supports."""

from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes, Ints
from gravexp.bodies.chain import first_energy
from gravexp.bodies.collect import collect
from gravexp.bodies.contrasts import at_known_contrasts, merge
from gravexp.bodies.engine.chain import deform, tune
from gravexp.bodies.engine.model import build_model
from gravexp.bodies.engine.walker import load, new_walker
from gravexp.bodies.ensemble import Ensemble, unpack
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import Attempts, Search, Start

_BATCH = 8
_DEFORMATION_STEPS_PER_CELL = 10
_TRIES_PER_SUPPORT = 5


@dataclass(frozen=True)
class MontageOptions:
    starts: int = 40
    """How many bodies to grow freely, and the most to grow from pinned or forbidden cells."""
    supports: int = 200
    """How many distinct supports to reach by deforming the grown ones."""


def montage(
    problem: Problem,
    rng: np.random.Generator,
    options: MontageOptions | None = None,
    threads: int = 1,
) -> Ensemble:
    """Grow, repair and deform supports. All that are admissible get the same weight."""
    options = options or MontageOptions()
    known = at_known_contrasts(problem)
    share = MontageOptions(-(-options.starts // len(known)), -(-options.supports // len(known)))
    return merge([_montage(one, rng, share, threads) for one in known])


def _montage(
    problem: Problem, rng: np.random.Generator, options: MontageOptions, threads: int
) -> Ensemble:
    search = Search(build_model(problem), rng, threads)
    attempts = search.until_admissible(options.starts)
    if not len(attempts.admissible):
        return collect(problem, attempts.best(1))
    attempts = _pin_new_cells(search, attempts, options.starts)
    attempts = _forbid_common_cells(search, attempts, options.starts)
    bits = _multiply(search, attempts.admissible, options.supports)
    return replace(collect(problem, bits), compactness=search.compactness)


def _pin_new_cells(search: Search, attempts: Attempts, limit: int) -> Attempts:
    """Grow from cells that no support holds yet, those most like the data first."""
    site_of = search.model.lattice.site_of
    likeness = np.where(search.model.rules.pull[:, site_of] == 0, search.seeds.likeness, -np.inf)
    waiting = np.argsort(-likeness.max(axis=0), kind="stable")
    waiting = waiting[np.isfinite(likeness.max(axis=0))[waiting]]
    for _ in range(0, limit, _BATCH):
        waiting = waiting[_holders(attempts, len(site_of))[waiting] == 0]
        starts = []
        for cell in waiting[:_BATCH]:
            seeds, body = search.seeds.draw(search.rng), int(likeness[:, cell].argmax())
            seeds[body] = site_of[cell]
            starts.append(Start(seeds, pinned_body=body))
        attempts, waiting = attempts + search.attempt(starts), waiting[_BATCH:]
    return attempts


def _forbid_common_cells(search: Search, attempts: Attempts, limit: int) -> Attempts:
    """Grow without cells that every support holds so far."""
    site_of = search.model.lattice.site_of
    waiting = search.rng.permutation(np.flatnonzero(search.model.rules.pull.max(0)[site_of] == 0))
    for _ in range(0, limit, _BATCH):
        waiting = waiting[_holders(attempts, len(site_of))[waiting] == len(attempts.admissible)]
        starts = [
            Start(search.seeds.draw(search.rng), forbidden=site_of[cell])
            for cell in waiting[:_BATCH]
        ]
        attempts, waiting = attempts + search.attempt(starts), waiting[_BATCH:]
    return attempts


def _holders(attempts: Attempts, cells: int) -> Ints:
    return unpack(attempts.admissible, cells).sum(axis=(0, 1))


def _multiply(search: Search, parents: Bytes, wanted: int) -> Bytes:
    """Deform the supports in turn, at the known contrast, until there are enough."""
    model, walker = search.model, new_walker(search.model, search.rng)
    steps = _DEFORMATION_STEPS_PER_CELL * max(search.size, 20)
    load(model, walker, parents[0])
    energy = tune(model, walker, first_energy(model, search.compactness, 0), 20 * steps)
    found, lines = {bits.tobytes(): bits for bits in parents}, parents.copy()
    for turn in range(_TRIES_PER_SUPPORT * wanted):
        if len(found) >= wanted:
            break
        latest = lines[turn % len(lines)]
        load(model, walker, latest)
        if deform(model, walker, energy, steps, 4 * steps, latest):
            found.setdefault(latest.tobytes(), latest.copy())
    return np.array(list(found.values()))
