"""From a score for each cell of a box to a body in one piece, with no hole and no spur."""

from typing import Any

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.jit import inline_kernel, subroutine

CLOSED, OPEN, NEEDED, SEEN, HELD, OUTSIDE = 0, 1, 2, 4, 8, 16
"""The flags of a site. The box's rim is closed, so that no step from an open site leaves it."""
_BOOST = 1e3
_MOST_PATCHES = 25


@subroutine
def carve(scores: Floats, state: Bytes, steps: Ints, count: int, least: int, room: Ints) -> bool:
    """Flag about `count` sites as held: the best that can be joined, and all that are needed.

    `steps` lead to a site's face neighbours, of which it must have `least` in the body. `room` is
    (2, sites). Returns whether that could be done.
    """
    first, aim = _best_site(scores, state), count
    if first < 0:
        return False
    for site in range(len(state)):
        scores[site] += _BOOST * ((state[site] & NEEDED) > 0)
    for _ in range(2):  # the second time, with what mending the first one cost
        for site in range(len(state)):
            state[site] &= OPEN | NEEDED
        if not (
            _grow(scores, state, steps, first, aim, room)
            and _mend_spurs(scores, state, steps, first, least)
        ):
            return False
        held = _fill_holes(state, steps, room[0])
        if held <= 0 or abs(held - count) <= count // 500:
            break
        aim = max(aim + count - held, 1)
    return held > 0 and (least < 3 or _is_one_piece(state, steps, held, room[0]))


@inline_kernel
def _best_site(scores: Floats, state: Bytes) -> int:
    best = -1
    for site in range(len(state)):
        if state[site] & OPEN and (best < 0 or scores[site] > scores[best]):
            best = site
    return best


@subroutine
def _grow(scores: Floats, state: Bytes, steps: Ints, first: int, count: int, room: Ints) -> bool:
    """Best first. Beyond `count` it only seeks paths to the needed sites."""
    heap, parents, needed = room[0], room[1], 0
    for site in range(len(state)):
        needed += (state[site] & NEEDED) > 0
    heap[0], parents[first], waiting = first, first, 1
    state[first] |= SEEN
    while waiting and (count > 0 or needed):
        site, waiting = _pop(heap, waiting, scores), waiting - 1
        if count > 0 or state[site] & NEEDED:
            needed, count, link = needed - ((state[site] & NEEDED) > 0), count - 1, site
            while not state[link] & HELD:
                state[link] |= HELD
                link = parents[link]
        for step in steps:
            if state[site + step] & (OPEN | SEEN) == OPEN:
                state[site + step] |= SEEN
                parents[site + step] = site
                _push(heap, waiting, site + step, scores)
                waiting += 1
    return not needed


@subroutine
def _mend_spurs(scores: Floats, state: Bytes, steps: Ints, first: int, least: int) -> bool:
    """Trim them once and prop up the rest, since more trimming would eat a whole thin limb.

    The `first` site stays, lest a tiny body vanish.
    """
    for site in range(len(state)):
        state[site] &= OPEN | NEEDED | HELD
        if state[site] == OPEN | HELD and 0 < _company(state, steps, site) < least:
            state[site] |= SEEN
    state[first] &= OPEN | NEEDED | HELD
    for site in range(len(state)):
        if state[site] & SEEN:
            state[site] = OPEN
    for _ in range(_MOST_PATCHES):
        spurs = 0
        for site in range(len(state)):
            if state[site] & HELD and _company(state, steps, site) < least:
                spurs += 1
                _prop_up(scores, state, steps, site)
        if not spurs:
            return True
    return False


@inline_kernel
def _prop_up(scores: Floats, state: Bytes, steps: Ints, site: int) -> None:
    """Add the neighbour that has most company itself; with none to add, give the site up."""
    best, top = site, -np.inf
    for step in steps:
        if state[site + step] == OPEN:
            score = _BOOST * _company(state, steps, site + step) + scores[site + step]
            if score > top:
                best, top = site + step, score
    if best != site:
        state[best] |= HELD
    elif not state[site] & NEEDED:
        state[site] = CLOSED


@subroutine
def _fill_holes(state: Bytes, steps: Ints, stack: Ints) -> int:
    """Returns how many sites are then held; -1 if a hole may not be filled."""
    _flood(state, steps, 0, 0, stack)
    held = 0
    for site in range(len(state)):
        if not state[site] & OUTSIDE:
            if not state[site] & OPEN:
                return -1
            state[site] |= HELD
            held += 1
    return held


@inline_kernel
def _is_one_piece(state: Bytes, steps: Ints, held: int, stack: Ints) -> bool:
    first = 0
    while not state[first] & HELD:
        first += 1
    return _flood(state, steps, first, HELD, stack) == held


@subroutine
def _flood(state: Bytes, steps: Ints, start: int, side: int, stack: Ints) -> int:
    """Flag as outside all that joins `start` on its side of the surface, and count them."""
    state[start] |= OUTSIDE
    stack[0], waiting, count = start, 1, 0
    while waiting:
        site, waiting, count = stack[waiting - 1], waiting - 1, count + 1
        for step in steps:
            other = site + step
            if 0 <= other < len(state) and state[other] & (HELD | OUTSIDE) == side:
                state[other] |= OUTSIDE
                stack[waiting] = other
                waiting += 1
    return count


@inline_kernel
def _company(state: Bytes, steps: Ints, site: int) -> int:
    count = 0
    for step in steps:
        count += (state[site + step] & HELD) > 0
    return count


@inline_kernel
def _push(heap: Ints, size: int, site: int, scores: Floats) -> None:
    while size and scores[heap[(size - 1) >> 1]] < scores[site]:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = site


@inline_kernel
def _pop(heap: Ints, size: int, scores: Floats) -> Any:
    best, last, place = heap[0], heap[size - 1], 0
    while 2 * place + 2 < size:
        child = 2 * place + 1
        child += child + 2 < size and scores[heap[child + 1]] > scores[heap[child]]
        if scores[heap[child]] <= scores[last]:
            break
        heap[place], place = heap[child], child
    heap[place] = last
    return best
