"""The montage method of Strakhov, with the passes by which Balk and Dolgal gather many supports."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies.chain import first_energy
from gravexp.bodies.collect import collect
from gravexp.bodies.contrasts import at_known_contrasts, merge
from gravexp.bodies.engine.chain import deform, tune
from gravexp.bodies.engine.walker import load, new_walker
from gravexp.bodies.ensemble import Ensemble
from gravexp.bodies.limits import Limits
from gravexp.bodies.problem import Problem
from gravexp.bodies.search import Search

_DEFORMATION_STEPS_PER_CELL = 8
_TRIES_PER_SUPPORT = 5


@dataclass(frozen=True)
class MontageOptions:
    starts: int = 40
    """How many bodies to grow freely, and the most to grow from pinned or forbidden cells."""
    supports: int = 200
    """How many distinct supports to reach by deforming the grown ones."""
    passes: tuple[Literal["pinned", "forbidden"], ...] = ("pinned", "forbidden")
    """Whether to grow from cells that no support holds, and without cells that all hold."""


def montage(
    problem: Problem,
    rng: np.random.Generator,
    options: MontageOptions | None = None,
    threads: int = 1,
) -> Ensemble:
    """Grow, repair and deform supports. All that are admissible get the same weight."""
    options = options or MontageOptions()
    known = at_known_contrasts(problem)
    starts, supports = (math.ceil(n / len(known)) for n in (options.starts, options.supports))
    share = replace(options, starts=starts, supports=supports)
    return merge([_montage(one, rng, share, threads) for one in known])


def _montage(
    problem: Problem, rng: np.random.Generator, options: MontageOptions, threads: int
) -> Ensemble:
    search = Search(problem, rng, threads)
    attempts = search.until_admissible(options.starts)
    if not len(attempts.admissible):
        return collect(problem, attempts.best(1))
    limits = Limits(search, attempts.admissible)
    if "pinned" in options.passes:
        limits.pin_new_cells(options.starts)
    if "forbidden" in options.passes:
        limits.forbid_common_cells(options.starts)
    bits = _multiply(search, np.array([*attempts.admissible, *limits.witnesses]), options.supports)
    return replace(collect(problem, bits), compactness=search.compactness)


def _multiply(search: Search, parents: Bytes, wanted: int) -> Bytes:
    """Deform the supports in turn, at the known contrast, until there are enough."""
    model, walker = search.model, new_walker(search.model, search.rng)
    steps = _DEFORMATION_STEPS_PER_CELL * search.size
    load(model, walker, parents[0])
    energy = tune(model, walker, first_energy(model, search.compactness, 0), 25 * steps)
    found, lines = {bits.tobytes(): bits for bits in parents}, parents.copy()
    tries = _TRIES_PER_SUPPORT * wanted
    while len(found) < wanted and tries > 0:
        deformed = lines[: wanted - len(found)]
        deform(model, walker, energy, steps, deformed)
        found |= {bits.tobytes(): bits for bits in deformed.copy()}
        lines, tries = np.roll(lines, -len(deformed), axis=0), tries - len(deformed)
    return np.array(list(found.values()))
