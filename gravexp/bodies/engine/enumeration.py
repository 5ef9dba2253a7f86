"""A depth-first search over all labellings of at most 64 cells, each body one machine word."""

from typing import NamedTuple

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.topology import has_hole, keeps_apart
from gravexp.bodies.engine.walker import Walker, change, keeps_priors, measure, save
from gravexp.jit import inline_kernel, kernel, lean_kernel


class Tree(NamedTuple):
    """The cells in the order in which they are decided, one at each depth."""

    sites: Ints
    neighbours: Ints
    """For each depth, a word whose bits are the depths of the face neighbours."""
    fields: Floats
    """(depths, 1 + bodies, modes): what each label takes off the residual."""
    permitted: Bytes
    """(depths, 1 + bodies)"""
    least: Floats
    """(depths + 1, modes): the least field that the cells from a depth on can have."""
    most: Floats
    observed: Floats
    squares_limit: float


@inline_kernel
def _lowest(word: int) -> int:
    """The place of the lowest set bit."""
    place = 0
    for width in (32, 16, 8, 4, 2, 1):
        if word >> place & ((1 << width) - 1) == 0:
            place += width
    return place


@inline_kernel
def _can_fit(tree: Tree, residual: Floats, depth: int) -> bool:
    squares = 0.0
    for mode in range(len(residual)):
        value = residual[mode]
        squares += max(tree.least[depth, mode] - value, value - tree.most[depth, mode], 0.0) ** 2
    return squares <= tree.squares_limit


@inline_kernel
def _can_take_shape(tree: Tree, held: int, undecided: int, min_neighbours: int) -> bool:
    """Whether the undecided cells could still join the held ones and rid them of spurs."""
    if held == 0:
        return undecided != 0
    possible, reached = held | undecided, held & -held
    front = reached
    while front & held or (front and held & ~reached):
        depth = _lowest(front & held or front)
        around = tree.neighbours[depth] & possible
        front = front & ~(1 << depth) | around & ~reached
        reached |= around
        for _ in range(min_neighbours * (held >> depth & 1)):
            if around == 0:
                return False
            around &= around - 1
    return held & ~reached == 0


@lean_kernel
def _keep_if_valid(model: Model, walker: Walker, tree: Tree, labels: Ints, bits: Bytes) -> bool:
    for depth, site in enumerate(tree.sites):
        old, new = walker.label[site], labels[depth]
        if old and old != new:
            change(model, walker, old - 1, site, -1)
        if new and old != new:
            change(model, walker, new - 1, site, 1)
    measure(model, walker)
    for depth, site in enumerate(tree.sites):
        if labels[depth] and not keeps_apart(model, walker, labels[depth] - 1, site):
            return False
    for body in range(len(bits)):
        if has_hole(model.lattice, walker, body):
            return False
    save(walker, bits)
    return keeps_priors(walker)


@kernel
def enumerate_tree(
    model: Model, walker: Walker, tree: Tree, node_limit: int, found: Bytes
) -> tuple[int, bool]:
    """Fill `found` with the supports that keep the priors and the bound on the squared residual.

    Returns their number, and whether the search ended before the nodes or the room ran out.
    """
    depths, choices = tree.permitted.shape
    labels, held = np.full(depths, -1), np.zeros(choices, np.int64)
    residuals = np.zeros((depths + 1, len(tree.observed)))
    for mode, value in enumerate(tree.observed):
        residuals[0, mode] = value
    depth = count = 0
    while depth >= 0 and node_limit > 0 and count < len(found):
        held[labels[depth]] &= ~(1 << depth)
        labels[depth] += 1
        if labels[depth] == choices:
            labels[depth] = -1
            depth -= 1
        elif tree.permitted[depth, labels[depth]]:
            node_limit -= 1
            held[labels[depth]] |= 1 << depth
            if not _is_open(
                tree, residuals, held, depth, labels[depth], model.rules.min_neighbours
            ):
                continue
            if depth + 1 < depths:
                depth += 1
            else:
                count += _keep_if_valid(model, walker, tree, labels, found[count])
    return count, depth < 0


@inline_kernel
def _is_open(
    tree: Tree, residuals: Floats, held: Ints, depth: int, label: int, min_neighbours: int
) -> bool:
    """Take a label's field off the residual, and say whether the branch may hold a support."""
    for mode in range(residuals.shape[1]):
        residuals[depth + 1, mode] = residuals[depth, mode] - tree.fields[depth, label, mode]
    if not _can_fit(tree, residuals[depth + 1], depth + 1):
        return False
    undecided = -2 << depth & ~(-2 << len(tree.sites) - 1)
    for body in range(1, len(held)):
        if not _can_take_shape(tree, held[body], undecided, min_neighbours):
            return False
    return True
