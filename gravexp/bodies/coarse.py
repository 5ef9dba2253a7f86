"""A large body's form, sampled on blocks of cells, and its surface on the cells themselves.

A chain changes one cell at a time, so it takes about thirty times the steps to tilt or thicken a
body of eight times the cells. On blocks, it takes as many as for a small body. A support of blocks
is also one of cells, with the same field, and a short walk then rounds off its steps.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.chain import Chain
from gravexp.bodies.engine.chain import record
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.walker import load
from gravexp.bodies.ensemble import holding, pack, unpack
from gravexp.bodies.problem import Body, Problem
from gravexp.threads import map_in_threads, stop_if_asked

_BLOCKS_PER_BODY = {2: 400, 3: 450}
_STIFFEST = 15.0
"""The most energy by which the data may resist the change of one block."""
DRAWS_PER_FORM = 4
_STEPS_PER_FACE, _TUNING_WALKS = 6, 40
_LOOKS_PER_SWEEP, _MOST_LOOKS = 6, 120


def block_side(cells: float, axes: int, stiffness: float = 0.0) -> int:
    """In cells, for bodies of so many cells each, with the `Chain.stiffness` of one cell."""
    side = round((cells / _BLOCKS_PER_BODY[axes]) ** (1 / axes))
    while side > 1 and stiffness * side ** (2 * axes) > _STIFFEST:
        side -= 1
    return max(side, 1)


@dataclass(frozen=True)
class Blocks:
    """A problem's cells, `side` to an edge of a block. The last blocks of a row may have fewer."""

    fine: Problem
    side: int

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(-(-length // self.side) for length in self.fine.shape)

    def problem(self) -> Problem | None:
        """The same data and priors for supports of blocks; None if they leave a body no block."""
        bodies = tuple(map(self._body, self.fine.bodies))
        if not all(body.allowed is None or body.allowed.any() for body in bodies):
            return None
        rows, background = map(
            self._sums, (self.fine.fit.sensitivity, self.fine.fit.cell_background)
        )
        fit = replace(self.fine.fit, sensitivity=rows, cell_background=background)
        return replace(self.fine, shape=self.shape, fit=fit, bodies=bodies)

    def in_cells(self, bits: Bytes) -> Bytes:
        """(n, bodies, bytes): supports of blocks as supports of cells."""
        envelope = unpack(np.bitwise_or.reduce(bits, axis=(0, 1)), math.prod(self.shape))
        fine = pack(envelope[self._block_of])
        used = np.flatnonzero(fine)
        cells = (8 * used[:, None] + np.arange(8)).ravel().clip(max=self.fine.cells - 1)
        result = np.zeros((*bits.shape[:2], len(fine)), np.uint8)
        result[..., used] = pack(holding(bits, self._block_of[cells])) & fine[used]
        return result

    @cached_property
    def _block_of(self) -> Ints:
        places = np.indices(self.fine.shape) // self.side
        return np.ravel_multi_index(tuple(places), self.shape).ravel()

    def _sums(self, values: Floats) -> Floats:
        """(kinds, blocks, m) from (kinds, cells, m)."""
        kinds, _, columns = values.shape
        values = values.reshape(kinds, *self.fine.shape, columns)
        sums = np.zeros((kinds, *self.shape, columns), values.dtype)
        for corner in itertools.product(range(self.side), repeat=len(self.shape)):
            part = values[:, *(slice(first, None, self.side) for first in corner)]
            sums[tuple(map(slice, part.shape))] += part
        return sums.reshape(kinds, math.prod(self.shape), columns)

    def _means(self, values: Floats | Mask) -> Floats:
        return np.bincount(self._block_of, values) / np.bincount(self._block_of)

    def _body(self, body: Body) -> Body:
        """It holds no block with a forbidden cell, unless another cell of it is required."""
        cells = self.side ** len(self.shape)
        required = None if body.required is None else self._means(body.required) > 0
        allowed = None if body.allowed is None else self._means(body.allowed) == 1
        return replace(
            body,
            profile=None if body.profile is None else self._means(body.profile),
            allowed=allowed if allowed is None or required is None else allowed | required,
            required=required,
            meets=tuple(self._means(region) > 0 for region in body.meets),
            size=(body.size[0] / cells, body.size[1] / cells),
            mass=(body.mass[0] / cells, body.mass[1] / cells),
            extent=tuple((low / self.side, high / self.side) for low, high in body.extent),
            guess=None if body.guess is None else self._means(body.guess) >= 0.5,
        )


def steps_to_round_off(forms: int, faces: int, chains: int) -> int:
    """About how many, for bodies of so many faces: the looks take as long again as the walk."""
    return _STEPS_PER_FACE * faces * (2 * forms + _TUNING_WALKS * chains)


def round_off(chains: list[Chain], blocky: Bytes, threads: int = 1) -> tuple[Bytes, int]:
    """A few admissible supports from a short walk from each, and the steps that those took."""
    faces = int(chains[0].walker.face_count.sum())
    steps, stride = _STEPS_PER_FACE * faces, faces // _LOOKS_PER_SWEEP + 1

    def walk_from_each(task: tuple[Chain, Bytes]) -> tuple[Bytes, int]:
        chain, forms = task
        chain.warm_up(spent := _TUNING_WALKS * steps)
        walking = chain.model, chain.walker, chain.energy
        draws, count = np.empty((DRAWS_PER_FORM * len(forms), *forms.shape[1:]), np.uint8), 0
        for form in forms:
            stop_if_asked()
            free = draws[count : count + DRAWS_PER_FORM]
            load(chain.model, chain.walker, form)
            record(*walking, steps, 1, free)  # only to walk: what it saves is written over
            looked, saved = record(*walking, stride, _MOST_LOOKS, free)
            count, spent = count + saved, spent + steps + looked * stride
        return draws[:count], spent

    tasks = zip(chains, np.array_split(blocky, len(chains)), strict=True)
    parts, spent = zip(*map_in_threads(walk_from_each, tasks, threads), strict=True)
    draws = np.concatenate(parts)
    return draws[_keep_to_their_cells(chains[0].model, draws)], sum(spent)


def _keep_to_their_cells(model: Model, bits: Bytes) -> Mask:
    """A block may hold both a required cell and a forbidden one, which a walk must then shed."""
    pull = model.rules.pull[:, model.lattice.site_of]
    ruled, required = pack(np.isinf(pull)), pack(pull == np.inf)
    return np.all(bits & ruled == required, axis=(1, 2))
