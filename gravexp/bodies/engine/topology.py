"""Which cells can change without splitting a body or closing a hole in it.

A body is connected through faces; its outside also through edges and corners. Every test here
ignores the state of the site in question, so it answers the same for adding and for removing it,
which keeps the sampler's moves reversible.
"""

import math

import numpy as np

from gravexp.arrays import Ints
from gravexp.bodies.engine.lattice import Lattice
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.walker import Walker
from gravexp.jit import inline_kernel, subroutine

# A 3 × 3 × 3 block is 27 bits, and a 3 × 3 block 9.
_NOT_FIRST_IN_ROW, _NOT_LAST_IN_ROW = 0o666_666_666, 0o333_333_333
_NOT_FIRST_ROW, _NOT_LAST_ROW = 0o770_770_770, 0o077_077_077
_LARGEST_BLOCK = 27
"""A loop with a constant bound is unrolled; one of unknown length is set up for SIMD, in vain."""
_DETOUR = 100
"""How many sites a search for a way round may visit. Longer loops grow from shorter ones."""


@inline_kernel
def _along_rows(block: int) -> int:
    return block | (block << 1 & _NOT_FIRST_IN_ROW) | (block >> 1 & _NOT_LAST_IN_ROW)


@inline_kernel
def _across_rows(block: int) -> int:
    return block | (block << 3 & _NOT_FIRST_ROW) | (block >> 3 & _NOT_LAST_ROW)


@inline_kernel
def _across_layers(block: int) -> int:
    return block | block << 9 | block >> 9


@inline_kernel
def _spread(block: int, diagonally: bool) -> int:
    if diagonally:
        return _across_layers(_across_rows(_along_rows(block)))
    return _along_rows(block) | _across_rows(block) | _across_layers(block)


@inline_kernel
def _joined_in_block(ends: int, medium: int, diagonally: bool) -> bool:
    """Whether there are ends, and all are linked through the medium."""
    reached, before = ends & -ends, 0
    while reached != before and ends & reached != ends:
        before = reached
        for _ in range(3 if diagonally else 4):  # mostly enough, so that the loop is foreseeable
            reached = _spread(reached, diagonally) & medium
    return ends != 0 and ends & reached == ends


@inline_kernel
def _arms_in_plane(held: int) -> int:
    """How many separate stretches of a 3 × 3 block's rim touch its centre, after Yokoi (1975)."""
    arms = 0
    for side, corner, following in ((1, 2, 5), (5, 8, 7), (7, 6, 3), (3, 0, 1)):
        arms += held >> side & ~(held >> corner & held >> following) & 1
    return arms


@subroutine
def _flood(
    label: Ints, flooded: Ints, queue: Ints, number: int, steps: Ints, mine: int, limit: int
) -> int:
    """Mark up to `limit` sites reached from `queue[0]` on its side of the surface of `mine`."""
    inside = label[queue[0]] == mine
    flooded[queue[0]] = number
    head, tail = 0, 1
    while head < tail < limit:
        for step in steps:
            site = queue[head] + step
            # A step off the wrapping lands in the wrapping again, or beyond the array.
            if 0 <= site < len(label) and flooded[site] != number:  # noqa: SIM102
                if (label[site] == mine) == inside:
                    flooded[site] = number
                    queue[tail] = site
                    tail += 1
        head += 1
    return tail


@inline_kernel
def _joined_by_detour(walker: Walker, steps: Ints, mine: int, site: int, inside: bool) -> bool:
    """Whether the site's neighbours on one side of the surface are linked without it."""
    walker.state.flood += 1
    number, searched = walker.state.flood, False
    walker.flooded[site] = number
    for side in range(len(steps)):
        other = site + steps[side]
        if (walker.label[other] == mine) == inside and walker.flooded[other] != number:
            if searched:
                return False
            walker.queue[0], searched = other, True
            _flood(walker.label, walker.flooded, walker.queue, number, steps, mine, _DETOUR)
    return searched


@inline_kernel
def keeps_shape(lattice: Lattice, walker: Walker, body: int, site: int, far: bool) -> bool:
    """Whether the body is in one piece and free of holes both with the site and without it.

    Only if it looks `far` can it allow a change that opens or closes a loop. In a plane it never
    does, since any loop there encloses a hole.
    """
    held = 0
    for row in range(0, _LARGEST_BLOCK, 3):
        if row == len(lattice.block):
            break
        first = site + lattice.block[row] & 0xFFFF_FFFF  # as `natural`, with room to add
        for place in range(3):
            held |= (walker.label[first + place] == np.uint8(body + 1)) << row + place
    if len(lattice.faces) == 4:
        return _arms_in_plane(held) == 1
    centre = 1 << len(lattice.block) // 2
    held &= ~centre
    free = (1 << len(lattice.block)) - 1 & ~held & ~centre
    if not _joined_in_block(held & _spread(centre, False), held, False):  # noqa: SIM102
        if not far or not _joined_by_detour(walker, lattice.faces, body + 1, site, True):
            return False
    if _joined_in_block(free, free, True):
        return True
    return far and _joined_by_detour(walker, lattice.block, body + 1, site, False)


@inline_kernel
def keeps_apart(model: Model, walker: Walker, body: int, site: int) -> bool:
    """Whether the site is clear of every body that this one must not touch."""
    if model.rules.apart.shape[1]:
        for bit in range(len(model.lattice.block)):
            if model.rules.apart[body, walker.label[site + model.lattice.block[bit]]]:
                return False
    return True


@inline_kernel
def is_open(model: Model, walker: Walker, body: int, site: int) -> bool:
    """Whether the site is host rock that the body is allowed to hold."""
    vacant = walker.label[site] == 0 and walker.pull[body, site] > -math.inf
    return vacant and keeps_apart(model, walker, body, site)


@subroutine
def can_add(model: Model, walker: Walker, body: int, site: int) -> bool:
    lattice = model.lattice
    return is_open(model, walker, body, site) and keeps_shape(lattice, walker, body, site, True)


@inline_kernel
def has_hole(lattice: Lattice, walker: Walker, body: int) -> bool:
    label, outside = walker.label, 0
    for site in range(len(label)):
        outside += label[site] != body + 1
    walker.state.flood += 1
    walker.queue[0] = 0
    number = walker.state.flood
    found = _flood(label, walker.flooded, walker.queue, number, lattice.block, body + 1, outside)
    return found < outside
